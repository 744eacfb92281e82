package gpsr

import (
	"fmt"
	"strings"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

func variant[Note any](hooks func(*kernel.Net) Hooks[Note]) kernel.Definition {
	return kernel.Define("variant", "", func(net *kernel.Net, params *Params) kernel.Protocol {
		return New(net, *params, hooks(net))
	})
}

// fork has two ways from node 0 to node 3. Node 1 is nearer to node 3, and node 2 has more energy.
var fork = []point{{0, 0}, {220, 0}, {180, 80}, {400, 0}}

func TestVariantChoosesByWhatBeaconsCarry(t *testing.T) {
	fullest := variant(func(net *kernel.Net) Hooks[float64] {
		joules := kernel.NewHeader[float64](net)
		return Hooks[float64]{
			FillBeacon: func(n kernel.Node, p *kernel.Packet) {
				*joules.Of(p) = net.Energy(n)
				p.Size += 4
			},
			HearBeacon: func(_ kernel.Node, p *kernel.Packet, note *float64) { *note = *joules.Of(p) },
			NextHop: func(n kernel.Node, _ *kernel.Packet, choice *Choice[float64]) kernel.Node {
				if n != 0 {
					return choice.Greedy
				}
				best := choice.Neighbours[0]
				for _, near := range choice.Neighbours {
					if *near.Note > *best.Note {
						best = near
					}
				}
				if choice.Greedy != 1 || choice.Target.X != 400 || best.Position.Y != 80 || best.Heard > net.Now() || best.Heard < net.Now()/2 {
					t.Errorf("at %v the choice is %+v", net.Now(), choice)
				}
				return best.Node
			},
		}
	})
	run := simtest.New(t, fullest, fork...).Battery(1, 100).Battery(2, 200).Flow(0, 3, 5, 6, 1).Run(7)
	run.WantRoute(t, 0, 5, 0, 2, 3)
	beacon, data := run.Sends("BEACON")[0], run.Sends("data")[1]
	if beacon.Size != 32+4 || data.Size != 532+24+4 {
		t.Errorf("a beacon has %d B, and data %d on its second hop", beacon.Size, data.Size)
	}
}

func TestDeadEndStartsAWalk(t *testing.T) {
	var asked []kernel.Node
	watching := variant(func(*kernel.Net) Hooks[struct{}] {
		return Hooks[struct{}]{NextHop: func(n kernel.Node, _ *kernel.Packet, choice *Choice[struct{}]) kernel.Node {
			asked = append(asked, n)
			return choice.Greedy
		}}
	})
	simtest.New(t, watching, void...).Flow(0, 5, 5, 6, 1).Run(7).WantRoute(t, 0, 5, 0, 1, 2, 5)
	if fmt.Sprint(asked) != "[0 2]" {
		t.Errorf("the hook was asked at %v, but node 1 is on the walk", asked)
	}
}

func TestNoteIsForgottenWithTheNeighbour(t *testing.T) {
	firstHearings := 0
	counting := variant(func(*kernel.Net) Hooks[bool] {
		return Hooks[bool]{HearBeacon: func(n kernel.Node, _ *kernel.Packet, known *bool) {
			if n == 0 && !*known {
				firstHearings++
			}
			*known = true
		}}
	})
	simtest.New(t, counting, simtest.Chain(2)...).Jump(1, 10, point{5000, 0}).Jump(1, 20, point{200, 0}).Run(30)
	if firstHearings != 2 {
		t.Errorf("the note was new %d times, want 2", firstHearings)
	}
}

func TestNextHopMustBeANeighbour(t *testing.T) {
	direct := variant(func(*kernel.Net) Hooks[struct{}] {
		return Hooks[struct{}]{NextHop: func(_ kernel.Node, p *kernel.Packet, _ *Choice[struct{}]) kernel.Node { return p.Dst }}
	})
	defer func() {
		message := fmt.Sprint(recover())
		if !strings.Contains(message, "node 3, which is no neighbour of node 0") {
			t.Errorf("the panic was %q", message)
		}
	}()
	simtest.New(t, direct, fork...).Flow(0, 3, 5, 6, 1).Run(7)
}
