package scenario

import (
	"fmt"
	"hash/fnv"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"manetsweep/internal/testkit/allocs"
)

var movingModels = []string{randomWaypoint, gaussMarkov, randomDirection, manhattan, inGroups}

// forEachModel runs a test on each model that moves, flat and with depth.
func forEachModel(t *testing.T, test func(*testing.T, *Settings)) {
	for _, model := range movingModels {
		for _, depth := range []float64{0, 300} {
			t.Run(fmt.Sprint(model, "/", depth), func(t *testing.T) {
				test(t, settings(func(s *Settings) { s.Mobility.Model, s.Height, s.Depth = model, 600, depth }))
			})
		}
	}
}

// A sample gathers values for their mean.
type sample struct{ n, sum, squares float64 }

func (s *sample) add(x float64) { s.n, s.sum, s.squares = s.n+1, s.sum+x, s.squares+x*x }

func (s *sample) count(happened bool) {
	s.n++
	if happened {
		s.sum, s.squares = s.sum+1, s.squares+1
	}
}

func (s *sample) mean() float64      { return s.sum / s.n }
func (s *sample) deviation() float64 { return math.Sqrt(max(s.squares/s.n-s.mean()*s.mean(), 0)) }

// margin is four standard errors.
func (s *sample) margin() float64 { return 4*s.deviation()/math.Sqrt(s.n) + 1e-9 }

func (s *sample) expect(t *testing.T, what string, want float64) {
	t.Helper()
	near(t, what, s.mean(), want, s.margin())
}

func checkInField(t *testing.T, s *Settings, in *Instance) {
	t.Helper()
	checkTracks(t, in.Tracks)
	b := boundsOf(in.Tracks, s.Duration)
	if !(b.Low.Distance(s.confined(b.Low)) < 1e-5 && b.High.Distance(s.confined(b.High)) < 1e-5) {
		t.Fatalf("nodes reach %v under %+v", b, s)
	}
	for _, track := range in.Tracks {
		for i, leg := range track[1:] {
			if jump := track[i].At(leg.Start).Distance(leg.At(leg.Start)); !(jump < 1e-5) {
				t.Fatalf("a node jumps %g m under %+v", jump, s)
			}
		}
	}
}

func TestModelsFillTheFieldAtTheirSpeeds(t *testing.T) {
	forEachModel(t, func(t *testing.T, s *Settings) {
		in := draw(t, s, 0)
		checkInField(t, s, in)
		if size := boundsOf(in.Tracks, s.Duration).Size(); size.X < 0.8*s.Width || size.Y < 0.8*s.Height || size.Z < 0.8*s.Depth || s.Flat() != (size.Z == 0) {
			t.Errorf("nodes spread over %v", size)
		}
		slack := 1e-9
		if s.Mobility.Model == inGroups {
			slack += s.Mobility.GroupDrift
		}
		for _, leg := range slices.Concat(in.Tracks...) {
			if leg.Velocity().Length() < 1-slack || leg.Velocity().Length() > 10*(1+slack) {
				t.Fatalf("a leg has %g m/s", leg.Velocity().Length())
			}
		}
		s.Mobility.MaxSpeed = 0
		if draw(t, s, 0).MeanSpeed != 0 || s.Warnings() != nil {
			t.Errorf("max_speed = 0 moves nodes, or warns: %q", s.Warnings())
		}
	})
}

func TestModelsStartSteady(t *testing.T) {
	forEachModel(t, func(t *testing.T, s *Settings) {
		s.Nodes, s.Duration = 10000, 400*time.Second
		m := &s.Mobility
		m.MinSpeed, m.MaxSpeed, m.Pause = 4, 40, 15*time.Second
		m.UpdateInterval, m.GroupSize, m.BlocksY, m.TurnProbability = 20*time.Second, 1, 2, 0.2
		in := draw(t, s, 0)
		measure := func(at time.Duration) (of [5]sample) {
			for _, track := range in.Tracks {
				leg := legAt(track, at)
				of[0].add(leg.Velocity().Length())
				of[1].count(leg.Velocity().Length() == 0)
				of[2].add(math.Abs(leg.At(at).X - s.Width/2))
				of[3].add(math.Abs(leg.At(at).Y - s.Height/2))
				of[4].add(math.Abs(leg.At(at).Z - s.Depth/2))
			}
			return of
		}
		late := measure(s.Duration - 1)
		for _, at := range []time.Duration{0, 10 * time.Second, 30 * time.Second} {
			for i, early := range measure(at) {
				what := []string{"speed", "share at rest", "spread in x", "spread in y", "spread in z"}[i]
				near(t, fmt.Sprint(what, " at ", at), early.mean(), late[i].mean(), math.Hypot(early.margin(), late[i].margin()))
			}
		}
	})
}

