package protocols_test

import (
	"slices"
	"strings"
	"testing"

	"manetsweep/internal/testkit/scenarios"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/protocols"
)

// The protocols whose attackers lie in replies, and then OLSR. GPSR's lie needs another topology.
var lieAboutRoutes = []string{"aodv", "sqr-aodv", "sq-aodv", "rsqr", "aomdv", "aomr-lm", "zd-aomdv", "dsr", "mdr", "olsr"}

func eachLuring(t *testing.T, test func(t *testing.T, protocol kernel.Definition)) {
	for _, protocol := range protocols.Builtin() {
		if slices.Contains(lieAboutRoutes, protocol.Name()) {
			t.Run(protocol.Name(), func(t *testing.T) { test(t, protocol) })
		}
	}
}

// besideTheRoad has a flow of 200 packets from node 0 to node 1. The attacker, node 2, is on no way there.
//
//	0 - 3 - 4 - 5 - 6 - 1
//	    |
//	    2
func besideTheRoad(t *testing.T, protocol kernel.Definition, attack scenario.Attack) *simtest.Scene {
	places := []simtest.Point{{0, 0}, {1000, 0}, {200, 200}, {200, 0}, {400, 0}, {600, 0}, {800, 0}}
	return simtest.New(t, protocol, places...).Attack(2, attack).Flow(0, 1, 30, 130, 2)
}

func TestALureWinsARouteThatItWouldNotHaveHad(t *testing.T) {
	eachLuring(t, func(t *testing.T, protocol kernel.Definition) {
		silent := besideTheRoad(t, protocol, scenario.Attack{Drop: 1}).Run(135)
		if silent.Delivered < 190 || silent.DropAttack > 0 {
			t.Errorf("without the lure, %d packets arrived and the attacker dropped %d", silent.Delivered, silent.DropAttack)
		}
		for _, selfish := range []bool{false, true} {
			lured := besideTheRoad(t, protocol, scenario.Attack{Drop: 1, Lure: true, Selfish: selfish}).Run(135)
			lured.WantRoute(t, 0, 60, 0, 3, 2)
			if lured.DropAttack < 190 {
				t.Errorf("with the lure, %d packets arrived and the attacker dropped %d", lured.Delivered, lured.DropAttack)
			}
		}
	})
}

func TestRoutesRecoverOnceTheLureHasLeft(t *testing.T) {
	eachLuring(t, func(t *testing.T, protocol kernel.Definition) {
		run := besideTheRoad(t, protocol, scenario.Attack{Drop: 1, Lure: true}).Jump(2, 60, simtest.Point{5000, 5000}).Run(135)
		if got := delivered(run, 100, 130); got < 57 || run.DropAttack < 50 {
			t.Errorf("the attacker dropped %d packets, and %d of the last 60 arrived", run.DropAttack, got)
		}
	})
}

// The attacker, node 2, has a way on, but a longer one than node 0's.
//
//	0 - 3 - 4 - 1
//	|           |
//	2           8
//	  \       /
//	   5  6  7
func TestAGreyHoleThatLuresDeliversWhatItSpares(t *testing.T) {
	places := []simtest.Point{{0, 0}, {600, 0}, {0, 200}, {200, 0}, {400, 0}, {120, 360}, {300, 420}, {480, 360}, {600, 200}}
	eachLuring(t, func(t *testing.T, protocol kernel.Definition) {
		if protocol.Name() == "olsr" {
			t.Skip("the attacker's neighbours believe its links too, and send the data back")
		}
		scene := simtest.New(t, protocol, places...).Attack(2, scenario.Attack{Drop: 0.3, Lure: true})
		run := scene.Flow(0, 1, 30, 130, 2).Jump(3, 30.4, simtest.Point{5000, 5000}).Run(135)
		if run.DropAttack < 40 || run.DropAttack > 80 || run.Delivered+run.DropAttack < 190 {
			t.Errorf("of 200 packets, %d arrived and the attacker dropped %d", run.Delivered, run.DropAttack)
		}
	})
}

func TestTheOtherProtocolsRefuseTheLure(t *testing.T) {
	refusing := []string{"dsdv", "oracle", "static", "obsur", "mar", "lor-p", "lor-1", "lor-2"}
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		err := kernel.Check(scenarios.WithClasses(0, true), protocol, nil)
		if slices.Contains(refusing, protocol.Name()) && (err == nil || !strings.Contains(err.Error(), "the protocol "+protocol.Name())) {
			t.Errorf("got %v", err)
		}
	})
}
