package scenario

import (
	"cmp"
	"math"
	"slices"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/internal/memory"
	"manetsweep/internal/random"
	"manetsweep/kernel/scenario/internal/track"
)

// Mobility says how nodes move.
type Mobility struct {
	Model    string        `key:"model" default:"random-waypoint" title:"Movement model" labels:"random-waypoint=random waypoint,random-direction=random direction,gauss-markov=Gauss-Markov,manhattan=Manhattan,gauss-markov-ns3=Gauss-Markov (ns-3),random-walk=random walk" doc:"how nodes are placed and move"`
	MinSpeed float64       `key:"min_speed" unit:"m/s" default:"1" min:"0" max:"1000" doc:"lowest speed of a leg; under gauss-markov-ns3, lowest mean speed of a node"`
	MaxSpeed float64       `key:"max_speed" unit:"m/s" default:"10" min:"0" max:"1000" doc:"highest speed of a leg; 0 means nobody moves"`
	Pause    time.Duration `key:"pause" default:"0" min:"0" max:"1e6" title:"Pause time" needs:"max_speed > 0" doc:"rest at each waypoint, wall or crossroads"`
	Start    string        `key:"start" default:"steady" choices:"steady,uniform" title:"Start of movement" ns3:"uniform" doc:"the stationary start, or the classic one with uniform positions and speeds"`

	File         string        `key:"file" title:"Movement file" doc:"movement from ns-2, ns-3, SUMO, BonnMotion or the ONE, GPX, or a table of positions; with *, a file for each replication"`
	ActivityFile string        `key:"activity_file" doc:"when the nodes of the movement file enter and leave, as SUMO's exporter writes it; with *, a file for each replication"`
	FileStart    time.Duration `key:"file_start" default:"0" min:"0" max:"4e9" title:"Start in the movement file" doc:"the time on the movement file's clock at which the run begins"`

	NodeFiles string  `key:"node_files" title:"Node files" doc:"in place of file, a name with *: a table or GPX file for each node, in natural order"`
	Columns   string  `key:"columns" title:"Columns of the table" doc:"which column of a table of positions is which, by name or by number from 1, as in id=Vehicle_ID, time_ms=3, x_ft=Local_X, y_ft=Local_Y"`
	TimeUnit  float64 `key:"time_unit" unit:"s" default:"0" min:"0" max:"1e6" title:"Unit of the table's time" doc:"seconds for each unit of a table's time, such as 0.04 for frames; with 0, the table says"`

	// Given is the movement under the model "file". It is only read, so simulators may share it.
	Given *Movement

	GroundStation string `key:"ground_station" default:"none" zero:"default" choices:"none,centre,edge,corner" doc:"where node 0 stands still on the ground; with none, it is like the others"`

	Alpha              float64       `key:"alpha" default:"0.75" min:"0" max:"1" title:"Gauss-Markov memory" ns3:"1" doc:"both Gauss-Markov models: memory from one update to the next; 0 is none, and 1 is straight motion"`
	UpdateInterval     time.Duration `key:"update_interval" default:"1" zero:"default" min:"0.001" max:"1e6" doc:"both Gauss-Markov models: time between changes of velocity"`
	SpeedDeviation     float64       `key:"speed_deviation" default:"0.2" min:"0" max:"1" doc:"gauss-markov: standard deviation of the speed, as a share of max_speed - min_speed"`
	DirectionDeviation float64       `key:"direction_deviation_deg" unit:"degrees" default:"30" min:"0" max:"360" doc:"gauss-markov: standard deviation of the direction about the node's mean one"`
	PitchDeviation     float64       `key:"pitch_deviation_deg" unit:"degrees" default:"10" min:"0" max:"90" doc:"gauss-markov: standard deviation of the angle of climb, in a field with depth"`

	BlocksX                int     `key:"blocks_x" default:"5" zero:"default" min:"1" max:"10000" title:"Blocks along the width" doc:"manhattan: blocks along the width"`
	BlocksY                int     `key:"blocks_y" default:"5" zero:"default" min:"1" max:"10000" title:"Blocks along the height" doc:"manhattan: blocks along the height"`
	TurnProbability        float64 `key:"turn_probability" default:"0.5" min:"0" max:"1" doc:"manhattan: chance of a turn at a crossroads, left and right alike"`
	SpeedChangeProbability float64 `key:"speed_change_probability" default:"0.2" zero:"default" min:"0.001" max:"1" doc:"manhattan: chance of a new speed at a crossroads"`

	GroupSize   int     `key:"group_size" default:"5" zero:"default" min:"1" max:"50000" doc:"group: nodes in a group; the last may have fewer"`
	GroupRadius float64 `key:"group_radius" unit:"m" default:"100" zero:"default" min:"0.001" max:"1e5" doc:"group: farthest that a member is from its group's centre"`
	GroupDrift  float64 `key:"group_drift" default:"0.1" min:"0" max:"1" doc:"group: speed of a member about the centre, as a share of the centre's; 0 is a rigid formation"`

	PositionError float64 `key:"position_error" unit:"m" default:"0" min:"0" max:"1e5" doc:"standard deviation, on each axis, of the position that protocols read; drawn anew each second"`

	// The models. One that has keys of its own is embedded; see models.go.
	_              waypointModel    `model:"random-waypoint"`
	_              gaussMarkovModel `model:"gauss-markov"`
	GaussMarkovNS3 `model:"gauss-markov-ns3"`
	RandomWalk     `model:"random-walk"`
	_              directionModel `model:"random-direction"`
	_              manhattanModel `model:"manhattan"`
	_              groupModel     `model:"group"`
	_              staticModel    `model:"static"`
	_              gridModel      `model:"grid"`
	_              givenMovement  `model:"file"`
}

