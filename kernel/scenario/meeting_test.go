package scenario

import (
	"reflect"
	"strings"
	"testing"
	"time"
)

func comingAndGoing(presence ...[]Spell) *Settings {
	tracks := make([][]Leg, len(presence))
	for node := range tracks {
		tracks[node] = []Leg{{}}
	}
	return settings(func(s *Settings) {
		s.Nodes, s.Mobility.Model, s.Mobility.Given = len(presence), fromFile, &Movement{Tracks: tracks, Presence: presence}
	})
}

// city has a vehicle enter every 30 ms, for 15 s. Node 0 leaves once, and comes back.
func city(vehicles int) *Settings {
	presence := [][]Spell{{{Start: 0, Stop: 20e9}, {Start: 30e9, Stop: never}}}
	for i := range time.Duration(vehicles - 1) {
		presence = append(presence, []Spell{{Start: i * 30e6, Stop: i*30e6 + 15e9}})
	}
	return comingAndGoing(presence...)
}

func TestFlowsLastWhileBothEndsArePresent(t *testing.T) {
	for _, pattern := range []string{"random", toSink} {
		s := city(20000)
		s.Traffic.Pattern, s.Traffic.Flows, s.Traffic.StartMin, s.Traffic.StartMax = pattern, 2000, 0, 590e9
		in := draw(t, s, 0)
		both := func(f Flow, at time.Duration) bool { return in.Present(f.Source, at) && in.Present(f.Destination, at) }
		var starts sample
		for _, f := range in.Flows {
			if checkFlow(f, s.Nodes) != nil || len(f.Spells) != 1 || pattern == toSink && f.Destination != 0 {
				t.Fatalf("bad flow %+v", f)
			}
			on := f.Spells[0]
			if !both(f, on.Start) || on.Stop != never && (!both(f, on.Stop-1) || both(f, on.Stop)) {
				t.Fatalf("%+v joins %v and %v", f, in.Presence[f.Source], in.Presence[f.Destination])
			}
			starts.add(on.Start.Seconds())
		}
		starts.expect(t, "the mean start", 295)
		if n := testing.AllocsPerRun(2, func() { in.Draw(s, 2, 0) }); n != 0 || s.Warnings() != nil {
			t.Errorf("%g allocations, and warnings %q", n, s.Warnings())
		}
	}
}

func TestFlowsWaitForAPair(t *testing.T) {
	s := comingAndGoing([]Spell{{Start: 0, Stop: 500e9}}, []Spell{{Start: 50e9, Stop: 60e9}, {Start: 400e9, Stop: never}}, []Spell{{Start: 700e9, Stop: never}})
	s.Traffic.Flows = 5
	got := map[[3]time.Duration]int{}
	for _, f := range draw(t, s, 0).Flows {
		if err := checkFlow(f, 3); err != nil {
			t.Error(err)
		}
		for _, on := range f.Spells {
			got[[3]time.Duration{time.Duration(f.Source), on.Start.Truncate(f.Interval), on.Stop}]++
		}
	}
	if want := (map[[3]time.Duration]int{{0, 50e9, 60e9}: 1, {1, 50e9, 60e9}: 1, {0, 400e9, 500e9}: 1, {1, 400e9, 500e9}: 1}); !reflect.DeepEqual(got, want) {
		t.Errorf("the sources, starts and stops are %v", got)
	}
}

func TestWarningsOfFlowsThatMeetSeldom(t *testing.T) {
	apart, few, late := comingAndGoing([]Spell{{Start: 0, Stop: 5e9}}, []Spell{{Start: 5e9, Stop: never}}), city(4), city(20000)
	apart.Traffic.Flows, few.Traffic.Flows = 2, 12
	few.Mobility.Given.Presence[3], late.Mobility.FileStart, late.Duration = nil, 100e9, 100e9
	for want, s := range map[string]*Settings{"no flow sends": apart, "a pair of its own": few, "a later traffic.start_max": late} {
		if err, got := s.Validate(), strings.Join(s.Warnings(), "\n"); err != nil || !strings.Contains(got, want) {
			t.Errorf("want %q, got %q and error %v", want, got, err)
		}
	}
}

func TestASinkHearsFromEachOtherNodeOnce(t *testing.T) {
	sources := map[int]bool{}
	for _, f := range draw(t, settings(func(s *Settings) { s.Traffic.Pattern, s.Traffic.Flows = toSink, 49 }), 0).Flows {
		sources[f.Source] = true
		if f.Destination != 0 || checkFlow(f, 50) != nil {
			t.Errorf("bad flow %+v", f)
		}
	}
	if len(sources) != 49 {
		t.Errorf("%d sources", len(sources))
	}
}

func TestMeanSpeedCountsPresentNodes(t *testing.T) {
	s := comingAndGoing([]Spell{{Start: 1e9, Stop: 3e9}, {Start: 4e9, Stop: 6e9}}, []Spell{{Start: 8e9, Stop: never}}, nil)
	s.Duration, s.Traffic.Flows = 10e9, 0
	s.Mobility.Given.Tracks = [][]Leg{{{VX: 3, VZ: 4}, {Start: 5e9, VY: 1}}, {{VX: 90}, {Start: 8e9}}, {{VX: 70}}}
	near(t, "MeanSpeed", draw(t, s, 0).MeanSpeed, (3*5+1*1+2*0)/6., 1e-12)
}