func TestModelsKeepOtherDrawsAndDoNotAllocate(t *testing.T) {
	forEachModel(t, func(t *testing.T, s *Settings) {
		s.Nodes, s.Duration, s.Mobility.Pause = 12, 200*time.Second, time.Second
		in, more := draw(t, s, 0), *s
		more.Nodes, more.Duration = 30, 2*s.Duration
		longer := draw(t, &more, 0)
		for node, track := range in.Tracks {
			if !slices.Equal(track, longer.Tracks[node][:len(track)]) {
				t.Fatalf("node %d moves differently among more nodes, for longer", node)
			}
		}
		longer.Draw(s, 1, 0)
		if !reflect.DeepEqual(longer.Tracks, in.Tracks) {
			t.Error("a used instance draws differently")
		}
		var seed int64
		if n := allocs.Again(func() {
			for range 30 {
				seed++
				in.Draw(s, seed, 0)
			}
		}); n != 0 {
			t.Errorf("%g allocations", n)
		}
	})
}

func TestExtremeKeysAreRefusedOrBounded(t *testing.T) {
	extremes := []func(*Settings){
		func(s *Settings) { s.Width = 1 },
		func(s *Settings) { s.Width, s.Height = 1e5, 1 },
		func(s *Settings) { s.Depth = minDepth },
		func(s *Settings) { s.Depth = 1e-200 },
		func(s *Settings) { s.Depth = 1e5 },
		func(s *Settings) { s.Mobility.MinSpeed, s.Mobility.MaxSpeed = 1000, 1000 },
		func(s *Settings) { s.Mobility.MinSpeed, s.Mobility.MaxSpeed = 5e-324, 5e-324 },
		func(s *Settings) { s.Mobility.MinSpeed, s.Mobility.Start = 0, "uniform" },
		func(s *Settings) { s.Mobility.Pause = maxDuration },
		func(s *Settings) { s.Mobility.Pause = 1 },
		func(s *Settings) { s.Mobility.Alpha, s.Mobility.BlocksX, s.Mobility.GroupRadius = 1, 1, 1e5 },
		func(s *Settings) {
			s.Mobility.SpeedDeviation, s.Mobility.BlocksY, s.Mobility.GroupRadius = 1, 10000, 0.001
		},
	}
	for _, model := range append([]string{"random-walk"}, movingModels...) {
		for i, first := range extremes {
			for _, second := range extremes[:i+1] {
				s := settings(func(s *Settings) {
					s.Mobility.Model, s.Nodes, s.Duration = model, 5, 5*time.Second
					first(s)
					second(s)
				})
				if s.Validate() != nil || s.legsOfNode() > 5000 {
					continue
				}
				in := draw(t, s, 0)
				checkInField(t, s, in)
				if float64(len(in.walker.legs)) > 2*5*s.legsOfNode()+20 {
					t.Errorf("%d legs, where %g a node were reckoned, under %+v", len(in.walker.legs), s.legsOfNode(), s)
				}
			}
		}
	}
}

// The bits must be the same on every CPU, and in every release, short of a named correction.
func TestModelsArePinned(t *testing.T) {
	hash := fnv.New64()
	forEachModel(t, func(t *testing.T, s *Settings) {
		s.Nodes, s.Mobility.Pause, s.Traffic.Pattern = 11, time.Second, toSink
		in := draw(t, s, 0)
		fmt.Fprint(hash, in.Tracks, in.MeanSpeed, in.Flows[0].Source)
	})
	if got := hash.Sum64(); got != 0xb492026ec21fc98e {
		t.Errorf("the fingerprint is %#x", got)
	}
}

func TestWaypointsInACube(t *testing.T) {
	const meanLeg = 661.707 // Robbins's constant, in a cube of 1000
	s := settings(func(s *Settings) { s.Nodes, s.Depth, s.Mobility.Pause = 20000, 1000, time.Minute })
	near(t, "MeanSpeed", draw(t, s, 0).MeanSpeed, meanLeg/(meanLeg*math.Log(10)/9+60), 0.03)
}

func TestStaticNodesAndTheGridFillTheDepth(t *testing.T) {
	s := settings(func(s *Settings) { s.Mobility.Model, s.Nodes, s.Depth = "static", 2000, 80 })
	var heights sample
	for _, track := range draw(t, s, 0).Tracks {
		heights.add(track[0].Z)
	}
	heights.expect(t, "the mean height", 40)
	near(t, "its deviation", heights.deviation(), 80/math.Sqrt(12), 1)

	s.Mobility.Model, s.Nodes, s.Width, s.Height, s.Depth = onGrid, 24, 300, 200, 100
	for node, track := range draw(t, s, 0).Tracks {
		if want := (Leg{X: float64(node % 4 * 100), Y: float64(node / 4 % 3 * 100), Z: float64(node / 12 * 100)}); track[0] != want {
			t.Errorf("node %d is at %v, want %v", node, track, want)
		}
	}
}

func TestAGroundStationLeavesTheOthersAsTheyWere(t *testing.T) {
	forEachModel(t, func(t *testing.T, s *Settings) {
		s.Duration = time.Minute
		without := draw(t, s, 0)
		for place, want := range map[string]Leg{"centre": {X: 500, Y: 300}, "edge": {Y: 300}, "corner": {}} {
			s.Mobility.GroundStation = place
			if in := draw(t, s, 0); !slices.Equal(in.Tracks[0], []Leg{want}) || !reflect.DeepEqual(in.Tracks[1:], without.Tracks[1:]) {
				t.Errorf("at the %s, node 0 has %v, or the others differ", place, in.Tracks[0])
			}
		}
	})
}