// A movementModel says what one value of mobility.model does. Only draw is required.
type movementModel struct {
	// reads names the keys of Mobility that the model reads beside its own, with spaces between them.
	reads string
	// ignores names those of all its keys that it does not read under some settings.
	ignores func(*Settings) string

	// draw appends the legs of one node to the walker.
	draw func(*walker)
	// legs returns at least the mean number of legs that draw appends. Without it, that is one.
	legs func(*Settings) float64
	// fewerLegs tells a user whose run would have too many legs which keys to change.
	fewerLegs string

	validate func(*Settings) error
	warn     func(*Settings, *warnings)
}

// Sets of keys that several models read.
const (
	speedKeys = "min_speed max_speed "
	tripKeys  = speedKeys + "pause start " // of models that cover distances, so that slow trips last longest
)

// whenFlat is the ignores of a model that reads some keys only in a field with depth.
func whenFlat(names string) func(*Settings) string {
	return func(s *Settings) string {
		if s.Depth > 0 {
			return ""
		}
		return names
	}
}

// listed returns the chosen model. Nodes stand still if the settings name none.
func (m *Mobility) listed() *listed[movementModel] {
	return cmp.Or(find(movementModels(), m.Model), find(movementModels(), "static"))
}

func (m *Mobility) model() *movementModel { return &m.listed().model }

// movementReads reports whether a key of the mobility table bears on the movement.
func (s *Settings) movementReads(key string) bool {
	chosen := s.Mobility.listed()
	switch {
	case key == "model", key == "position_error":
		return true
	case key == "ground_station":
		return s.Mobility.Model != fromFile
	case chosen.model.ignores != nil && hasWord(chosen.model.ignores(s), key):
		return false
	}
	return chosen.reads(key, chosen.model.reads)
}

// halted reports whether max_speed = 0 keeps the nodes of a moving model where they start.
func (m *Mobility) halted() bool { return m.MaxSpeed == 0 && hasWord(m.model().reads, "max_speed") }

func (m *Mobility) anySpeed(stream *random.Stream) float64 {
	return stream.Between(m.MinSpeed, m.MaxSpeed)
}

