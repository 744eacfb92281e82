package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/kernel/scenario/internal/track"
)

// givenMovement is the model "file". It draws nothing: see takeGivenTracks.
type givenMovement struct{}

func (givenMovement) describe() movementModel {
	return movementModel{
		reads:    "file node_files columns time_unit activity_file file_start",
		validate: (*Settings).validateGivenMovement,
		warn:     (*Settings).warnOfGivenMovement,
	}
}

// source names the given movement in a message.
func (m *Mobility) source() string { return cmp.Or(m.File, m.NodeFiles, "the movement") }

// sourceKey is the key that gives the movement.
func (m *Mobility) sourceKey() string {
	if m.NodeFiles != "" {
		return "mobility.node_files"
	}
	return "mobility.file"
}

// onFileClock returns the time of the run, on the clock of the given movement.
func (s *Settings) onFileClock() Spell {
	return Spell{Start: s.Mobility.FileStart, Stop: s.Mobility.FileStart + s.Duration}
}

// A view remembers the window of a given movement that an instance last used, so that the next run can reuse it.
type view struct {
	of, part *Movement
	during   Spell
}

func (in *Instance) takeGivenTracks(s *Settings) {
	if given, during := s.Mobility.Given, s.onFileClock(); in.view.of != given || in.view.during != during {
		in.view = view{given, given.window(during), during}
	}
	part := in.view.part
	in.Tracks, in.Presence = part.Tracks[:s.Nodes:s.Nodes], nil
	if part.Presence != nil {
		in.Presence = part.Presence[:s.Nodes:s.Nodes]
	}
}

func (s *Settings) validateGivenMovement() error {
	m := &s.Mobility
	if m.Given == nil {
		return keys.Errorf("mobility.model", `"file" needs mobility.file or mobility.node_files`)
	}
	name := m.source()
	if s.Nodes > m.Given.nodes() {
		return keys.Errorf("nodes", "is %d, but %s has only %d", s.Nodes, name, m.Given.nodes())
	}
	if err := cmp.Or(m.Given.check(), m.Given.checkRun(s.onFileClock()), checkSpan(m.Given.boundsUntil(s.onFileClock().Stop))); err != nil {
		return keys.Errorf(m.sourceKey(), "%s: %v", name, err)
	}
	if m.Given.Presence == nil || slices.ContainsFunc(m.Given.Presence[:s.Nodes], func(stays []Spell) bool { return overlaps(stays, s.onFileClock()) }) {
		return nil
	}
	whole, run := hull(m.Given.Presence[:s.Nodes]), s.onFileClock()
	if whole.Stop == 0 {
		return keys.Errorf(m.sourceKey(), "%s: no node is ever present", name)
	}
	return keys.Errorf("mobility.file_start", "no node of %s is present from %s to %s s on its clock; set mobility.file_start = %s, when the first enters, or to another time when some are there",
		name, seconds(run.Start), seconds(run.Stop), seconds(whole.Start))
}

func seconds(t time.Duration) string { return strconv.FormatFloat(t.Seconds(), 'f', -1, 64) }

// hull returns the time from the first start to the last stop.
func hull(presence [][]Spell) Spell {
	whole := Spell{Start: never}
	for _, stays := range presence {
		if len(stays) > 0 {
			whole = Spell{Start: min(whole.Start, stays[0].Start), Stop: max(whole.Stop, stays[len(stays)-1].Stop)}
		}
	}
	return whole
}

// check finds the faults of a movement that a program has made.
func (m *Movement) check() error {
	for node, legs := range m.Tracks {
		if len(legs) == 0 || legs[0].Start != 0 {
			return fmt.Errorf("node %d has no position at time 0", node)
		}
	}
	if m.Presence != nil && len(m.Presence) != m.nodes() {
		return fmt.Errorf("%d nodes have a track, but %d a presence", m.nodes(), len(m.Presence))
	}
	for node, stays := range m.Presence {
		before := time.Duration(-1)
		for _, stay := range stays {
			if stay.Start <= before || stay.Stop <= stay.Start {
				return fmt.Errorf("the spells of node %d must last, and be in order with time between them", node)
			}
			before = stay.Stop
		}
	}
	return nil
}

func checkSpan(bounds track.Box) error {
	switch size := bounds.Size(); {
	case !(max(size.X, size.Y) <= maxSpan):
		return fmt.Errorf("the nodes spread over %.7g by %.7g m; the limit is %.0f m each way", size.X, size.Y, maxSpan)
	case !(size.Z <= maxSpan):
		return fmt.Errorf("the nodes' heights differ by %.7g m; the limit is %.0f m each way", size.Z, maxSpan)
	}
	return nil
}

func (s *Settings) warnOfGivenMovement(w *warnings) {
	given, name := s.Mobility.Given, cmp.Or(s.Mobility.File, s.Mobility.NodeFiles, "mobility.file")
	if given == nil {
		return
	}
	if given.nodes() > s.Nodes {
		w.add("%s has %d nodes, of which only the first %d take part", name, given.nodes(), s.Nodes)
	}
	if size := given.boundsUntil(min(s.onFileClock().Stop, given.lastChange())).Size(); size.X > s.Width+rounding || size.Y > s.Height+rounding {
		w.add("%s spreads over %.0f by %.0f m; width and height (%g by %g m) do not confine it", name, size.X, size.Y, s.Width, s.Height)
	}
	if given.file != nil && given.file.Lingering != "" && given.Presence == nil {
		w.add("%s", given.file.Lingering)
	}
	if given.unlisted > 0 {
		w.add("%s leaves out %d of the %d nodes, which are present throughout", cmp.Or(s.Mobility.ActivityFile, "the activity file"), given.unlisted, given.nodes())
	}
	given.warnOfSpeeds(w, name)
	s.warnOfClock(w, name)
}

func (s *Settings) warnOfClock(w *warnings, name string) {
	given, run := s.Mobility.Given, s.onFileClock()
	var told Spell
	if given.file != nil {
		told = Spell{Start: given.file.Begins, Stop: given.file.Ends}
	}
	switch wait := told.Start - run.Start; {
	case wait >= s.Duration:
		w.add("%s: nobody moves, as its clock starts at %s s, after the run has ended; set mobility.file_start = %[2]s unless that is meant", name, seconds(told.Start))
	case wait > s.Duration/2, wait > s.Duration/10 && told.Stop > 0:
		w.add("%s: its clock starts only at %s s; mobility.file_start = %[2]s would begin the run there", name, seconds(told.Start))
	}
	ends := told.Stop
	if last := given.lastChange(); ends == 0 && last > 0 && last-run.Start < s.Duration/2 {
		ends = last // in a file of moves, nodes may well rest towards the end
	}
	switch {
	case ends == 0 || ends >= run.Stop:
	case run.Start == 0:
		w.add("%s ends at %.6g s, but the run lasts %g s", name, ends.Seconds(), s.Duration.Seconds())
	default:
		w.add("%s ends at %s s, but the run lasts from mobility.file_start until %s s", name, seconds(ends), seconds(run.Stop))
	}
}
