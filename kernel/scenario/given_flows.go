package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/internal/random"
	"manetsweep/kernel/scenario/internal/flow"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/parts"
)

// givenFlows is the model "file". It draws only what the file leaves out: see takeGivenFlows.
type givenFlows struct{}

func (givenFlows) describe() trafficModel { return trafficModel{reads: "file"} }

func incomplete(f Flow) bool { return f.Open != 0 || f.Names != [2]string{} }

// takeGivenFlows fills in what a file leaves to the movement's names and to the traffic keys.
func (in *Instance) takeGivenFlows(s *Settings, from streams) {
	t := &s.Traffic
	in.Flows = t.Given
	if !slices.ContainsFunc(t.Given, incomplete) {
		return
	}
	in.flows, in.spells = resized(in.flows, len(t.Given)), resized(in.spells, len(t.Given))
	for i := range in.flows {
		f, _ := s.completed(t.Given[i])
		if f.Open&flow.OpenStart != 0 {
			stream := from.of(random.FlowEnds, i)
			in.spells[i] = Spell{Start: t.drawStart(&stream), Stop: f.Spells[0].Stop}
			f.Spells = in.spells[i : i+1 : i+1]
			if f.Spells[0].Start >= f.Spells[0].Stop {
				f.Spells = nil
			}
		}
		in.flows[i] = f
	}
	in.Flows = in.flows
}

// completed returns a given flow with all but a start that is to be drawn. If no node has one of its
// names, it returns that name too.
func (s *Settings) completed(f Flow) (_ Flow, unknown string) {
	for end, node := range [...]*int{&f.Source, &f.Destination} {
		if name := f.Names[end]; name != "" {
			var known bool
			*node, known = s.numberOf(name)
			if !known {
				unknown = name
			}
		}
	}
	if f.Open == 0 {
		return f, unknown
	}
	s.Traffic.completeTCP(&f)
	usual := s.Traffic.cbrFlow()
	if model := modelOf(&f); model != nil {
		usual = model.model.flow(&s.Traffic)
		f.OnOff = usual.OnOff
	}
	f.Limit = usual.Limit
	if f.Spacing != Poisson {
		f.Spacing = usual.Spacing
	}
	if f.Open&flow.OpenRate != 0 {
		f.Interval = usual.Interval
	}
	if f.Open&flow.OpenSize != 0 {
		f.Size = usual.Size
	}
	return f, unknown
}

// filledInBy says, for each key, which of the things that a file can leave open it fills in.
var filledInBy = map[string]flow.Open{
	"jitter":        flow.OpenSpacing,
	"packets":       flow.OpenSpacing | flow.OpenLimit,
	"start_min":     flow.OpenStart,
	"start_max":     flow.OpenStart,
	"rate":          flow.OpenRate,
	"packet_size":   flow.OpenSize,
	"tcp":           flow.OpenVariant,
	"tcp_window":    flow.OpenTCP,
	"tcp_ack_delay": flow.OpenTCP,
	"tcp_min_rto":   flow.OpenTCP,
}

// givenFlowsRead reports whether some given flow follows a key of the traffic table.
func (t *Traffic) givenFlowsRead(key string) bool {
	filled := filledInBy[key]
	for i := range t.Given {
		f := &t.Given[i]
		follows := f.Open&filled != 0 || f.Bulk() && key == "tcp_declared_rate"
		if model := modelOf(f); model != nil && f.Open != 0 { // a row of a table follows its model's keys
			follows = follows && hasWord(model.model.reads, key) || model.reads(key, "")
		}
		if follows {
			return true
		}
	}
	return false
}

// modelOf returns the model that a flow names, or nil if it names none that a flow can have.
func modelOf(f *Flow) *listed[trafficModel] {
	if f.Model == "" || f.Model == fromFile {
		return nil
	}
	return find(trafficModels(), f.Model)
}

// checkModel says why a flow does not fit the model that it names. The error reads on from its name.
func checkModel(f *Flow, duration time.Duration) error {
	switch model := modelOf(f); {
	case model == nil && f.Model != "":
		return errUnknownModel(f)
	case f.OnOff != (parts.OnOff{}) && f.Model != "on-off":
		return errors.New(`has on and off times, but not the model "on-off"`)
	case model != nil && model.model.check != nil:
		return model.model.check(f, duration)
	}
	return nil
}

func errUnknownModel(f *Flow) error {
	var names []string
	for _, model := range trafficModels() {
		if model.name != fromFile {
			names = append(names, model.name)
		}
	}
	return fmt.Errorf("has the model %s, which is none of %s", lines.Excerpt(f.Model), strings.Join(append(names, flow.Variants...), ", "))
}

func (s *Settings) validateGivenFlows() error {
	t := &s.Traffic
	if t.Given == nil && t.File == "" {
		return keys.Errorf("traffic.model", `"file" needs traffic.file`)
	}
	if t.StartMin > t.StartMax && t.givenFlowsRead("start_max") {
		return t.errStarts()
	}
	var packets float64
	for i := range t.Given {
		f, unknown := s.completed(t.Given[i])
		err := cmp.Or(flow.Check(&f, s.AllNodes()), checkModel(&f, s.Duration))
		if unknown != "" {
			err = fmt.Errorf("names %s, which is neither a node's number nor its name in the movement file", lines.Excerpt(unknown))
		}
		if err != nil {
			return keys.Errorf("traffic.file", "%s: flow %d %v", lines.Place(cmp.Or(t.File, "the traffic"), f.Line), i, err)
		}
		packets += packetsBefore(&f, s.Duration)
	}
	return checkPackets("traffic.file", packets)
}

func (s *Settings) warnOfGivenFlows(w *warnings) {
	t, name := &s.Traffic, cmp.Or(s.Traffic.File, "traffic.file")
	var late, maybeLate, apart int
	for i := range t.Given {
		switch f, _ := s.completed(t.Given[i]); {
		case len(f.Spells) == 0:
		case f.Open&flow.OpenStart != 0 && t.StartMax >= min(f.Spells[0].Stop, s.Duration):
			maybeLate++
		case f.Spells[0].Start >= s.Duration:
			late++
		case !s.meet(&f):
			apart++
		}
	}
	if late > 0 {
		w.add("%s: %d of the %d flows start after the run ends at %g s, and send nothing", name, late, len(t.Given), s.Duration.Seconds())
	}
	if maybeLate > 0 {
		w.add("%s: %d of the %d flows may send nothing: they have no start, and traffic.start_max (%g s) is not before they or the run end",
			name, maybeLate, len(t.Given), t.StartMax.Seconds())
	}
	if apart > 0 {
		w.add("%s: %d of the %d flows join nodes that are never present together while the flow is on; its times count from the start of the run",
			name, apart, len(t.Given))
	}
}

// meet reports whether both ends of a flow are present at some time between its first start and its
// last stop.
func (s *Settings) meet(f *Flow) bool {
	if !s.Mobility.givesPresence() || max(f.Source, f.Destination) >= s.Nodes {
		return true
	}
	presence, shift := s.Mobility.Given.Presence, s.Mobility.FileStart
	on := Spell{Start: f.Spells[0].Start + shift, Stop: min(f.Spells[len(f.Spells)-1].Stop, s.Duration) + shift}
	return slices.ContainsFunc(presence[f.Source], func(stay Spell) bool {
		stay = Spell{Start: max(stay.Start, on.Start), Stop: min(stay.Stop, on.Stop)}
		return stay.Start < stay.Stop && overlaps(presence[f.Destination], stay)
	})
}
