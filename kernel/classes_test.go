package kernel_test

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/protocols/aodv"
	"manetsweep/protocols/oracle"
)

func smallField(nodes int) kernel.Config {
	c := kernel.DefaultConfig()
	c.Nodes, c.Duration, c.Width, c.Height = nodes, 30*time.Second, 700, 700
	c.Batteries.InitialMin, c.Batteries.InitialMax = 50, 100
	return c
}

func instanceOf(t *testing.T, c kernel.Config, replication int) *scenario.Instance {
	t.Helper()
	if err := c.Validate(); err != nil {
		t.Fatal(err)
	}
	in := new(scenario.Instance)
	in.Draw(&c.Settings, 1, replication)
	return in
}

func membersOf(in *scenario.Instance, class uint8) (nodes []int) {
	for node, own := range in.Class {
		if own == class {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func TestClassesThatDifferInNothingChangeNothing(t *testing.T) {
	digest := func(c kernel.Config) uint64 {
		sim, err := kernel.New(c, aodv.Definition, nil)
		if err != nil {
			t.Fatal(err)
		}
		return sim.Run(1, 0).Digest
	}
	c := smallField(16)
	c.AddNodes("more", 4)
	c.TakeShare("some", 0.5)
	empty := c.TakeShare("none", 0)
	empty.Attack.Drop, empty.LeaveAt, empty.Energy.Idle = 1, 10, 1
	if digest(c) != digest(smallField(20)) {
		t.Error("the digest differs from that of as many ordinary nodes")
	}
}

func TestSharesAreNestedAndMoveNoOtherDraw(t *testing.T) {
	for replication := range 20 {
		plain := instanceOf(t, smallField(40), replication)
		var smaller []int
		for _, share := range []float64{0.05, 0.3, 0.5, 0.85} {
			c := smallField(40)
			c.TakeShare("bad", share).Attack.Drop = 1
			in := instanceOf(t, c, replication)
			bad := membersOf(in, 1)
			if len(bad) != int(math.Round(40*share)) || slices.ContainsFunc(smaller, func(n int) bool { return in.Class[n] == 0 }) {
				t.Fatalf("the share %g has %v, and a smaller one %v", share, bad, smaller)
			}
			smaller = bad
			if !reflect.DeepEqual(in.Tracks, plain.Tracks) || !slices.Equal(in.Joules, plain.Joules) {
				t.Fatalf("the share %g changes the movement or the batteries", share)
			}
			pairs := map[[2]int]bool{}
			for i, f := range in.Flows {
				before := plain.Flows[i]
				mustMove := in.Class[before.Source]+in.Class[before.Destination] > 0
				if mustMove && share <= 0.5 || !mustMove && !reflect.DeepEqual(f, before) {
					t.Fatalf("the share %g changes flow %d needlessly", share, i)
				}
				if in.Class[f.Source]+in.Class[f.Destination] > 0 || f.Source == f.Destination || pairs[[2]int{f.Source, f.Destination}] {
					t.Fatalf("at the share %g, flow %d goes from %d to %d", share, i, f.Source, f.Destination)
				}
				pairs[[2]int{f.Source, f.Destination}] = true
			}
		}
	}
}

func TestFlowsFromAndToClassesThatComeAndGo(t *testing.T) {
	c := smallField(20)
	c.Traffic.From, c.Traffic.To = "sensor", "unit" // five by two, for the ten flows
	c.TakeShare("sensor", 0.25).LeaveAt = 25
	c.AddNodes("unit", 2).EnterAt = 15
	in, pairs := instanceOf(t, c, 0), map[[2]int]bool{}
	for i, f := range in.Flows {
		pairs[[2]int{f.Source, f.Destination}] = true
		on := scenario.Spell{Start: in.BeginSpell(i, 0), Stop: f.Spells[0].Stop}
		if in.Class[f.Source] != 1 || f.Destination < 20 || on.Start < 15*time.Second || on.Start >= 15*time.Second+f.Interval || on.Stop != 25*time.Second {
			t.Errorf("a flow goes from %d to %d during %v", f.Source, f.Destination, on)
		}
	}
	if len(pairs) != 10 {
		t.Errorf("ten flows have %d pairs", len(pairs))
	}
}

func TestAddedNodesLieOnTheFieldOfATrace(t *testing.T) {
	c := smallField(2)
	c.Traffic.Flows, c.Depth = 2, 50
	c.Mobility.Model, c.Mobility.Given = "file", &scenario.Movement{
		Tracks:   [][]scenario.Leg{{{X: 500_000, Y: -700}}, {{X: 500_700}}},
		Presence: [][]scenario.Spell{{{Stop: 20 * time.Second}}, {{Start: time.Second, Stop: kernel.Forever}}},
	}
	c.AddNodes("empty", 0) // it needs no movement
	c.AddNodes("drone", 1).Mobility.Model = "grid"
	in := instanceOf(t, c, 0)
	if want := (scenario.Leg{X: 500_350, Y: -350, Z: 25}); in.Tracks[2][0] != want || c.Flat() {
		t.Errorf("the added node is at %+v, want %+v", in.Tracks[2][0], want)
	}
	if in.Present(0, 25*time.Second) || !in.Present(2, 0) || !in.Present(2, 25*time.Second) {
		t.Errorf("the presence is %v", in.Presence)
	}
}

func TestAClassHasItsOwnDrainAndPresence(t *testing.T) {
	scene := simtest.New(t, oracle.Definition, simtest.Chain(4)...).Battery(2, 3)
	scene.Class(2, func(c *scenario.Class) { c.Energy.Idle = 0.5 })
	scene.Class(3, func(c *scenario.Class) { c.Energy.Idle, c.EnterAt, c.LeaveAt = 0.25, 2, 6 })
	nodes := scene.Run(10).Nodes
	if nodes[0].EnergyUsed != 0 || math.Abs(nodes[2].Death-6) > 1e-6 || nodes[3].EnergyUsed != 1 || nodes[3].Present != 4 {
		t.Errorf("the nodes are %+v", nodes)
	}
	if nodes[0].Class != "" || nodes[2].Class != "n2" {
		t.Errorf("the classes are %q and %q", nodes[0].Class, nodes[2].Class)
	}
}

func TestAddedNodesDoNotTakeTheFilesOfTheOrdinaryOnes(t *testing.T) {
	config := kernel.DefaultConfig()
	m := &config.Mobility
	m.File, m.NodeFiles, m.Columns, m.TimeUnit = "cars.csv", "car-*.gpx", "id=1", 0.04
	own := config.AddNodes("unit", 1).Mobility
	if own.File != "" || own.NodeFiles != "" || own.Columns != "" || own.TimeUnit != 0 {
		t.Errorf("the class's movement is %+v", own)
	}
}
