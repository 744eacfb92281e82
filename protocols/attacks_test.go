package protocols_test

import (
	"math"
	"slices"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/protocols"
	"manetsweep/protocols/oracle"
)

// inTheMiddle is a chain of five nodes, 0 3 2 4 1, with a flow from end to end.
func inTheMiddle(t *testing.T, protocol kernel.Definition, attack scenario.Attack) *simtest.Run {
	scene := simtest.New(t, protocol, simtest.Point{0, 0}, simtest.Point{600, 0}, simtest.Point{300, 0}, simtest.Point{150, 0}, simtest.Point{450, 0})
	return scene.Attack(2, attack).Flow(0, 1, 70, 80, 2).Run(120)
}

func TestAttackerInAChain(t *testing.T) {
	hasNothingToRelay := []string{"oracle", "static", "gpsr", "policy"}
	for _, protocol := range protocols.Builtin() {
		t.Run(protocol.Name(), func(t *testing.T) {
			honest := inTheMiddle(t, protocol, scenario.Attack{})
			if honest.Delivered < 15 || honest.DropAttack != 0 {
				t.Fatalf("with no attack, %d of 20 packets arrived and %d were dropped by an attacker", honest.Delivered, honest.DropAttack)
			}

			hole := inTheMiddle(t, protocol, scenario.Attack{Drop: 1})
			if hole.Delivered != 0 || hole.DropAttack < 15 || hole.Nodes[2].Forwarded != 0 {
				t.Errorf("a black hole let %d packets through, forwarded %d and dropped %d", hole.Delivered, hole.Nodes[2].Forwarded, hole.DropAttack)
			}

			selfish, want := inTheMiddle(t, protocol, scenario.Attack{Selfish: true}), int64(0)
			if slices.Contains(hasNothingToRelay, protocol.Name()) {
				want = honest.Delivered
			}
			if selfish.Delivered != want || selfish.DropAttack != 0 {
				t.Errorf("across a selfish node, %d packets arrived, want %d; it dropped %d", selfish.Delivered, want, selfish.DropAttack)
			}
			own := selfish.Events.By(2).Where(func(e kernel.Event) bool { return e.Action == "send" && e.Kind != "data" })
			if relayed := own.Where(func(e kernel.Event) bool { return e.Src != 2 }); len(relayed) > 0 {
				t.Errorf("the selfish node relayed %+v", relayed[0])
			}
		})
	}
}

func TestGreyHoleDropsItsShare(t *testing.T) {
	const packets, chance = 2000, 0.3
	scene := simtest.New(t, oracle.Definition, simtest.Point{0, 0}, simtest.Point{400, 0}, simtest.Point{200, 0})
	run := scene.Attack(2, scenario.Attack{Drop: chance}).Flow(0, 1, 1, 101, 20).Run(102)
	deviation := math.Sqrt(packets * chance * (1 - chance))
	if math.Abs(float64(run.DropAttack)-packets*chance) > 4*deviation || run.Delivered+run.DropAttack != packets {
		t.Errorf("of %d packets, %d were dropped and %d arrived", packets, run.DropAttack, run.Delivered)
	}
}

// gossip stands for an outside protocol that knows nothing of attacks. Node 0 starts a rumour, which each
// node tells again in a message of its own. Data goes to node 3, and node 2 relays what it overhears.
type gossip struct {
	net    *kernel.Net
	rumour *kernel.Message
	heard  [4]bool
}

func (g *gossip) Reset() { g.heard = [4]bool{} }

func (g *gossip) tell(n kernel.Node, _ *kernel.Packet) {
	if !g.heard[n] {
		g.heard[n] = true
		g.net.SendAfter(n, kernel.Broadcast, g.rumour.New(n, kernel.Broadcast, 40), simtest.Seconds(0.1*float64(n+1)))
	}
}

func (g *gossip) Originate(n kernel.Node, p *kernel.Packet) {
	g.tell(n, nil)
	p.Overhearable = true
	g.net.Send(n, 3, p)
}

func (g *gossip) Overhear(listeners []kernel.Node, p *kernel.Packet) {
	if p.From == 0 && slices.Contains(listeners, 2) {
		g.net.SendAfter(2, 1, g.net.Copy(2, p), simtest.Seconds(0.01))
	}
}

func (g *gossip) Forward(_ kernel.Node, p *kernel.Packet)    { g.net.Drop(p, kernel.NoRoute) }
func (g *gossip) LinkFailed(_ kernel.Node, p *kernel.Packet) { g.net.Drop(p, kernel.LinkBroken) }

func TestAttacksUnderAnOutsideProtocol(t *testing.T) {
	definition := kernel.Define("gossip", "", func(net *kernel.Net, _ *struct{}) kernel.Protocol {
		g := &gossip{net: net}
		g.rumour = net.NewMessage("RUMOUR", g.tell)
		return g
	})
	for _, attack := range []scenario.Attack{{}, {Selfish: true}, {Drop: 1}} {
		scene := simtest.New(t, definition, simtest.Point{0, 0}, simtest.Point{400, 0}, simtest.Point{200, 0}, simtest.Point{-100, 0})
		run := scene.Attack(2, attack).Flow(0, 1, 1, 6, 1).Run(10)
		if heard := len(run.Sends("RUMOUR").By(1)) > 0; heard == attack.Selfish {
			t.Errorf("%+v: the far node has heard the rumour: %t", attack, heard)
		}
		dropped := int64(len(run.Events.Did("drop", "data").By(2)))
		if want := int64(5 * attack.Drop); dropped != want || run.Delivered != 5-want {
			t.Errorf("%+v: %d packets arrived, and the attacker dropped %d", attack, run.Delivered, dropped)
		}
	}
}
