package dsdv

import (
	"math/rand/v2"
	"testing"
	"time"

	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// exposed builds a simulator whose tables can be read.
func exposed(t *testing.T, config kernel.Config, change func(*Params)) (sim *kernel.Simulator, r *router) {
	t.Helper()
	definition := kernel.Define("dsdv", "", func(net *kernel.Net, params *Params) kernel.Protocol {
		change(params)
		r = newRouter(net, params)
		return r
	})
	sim, err := kernel.New(config, definition, nil)
	if err != nil {
		t.Fatal(err)
	}
	return sim, r
}

// loopFrom reports whether next hops lead in a circle from a node, for any destination.
func (r *router) loopFrom(start kernel.Node) bool {
	if !r.net.Present(start) {
		return false
	}
	for _, first := range r.nodes[start].routes {
		for n, hops := start, 0; n != first.dst && r.net.Present(n); hops++ {
			t := r.nodes[n].table
			row := t.find(first.dst)
			if row == absent || t.routes[row].broken() {
				break
			}
			n = t.routes[row].next
			if hops > len(r.nodes) {
				return true
			}
		}
	}
	return false
}

// comeAndGo has nodes leave for a while, and turn up anywhere.
func comeAndGo(c *kernel.Config, random *rand.Rand) {
	c.Mobility.Model, c.Mobility.Given = "file", &scenario.Movement{}
	for range c.Nodes {
		var legs []scenario.Leg
		var spells []scenario.Spell
		for at := time.Duration(0); at < c.Duration; at += time.Duration(1 + random.Int64N(70e9)) {
			legs = append(legs, scenario.Leg{Start: at, X: 800 * random.Float64(), Y: 300 * random.Float64()})
			spells = append(spells, scenario.Spell{Start: at, Stop: at + time.Duration(1+random.Int64N(120e9))})
			at = spells[len(spells)-1].Stop
		}
		c.Mobility.Given.Tracks, c.Mobility.Given.Presence = append(c.Mobility.Given.Tracks, legs), append(c.Mobility.Given.Presence, spells)
	}
}

// loops runs a random, restless network, and looks for a loop after every update that a node has read.
func loops(t *testing.T, seed uint64, quirks bool) (found bool) {
	random := rand.New(rand.NewPCG(seed, 0))
	c := kernel.DefaultConfig()
	c.Nodes, c.Width, c.Height, c.Duration, c.NS2Quirks = 8+random.IntN(12), 1200, 500, 300*time.Second, quirks
	c.Mobility.MaxSpeed, c.Traffic.Rate, c.MAC.Standard = 5+45*random.Float64(), 0.5, []string{"ns-2", "ideal"}[random.IntN(2)]
	if seed%2 == 1 {
		comeAndGo(&c, random)
	}
	sim, r := exposed(t, c, func(p *Params) {
		p.LinkFeedback, p.SequenceTrigger = random.IntN(2) == 0, random.IntN(2) == 0
		p.NeighbourPeriods, p.BreakRepeats = 1+random.IntN(3), 1+random.IntN(3)
		p.UpdateSize = []int{56, 1500}[random.IntN(2)]
	})
	reader := kernel.Broadcast
	sim.Trace(func(e kernel.Event) {
		found = found || reader != kernel.Broadcast && r.loopFrom(reader)
		reader = kernel.Broadcast
		if e.Action == "receive" && e.Kind != "data" {
			reader = e.Node
		}
	})
	sim.Run(int64(seed), 0)
	return found
}

func TestNoLoopsWithoutQuirks(t *testing.T) {
	for seed := range uint64(40) {
		if loops(t, seed, false) {
			t.Errorf("seed %d has a loop", seed)
		}
	}
}

func TestStaleRouteMakesLoopsUnderQuirks(t *testing.T) {
	for seed := range uint64(40) {
		if loops(t, seed, true) {
			return
		}
	}
	t.Error("no loop was found")
}

func TestTableFindsWhatItHolds(t *testing.T) {
	const nodes = 20000
	table, order := (&tablePool{nodes: nodes}).take(), rand.New(rand.NewPCG(1, 0)).Perm(nodes)
	table.add(kernel.Node(order[0]), 0, history{})
	for row := 1; row < 5000; row++ {
		dst := order[row]
		a := newAdvert(kernel.Node(dst), 4, 1)
		if len(table.dropKnown([]int64{int64(a)}, nil)) == 0 || table.find(a.dst()) != absent {
			t.Fatalf("node %d is known before it is added", dst)
		}
		table.set(table.add(a.dst(), 1, history{}), 0, a)
		if earlier := row / 2; table.find(kernel.Node(order[earlier])) != earlier {
			t.Fatalf("row %d is lost among %d", earlier, row+1)
		}
	}
}