func (s *Settings) validateMobility() error {
	m, model := &s.Mobility, s.Mobility.model()
	switch {
	case m.Model != fromFile && s.Depth > 0 && s.Depth < minDepth:
		return keys.Errorf("depth", "must be 0 or at least %g m, not %g", minDepth, s.Depth)
	case m.halted():
		return nil
	case m.MinSpeed > m.MaxSpeed && s.movementReads("max_speed"):
		return keys.Errorf("mobility.max_speed", "must be 0 or at least mobility.min_speed (%g m/s), not %g", m.MinSpeed, m.MaxSpeed)
	case m.MinSpeed == 0 && m.Start == steadyStart && s.movementReads("start"):
		return keys.Errorf("mobility.min_speed", `must be above 0: from 0, the mean speed decays for ever and has no steady state; mobility.start = "uniform" allows it`)
	}
	if model.validate != nil {
		if err := model.validate(s); err != nil {
			return err
		}
	}
	if legs := float64(s.Nodes) * s.legsOfNode(); !(legs <= maxLegs) {
		return keys.Errorf("duration", "%d nodes at these speeds on this field would make about %.3g legs in %g s; the limit for a run is %.0f%s",
			s.Nodes, legs, s.Duration.Seconds(), maxLegs, model.fewerLegs)
	}
	return nil
}

func (s *Settings) warnOfMobility(w *warnings) {
	m := &s.Mobility
	if m.MinSpeed == 0 && !m.halted() && s.movementReads("start") {
		w.add("mobility.min_speed = 0 causes speed decay: ever more nodes are caught on slow legs, so results depend on the duration")
	}
	if warn := m.model().warn; warn != nil {
		warn(s, w)
	}
}

// drawTracks gives the instance the movement of s.Nodes nodes, whose numbers start at first.
func (in *Instance) drawTracks(s *Settings, from streams, first int) {
	if s.Mobility.Model == fromFile {
		in.takeGivenTracks(s)
		return
	}
	in.tracks = resized(in.tracks, s.Nodes)
	in.Tracks, in.Presence = in.tracks, nil
	in.walker.drawTracks(s, from, first, in.tracks)
}

// drawTracks fills in the tracks of s.Nodes nodes, whose numbers start at first. The tracks lie in the
// walker's memory, so each set of nodes needs a walker of its own.
func (w *walker) drawTracks(s *Settings, from streams, first int, tracks [][]Leg) {
	w.Settings, w.streams, w.first = s, from, first
	w.legs = roomFor(w.legs, float64(float64(s.Nodes)*s.legsOfNode()))
	draw := s.Mobility.model().draw
	for node := range tracks {
		before := len(w.legs)
		w.node, w.stream, w.now = node, from.of(random.Movement, first+node), 0
		draw(w)
		tracks[node] = w.legs[before:]
	}
	// The legs may have moved as they grew.
	rest := w.legs
	for node, track := range tracks {
		tracks[node], rest = slices.Clip(rest[:len(track)]), rest[len(track):]
	}
	if at, stands := s.groundStation(); stands {
		tracks[0] = tracks[0][:1:1]
		tracks[0][0] = track.Resting(0, at)
	}
}

// roomFor empties legs. Room for well over the expected number keeps other seeds from allocating.
func roomFor(legs []Leg, expected float64) []Leg {
	return memory.Grow(legs[:0], int(expected+float64(8*math.Sqrt(expected))))
}

// legsOfNode is no less than the mean number of legs that the model draws for a node.
func (s *Settings) legsOfNode() float64 {
	legs := s.Mobility.model().legs
	if legs == nil || s.Mobility.halted() {
		return 1
	}
	return legs(s)
}

// tripLegs counts the legs of a node that goes a distance at a speed, pauses, and repeats.
func (s *Settings) tripLegs(distance, speed float64) float64 {
	pause := s.Mobility.Pause.Seconds()
	trips := s.Duration.Seconds()/(distance/speed+pause) + 2
	if pause > 0 {
		return trips + trips
	}
	return trips
}

// groundStation returns where node 0 stands, if the model is not to place it.
func (s *Settings) groundStation() (at point, stands bool) {
	switch s.Mobility.GroundStation {
	case "centre":
		return point{X: s.Width / 2, Y: s.Height / 2}, true
	case "edge":
		return point{Y: s.Height / 2}, true
	case "corner":
		return point{}, true
	}
	return point{}, false
}
