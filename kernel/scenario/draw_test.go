package scenario

import (
	"fmt"
	"hash/fnv"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/internal/testkit/allocs"
)

func settings(change func(*Settings)) *Settings {
	var s Settings
	keys.SetDefaults(&s)
	if change != nil {
		change(&s)
	}
	return &s
}

func draw(t *testing.T, s *Settings, replication int) *Instance {
	t.Helper()
	if err := s.Validate(); err != nil {
		t.Fatal(err)
	}
	var in Instance
	in.Draw(s, 1, replication)
	return &in
}

func legAt(track []Leg, at time.Duration) (current Leg) {
	for _, leg := range track {
		if leg.Start <= at {
			current = leg
		}
	}
	return current
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

// checkTracks tests what [Movement] promises.
func checkTracks(t *testing.T, tracks [][]Leg) {
	t.Helper()
	for node, track := range tracks {
		if len(track) == 0 || track[0].Start != 0 {
			t.Fatalf("node %d does not start at 0: %v", node, track)
		}
		for i, leg := range track {
			if sum := leg.X + leg.Y + leg.VX + leg.VY; math.IsNaN(sum) || math.IsInf(sum, 0) || i > 0 && leg.Start <= track[i-1].Start {
				t.Fatalf("node %d has a bad leg %d: %v", node, i, track)
			}
		}
	}
}

func TestGridSpansTheField(t *testing.T) {
	for _, c := range []struct {
		nodes, columns        int
		width, height, dx, dy float64
	}{{49, 7, 540, 540, 90, 90}, {12, 4, 300, 200, 100, 100}, {7, 3, 200, 200, 100, 100}} {
		in := draw(t, settings(func(s *Settings) {
			s.Mobility.Model, s.Nodes, s.Width, s.Height = "grid", c.nodes, c.width, c.height
		}), 0)
		for node, track := range in.Tracks {
			if want := []Leg{{X: float64(node%c.columns) * c.dx, Y: float64(node/c.columns) * c.dy}}; !slices.Equal(track, want) {
				t.Errorf("node %d of %d is at %v, want %v", node, c.nodes, track, want)
			}
		}
	}
}

func TestNoSpeedIsStatic(t *testing.T) {
	parked := draw(t, settings(func(s *Settings) { s.Mobility.MaxSpeed = 0 }), 0)
	static := draw(t, settings(func(s *Settings) { s.Mobility.Model = "static" }), 0)
	if !reflect.DeepEqual(parked.Tracks, static.Tracks) || parked.MeanSpeed != 0 {
		t.Errorf("max_speed = 0 gives %v", parked.Tracks)
	}
}

func TestWaypointsAreContinuousAndInTheField(t *testing.T) {
	for replication := range 40 {
		s := settings(func(s *Settings) {
			s.Width, s.Height, s.Mobility.Pause = 300, 80, time.Duration(replication%4)*time.Second
			if replication%5 == 0 {
				s.Mobility.Start, s.Mobility.MinSpeed = "uniform", 0
			}
		})
		in := draw(t, s, replication)
		checkTracks(t, in.Tracks)
		if b := boundsOf(in.Tracks, s.Duration); min(b.Low.X, b.Low.Y) < -1e-9 || b.High.X > 300+1e-9 || b.High.Y > 80+1e-9 {
			t.Fatalf("nodes reach %v", b)
		}
		for _, track := range in.Tracks {
			for i, leg := range track[1:] {
				near(t, "a jump", track[i].At(leg.Start).Distance(point{X: leg.X, Y: leg.Y}), 0, 1e-6)
			}
		}
	}
}

func TestMeanLegLength(t *testing.T) {
	square := (2 + math.Sqrt2 + 5*math.Log(1+math.Sqrt2)) / 15
	near(t, "in a square", (&Settings{Width: 1, Height: 1}).meanLegLength(), square, 1e-14)
	near(t, "on a line", (&Settings{Width: 1e5, Height: 1}).meanLegLength(), 1e5/3, 1e-3)
}

func TestSteadyStartIsStationary(t *testing.T) {
	const meanLeg = 521.405 // metres, in a square of 1000
	for _, pause := range []time.Duration{0, 60 * time.Second} {
		s := settings(func(s *Settings) { s.Nodes, s.Mobility.MaxSpeed, s.Mobility.Pause = 40000, 20, pause })
		cycle := meanLeg*math.Log(20)/19 + pause.Seconds()
		resting := pause.Seconds() / cycle
		in := draw(t, s, 0)
		near(t, "MeanSpeed", in.MeanSpeed, meanLeg/cycle, 0.05)
		var lateSpread float64
		for _, at := range []time.Duration{599e9, 0, 10e9, 40e9, 100e9} {
			var speed, paused, spread float64
			for _, track := range in.Tracks {
				leg := legAt(track, at)
				v := length(leg.VX, leg.VY)
				speed, spread = speed+v/40000, spread+leg.At(at).Distance(point{X: 500, Y: 500})/40000
				if v == 0 {
					paused += 1. / 40000
				}
			}
			if lateSpread == 0 {
				lateSpread = spread
			}
			near(t, "mean speed at "+at.String(), speed, meanLeg/cycle, 0.1)
			near(t, "share at rest at "+at.String(), paused, resting, 0.01)
			near(t, "distance from the centre at "+at.String(), spread, lateSpread, 4)
		}
	}
}

func TestUniformStartPausesFirst(t *testing.T) {
	s := settings(func(s *Settings) {
		s.Nodes, s.Mobility.Start, s.Mobility.Pause, s.Duration = 20000, "uniform", 5*time.Second, 6*time.Second
	})
	near(t, "MeanSpeed", draw(t, s, 0).MeanSpeed, 5.5/6, 0.02)
}

func TestFlowsCanUseEveryPair(t *testing.T) {
	pairs := map[[2]int]bool{}
	for _, flow := range draw(t, settings(func(s *Settings) { s.Nodes, s.Traffic.Flows = 9, 72 }), 0).Flows {
		pairs[[2]int{flow.Source, flow.Destination}] = true
		if spell := flow.Spells[0]; checkFlow(flow, 9) != nil || spell.Start < time.Second || spell.Start > 10*time.Second || spell.Stop != never {
			t.Errorf("bad flow %+v", flow)
		}
	}
	if len(pairs) != 72 {
		t.Errorf("%d distinct pairs, want 72", len(pairs))
	}
}

func TestGaps(t *testing.T) {
	for _, c := range []struct {
		model     string
		jitter    bool
		deviation float64
	}{{"cbr", false, 0}, {"cbr", true, 0.25 / math.Sqrt(12)}, {"poisson", false, 0.25}} {
		in := draw(t, settings(func(s *Settings) { s.Traffic.Model, s.Traffic.Jitter = c.model, c.jitter }), 0)
		const n = 200000
		var sum, squares float64
		for range n {
			off := in.Gap(3).Seconds() - 0.25
			sum, squares = sum+off, squares+off*off
		}
		near(t, c.model+" bias", sum/n, 0, c.deviation/100)
		near(t, c.model+" deviation", math.Sqrt(squares/n), c.deviation, c.deviation/100)
	}
}

func TestBatteries(t *testing.T) {
	if joules := draw(t, settings(nil), 0).Joules; len(joules) != 50 || !math.IsInf(slices.Min(joules), 1) {
		t.Errorf("by default: %v", joules)
	}
	joules := draw(t, settings(func(s *Settings) {
		s.Batteries = Batteries{InitialMin: 10, InitialMax: 20, Given: []float64{3, math.NaN()}}
	}), 0).Joules
	if low, high := slices.Min(joules[1:]), slices.Max(joules[1:]); joules[0] != 3 || !(low >= 10 && low < 12 && high > 18 && high <= 20) {
		t.Errorf("partly given: %v", joules)
	}
}

func varied(s *Settings) {
	s.Mobility.Pause, s.Traffic.Model, s.Batteries = time.Second, "poisson", Batteries{InitialMin: 1, InitialMax: 9}
}

func TestMoreOfOneThingLeavesTheRest(t *testing.T) {
	small := draw(t, settings(varied), 2)
	large := draw(t, settings(func(s *Settings) { varied(s); s.Duration, s.Traffic.Flows = 2*s.Duration, 30 }), 2)
	crowded := draw(t, settings(func(s *Settings) { varied(s); s.Nodes = 80 }), 2)
	for node, track := range small.Tracks {
		if !slices.Equal(track, large.Tracks[node][:len(track)]) || !slices.Equal(track, crowded.Tracks[node]) {
			t.Errorf("node %d moves differently", node)
		}
	}
	if !reflect.DeepEqual(small.Flows, large.Flows[:10]) || small.Gap(4) != large.Gap(4) || !slices.Equal(small.Joules, crowded.Joules[:50]) {
		t.Error("flows or batteries differ")
	}
	if other := draw(t, settings(varied), 3); other.MeanSpeed == small.MeanSpeed || reflect.DeepEqual(other.Flows, small.Flows) {
		t.Error("another replication is the same")
	}
}

func given(s *Settings) {
	s.Nodes, s.Duration = 2, 10*time.Second
	s.Mobility.Model, s.Traffic.Model = "file", "file"
	s.Mobility.Given = &Movement{Tracks: [][]Leg{{{VX: 3, VY: 4}, {Start: 4e9, VX: 1e9}, {Start: 4e9 + 1}}, {{}, {Start: 8e9, VY: 5}, {Start: 20e9}}, {{}}}}
	s.Traffic.Given = []Flow{{Destination: 1, Size: 9, Interval: time.Second, Spacing: Jittered, Spells: []Spell{{Start: 0, Stop: never}}}}
}

func TestReusedEqualsFresh(t *testing.T) {
	all := []func(*Settings){varied, given, nil, func(s *Settings) { s.Mobility.Model, s.Nodes = "grid", 90 }, given, varied}
	var reused Instance
	var used []*Settings
	for replication, change := range all {
		s := settings(change)
		reused.Draw(s, 1, replication)
		fresh := draw(t, s, replication)
		if !reflect.DeepEqual(reused.Tracks, fresh.Tracks) || !reflect.DeepEqual(reused.Flows, fresh.Flows) ||
			!slices.Equal(reused.Joules, fresh.Joules) || reused.MeanSpeed != fresh.MeanSpeed || reused.Gap(0) != fresh.Gap(0) {
			t.Errorf("draw %d differs", replication)
		}
		used = append(used, s)
	}
	for i, change := range all {
		if !reflect.DeepEqual(used[i], settings(change)) {
			t.Errorf("settings %d were written to", i)
		}
	}
}

func TestGivenMeanSpeedLeavesOutTeleportsAndUnusedNodes(t *testing.T) {
	near(t, "MeanSpeed", draw(t, settings(given), 0).MeanSpeed, (4*5+2*5)/20., 1e-12)
}

func TestOtherSeedsDoNotAllocate(t *testing.T) {
	for _, s := range []*Settings{settings(varied), settings(given)} {
		in := draw(t, s, 0)
		var seed int64
		if n := allocs.Again(func() {
			for range 200 {
				seed++
				in.Draw(s, seed, 0)
				in.Gap(0)
			}
		}); n != 0 {
			t.Errorf("%g allocations", n)
		}
	}
}

// The bits must be the same on every CPU, and in every release, short of a named correction.
func TestDrawsArePinned(t *testing.T) {
	in := draw(t, settings(varied), 0)
	hash := fnv.New64()
	type flatLeg struct {
		Start        time.Duration
		X, Y, VX, VY float64
	}
	flat := make([][]flatLeg, len(in.Tracks))
	for node, legs := range in.Tracks {
		for _, leg := range legs {
			flat[node] = append(flat[node], flatLeg{leg.Start, leg.X, leg.Y, leg.VX, leg.VY})
		}
	}
	fmt.Fprint(hash, flat, in.Joules, in.MeanSpeed)
	for i, flow := range in.Flows {
		fmt.Fprint(hash, flow.Source, flow.Destination, flow.Spells, in.Gap(i))
	}
	if got := hash.Sum64(); got != 0xb2a1866f9cbce0af {
		t.Errorf("the fingerprint is %#x", got)
	}
}
