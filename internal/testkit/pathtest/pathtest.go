// Package pathtest checks, on seeded random scenarios, what AOMDV and its variants promise of their
// paths. It stops each replication again and again, and reads every node's table.
package pathtest

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aomdv"
)

// A Protocol has AOMDV's tables.
type Protocol interface {
	kernel.Protocol
	Route(n, dst kernel.Node) (paths []aomdv.Path, sequence uint32)
}

type route struct {
	paths    []aomdv.Path
	sequence uint32
}

// A snapshot is every node's route to one destination, at one instant.
type snapshot struct {
	dst    kernel.Node
	routes []route
}

// explore calls look on snapshots of scenarios that are at rest or fast, idle or congested, with
// and without quirks. It returns at the first failure.
func explore[P any](t *testing.T, build func(*kernel.Net, *P) Protocol, look func(snapshot)) {
	t.Helper()
	for seed := range int64(24) {
		var protocol Protocol
		definition := kernel.Define("explored", "", func(net *kernel.Net, params *P) kernel.Protocol {
			protocol = build(net, params)
			return protocol
		})
		config := draw(seed)
		sim, err := kernel.New(config, definition, nil)
		if err != nil {
			t.Fatal(err)
		}
		sim.Start(seed, 0)
		for at := time.Second; at < config.Duration; at += 170 * time.Millisecond {
			sim.Advance(at)
			for dst := range kernel.Node(config.Nodes) {
				look(take(protocol, config.Nodes, dst))
				if t.Failed() {
					t.Fatalf("with seed %d, at %v, towards node %d", seed, at, dst)
				}
			}
		}
	}
}

func draw(seed int64) kernel.Config {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	c := kernel.DefaultConfig()
	c.Duration, c.NS2Quirks = 25*time.Second, seed%2 == 1
	c.Nodes, c.Width, c.Height = 20+random.IntN(25), float64(700+random.IntN(600)), float64(400+random.IntN(400))
	c.Mobility.MaxSpeed = []float64{0, 10, 50}[seed%3]
	c.Traffic.Flows, c.Traffic.Rate = 1+random.IntN(15), float64(1+random.IntN(15))
	c.Batteries.InitialMin, c.Batteries.InitialMax = 5, 50
	return c
}

func take(protocol Protocol, nodes int, dst kernel.Node) snapshot {
	s := snapshot{dst: dst, routes: make([]route, nodes)}
	for n := range s.routes {
		s.routes[n].paths, s.routes[n].sequence = protocol.Route(kernel.Node(n), dst)
	}
	return s
}

// loop returns a walk along next hops, by any of each node's paths, that comes back on itself; or nil.
func (s snapshot) loop() []kernel.Node {
	cleared := make([]bool, len(s.routes))
	var follow func(walk []kernel.Node, n kernel.Node) []kernel.Node
	follow = func(walk []kernel.Node, n kernel.Node) []kernel.Node {
		if cleared[n] {
			return nil
		}
		if slices.Contains(walk, n) {
			return append(walk, n)
		}
		for _, path := range s.routes[n].paths {
			if loop := follow(append(walk, n), path.Next); loop != nil {
				return loop
			}
		}
		cleared[n] = true
		return nil
	}
	room := make([]kernel.Node, 0, len(s.routes)+1)
	for n := range s.routes {
		if loop := follow(room, kernel.Node(n)); loop != nil {
			return loop
		}
	}
	return nil
}

// walks spells out node n's paths, both ends included, by taking at each node the path with the
// same last hop. It leaves out those that have broken or been renewed further on.
func (s snapshot) walks(n kernel.Node) (walks [][]kernel.Node) {
	for _, path := range s.routes[n].paths {
		walk := []kernel.Node{n, path.Next}
		for here := path.Next; here != s.dst; here = walk[len(walk)-1] {
			rt := s.routes[here]
			if rt.sequence != s.routes[n].sequence || len(walk) > len(s.routes) {
				break
			}
			i := slices.IndexFunc(rt.paths, func(p aomdv.Path) bool { return p.Last == path.Last })
			if i < 0 {
				break
			}
			walk = append(walk, rt.paths[i].Next)
		}
		if walk[len(walk)-1] == s.dst {
			walks = append(walks, walk)
		}
	}
	return walks
}

// overlap reports whether any two walks with the same ends share a relay, and whether they share a link.
func overlap(walks [][]kernel.Node) (relay, link bool) {
	for i, a := range walks {
		for _, b := range walks[:i] {
			for j, n := range a[:len(a)-1] {
				if k := slices.Index(b, n); k >= 0 {
					relay, link = relay || j > 0, link || a[j+1] == b[k+1]
				}
			}
		}
	}
	return relay, link
}

// Check fails the test if a route can loop, or two of a node's paths share a link, or a relay unless
// they may cross. It also fails if the scenarios had too few such paths to tell.
func Check[P any](t *testing.T, mayCross bool, build func(*kernel.Net, *P) Protocol) {
	t.Helper()
	var multiple, crossing int
	explore(t, build, func(s snapshot) {
		if loop := s.loop(); loop != nil {
			t.Errorf("next hops form the loop %v", loop)
		}
		for n, rt := range s.routes {
			if len(rt.paths) < 2 {
				continue
			}
			walks := s.walks(kernel.Node(n))
			relay, link := overlap(walks)
			if link || relay && !mayCross {
				t.Errorf("the paths %v overlap", walks)
			}
			if len(walks) > 1 {
				multiple++
			}
			if relay {
				crossing++
			}
		}
	})
	t.Logf("%d routes had several whole paths, which crossed in %d", multiple, crossing)
	if multiple < 1000 || mayCross && crossing == 0 {
		t.Error("that is too few to tell")
	}
}
