package olsr_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/olsr"
)

// A graph is a scene in which OLSR's packets cross only the links that are listed.
type graph struct {
	*simtest.Scene
	*olsr.Router
	net   *kernel.Net
	hooks olsr.Hooks
	arcs  []arc
	mprs  map[kernel.Node][]kernel.Node // in each node's latest HELLO
}

type arc struct {
	from, to    kernel.Node
	start, stop float64
}

// draw takes links such as "0-1", "1>2" for one way only, "2-3@5" from 5 s on, and "2-3@5:9" until 9 s.
func draw(t *testing.T, ns3 bool, links string) *graph {
	g, nodes := &graph{mprs: map[kernel.Node][]kernel.Node{}}, 0
	for _, text := range strings.Fields(links) {
		a, way := arc{stop: math.Inf(1)}, '-'
		if read, _ := fmt.Sscanf(text, "%d%c%d@%g:%g", &a.from, &way, &a.to, &a.start, &a.stop); read < 3 {
			t.Fatalf("%s is no link", text)
		}
		g.arcs = append(g.arcs, a)
		if way == '-' {
			g.arcs = append(g.arcs, arc{a.to, a.from, a.start, a.stop})
		}
		nodes = max(nodes, int(a.from)+1, int(a.to)+1)
	}
	g.hooks.ChooseMPRs = g.noteMPRs
	g.Scene = simtest.New(t, kernel.Define("graph", "", g.build), make([]simtest.Point, nodes)...)
	g.Config.NS3Quirks, g.Config.MAC.Standard = ns3, "ideal"
	return g
}

func (g *graph) build(net *kernel.Net, params *olsr.Params) kernel.Protocol {
	g.net, g.Router = net, olsr.New(net, *params, g.hooks)
	return g
}

func (g *graph) AdmitMessage(n kernel.Node, p *kernel.Packet) bool {
	now := g.net.Now().Seconds()
	return slices.ContainsFunc(g.arcs, func(a arc) bool { return a.from == p.From && a.to == n && a.start <= now && now < a.stop })
}

func (g *graph) noteMPRs(n kernel.Node, neighbours []olsr.Neighbour) {
	g.mprs[n] = nil
	for _, neighbour := range neighbours {
		if neighbour.MPR {
			g.mprs[n] = append(g.mprs[n], neighbour.Node)
		}
	}
	slices.Sort(g.mprs[n])
}

func (g *graph) wantMPRs(t *testing.T, want ...kernel.Node) {
	t.Helper()
	g.Run(20)
	if !slices.Equal(g.mprs[0], want) {
		t.Errorf("with ns3_quirks %t node 0 chose %v, want %v", g.Config.NS3Quirks, g.mprs[0], want)
	}
}

func withAndWithoutQuirks(t *testing.T, test func(t *testing.T, ns3 bool)) {
	for _, ns3 := range []bool{false, true} {
		t.Run(fmt.Sprint("ns3_quirks=", ns3), func(t *testing.T) { test(t, ns3) })
	}
}

// either returns what is expected by the RFC, or under ns3_quirks.
func either[T any](ns3 bool, rfc, quirky T) T {
	if ns3 {
		return quirky
	}
	return rfc
}

// control selects OLSR's packets.
func control(run *simtest.Run) simtest.Events {
	return run.Events.Where(func(e kernel.Event) bool { return e.Action == "send" && e.Kind != "data" })
}

func withTCs(run *simtest.Run) simtest.Events {
	return control(run).Where(func(e kernel.Event) bool { return e.Kind != "HELLO" })
}

func lastOf(events simtest.Events) kernel.Event { return events[len(events)-1] }
