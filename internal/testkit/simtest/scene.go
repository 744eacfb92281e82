// Package simtest scripts small networks for tests: draw the nodes, say what moves, sends or dies,
// run it, and ask which way the packets went and which messages were sent. Times are in seconds.
package simtest

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// A Scene is a scripted network. The radio's range is 250 m unless Config is changed.
type Scene struct {
	Config kernel.Config
	Seed   int64

	t        testing.TB
	protocol kernel.Definition
	params   any
	tracks   [][]scenario.Leg
	presence [][]scenario.Spell
	joules   []float64
	flows    []scenario.Flow
	classes  map[kernel.Node]func(*scenario.Class)
}

// A Point is a place, in metres.
type Point = [2]float64

// Seconds converts a time.
func Seconds(s float64) time.Duration { return time.Duration(math.Round(s * 1e9)) }

// New starts a scene with nodes at rest, numbered in the order given, with unlimited batteries.
func New(t testing.TB, protocol kernel.Definition, places ...Point) *Scene {
	s := &Scene{Config: kernel.DefaultConfig(), Seed: 1, t: t, protocol: protocol, params: protocol.Params()}
	for _, place := range places {
		s.tracks = append(s.tracks, []scenario.Leg{{X: place[0], Y: place[1]}})
		s.joules = append(s.joules, math.Inf(1))
	}
	return s
}

// Chain returns places in a row, 200 m apart, so that each reaches only its two neighbours.
func Chain(nodes int) []Point {
	places := make([]Point, nodes)
	for i := range places {
		places[i][0] = 200 * float64(i)
	}
	return places
}

// Set changes one of the protocol's keys. The value is a bool, an int, a float64 or a string.
func (s *Scene) Set(key string, value any) *Scene {
	s.t.Helper()
	declared, err := keys.Of(s.params)
	i := slices.IndexFunc(declared, func(k keys.Key) bool { return k.Name == key })
	if i < 0 {
		s.t.Fatalf("%s has no key %s (%v)", s.protocol.Name(), key, err)
	}
	if whole, ok := value.(int); ok && declared[i].Kind == keys.Float {
		value = float64(whole)
	}
	declared[i].Set(s.params, value)
	return s
}

// Quirks sets ns2_quirks.
func (s *Scene) Quirks(on bool) *Scene {
	s.Config.NS2Quirks = on
	return s
}

// Move gives a node a velocity from some time on. A node's moves must be scripted in order.
func (s *Scene) Move(n kernel.Node, at, vx, vy float64) *Scene {
	last := s.tracks[n][len(s.tracks[n])-1]
	passed := (Seconds(at) - last.Start).Seconds()
	return s.addLeg(n, scenario.Leg{Start: Seconds(at), X: last.X + float64(last.VX*passed), Y: last.Y + float64(last.VY*passed), Z: last.Z + float64(last.VZ*passed), VX: vx, VY: vy})
}

// Jump puts a node at rest somewhere else.
func (s *Scene) Jump(n kernel.Node, at float64, to Point) *Scene {
	return s.addLeg(n, scenario.Leg{Start: Seconds(at), X: to[0], Y: to[1]})
}

func (s *Scene) addLeg(n kernel.Node, leg scenario.Leg) *Scene {
	track := s.tracks[n]
	if track[len(track)-1].Start == leg.Start {
		track = track[:len(track)-1]
	}
	s.tracks[n] = append(track, leg)
	return s
}

// Lift gives the latest of a node's moves, or its start, a height and a rate of climb.
func (s *Scene) Lift(n kernel.Node, z, vz float64) *Scene {
	last := &s.tracks[n][len(s.tracks[n])-1]
	last.Z, last.VZ = z, vz
	return s
}

// Away makes a node absent from one time until another. A node's absences must be scripted in order.
func (s *Scene) Away(n kernel.Node, from, until float64) *Scene {
	for len(s.presence) < len(s.tracks) {
		s.presence = append(s.presence, []scenario.Spell{{Stop: kernel.Forever}})
	}
	spells := s.presence[n]
	last := &spells[len(spells)-1]
	last.Stop = Seconds(from)
	if last.Start == last.Stop {
		spells = spells[:len(spells)-1]
	}
	if !math.IsInf(until, 1) {
		spells = append(spells, scenario.Spell{Start: Seconds(until), Stop: kernel.Forever})
	}
	s.presence[n] = spells
	return s
}

// Battery limits a node's energy.
func (s *Scene) Battery(n kernel.Node, joules float64) *Scene {
	s.joules[n] = joules
	return s
}

// Class puts node n in a class of its own, whose settings change may alter. The class of node 2 is "n2".
func (s *Scene) Class(n kernel.Node, change func(*scenario.Class)) *Scene {
	if s.classes == nil {
		s.classes = map[kernel.Node]func(*scenario.Class){}
	}
	s.classes[n] = change
	return s
}

// Attack makes node n an attacker.
func (s *Scene) Attack(n kernel.Node, attack scenario.Attack) *Scene {
	return s.Class(n, func(c *scenario.Class) { c.Attack = attack })
}

// addClasses leaves two nodes ordinary. Classes add their nodes after those, so each later node is given a class.
func (s *Scene) addClasses(config *kernel.Config) {
	const ordinary = 2
	if s.classes[0] != nil || s.classes[1] != nil {
		s.t.Fatal("nodes 0 and 1 are ordinary; give the node of a class a higher number")
	}
	config.Nodes = ordinary
	for n := ordinary; n < len(s.tracks); n++ {
		class := config.AddNodes(fmt.Sprint("n", n), 1)
		class.Mobility.Given = &scenario.Movement{Tracks: s.tracks[n : n+1]}
		if s.presence != nil {
			class.Mobility.Given.Presence = s.presence[n : n+1]
		}
		if change := s.classes[kernel.Node(n)]; change != nil {
			change(class)
		}
	}
}

// Flow adds evenly spaced 512-byte packets, rate a second, from start until before stop.
func (s *Scene) Flow(src, dst kernel.Node, start, stop, rate float64) *Scene {
	spell := scenario.Spell{Start: Seconds(start), Stop: kernel.Forever}
	if !math.IsInf(stop, 1) {
		spell.Stop = Seconds(stop)
	}
	s.flows = append(s.flows, scenario.Flow{
		Source: int(src), Destination: int(dst), Size: 512, Interval: Seconds(1 / rate), Spells: []scenario.Spell{spell},
	})
	return s
}

// Add adds any flow, such as one over TCP.
func (s *Scene) Add(flow scenario.Flow) *Scene {
	s.flows = append(s.flows, flow)
	return s
}

// Run simulates the scene, and fails the test if a packet is not accounted for.
func (s *Scene) Run(duration float64) *Run {
	s.t.Helper()
	config := s.Config
	config.Duration, config.Nodes = Seconds(duration), len(s.tracks)
	config.Mobility.Model, config.Mobility.Given = "file", &scenario.Movement{Tracks: s.tracks, Presence: s.presence}
	config.Traffic.Model, config.Traffic.Given = "file", append([]scenario.Flow{}, s.flows...)
	config.Batteries.Given = s.joules
	if s.classes != nil {
		s.addClasses(&config)
	}
	sim, err := kernel.New(config, s.protocol, s.params)
	if err != nil {
		s.t.Fatal(err)
	}
	run := &Run{}
	sim.Trace(func(e kernel.Event) { run.Events = append(run.Events, e) })
	run.Result = sim.Run(s.Seed, 0)
	CheckAccounts(s.t, run.Result)
	return run
}
