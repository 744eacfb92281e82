package gpsr

import (
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel/scenario"
)

// Node 3 lies behind the source, so only a lie can bring it the packets.
func TestFalsePositionDrawsPacketsOffTheirWay(t *testing.T) {
	for _, piggyback := range []bool{true, false} {
		for _, lure := range []bool{false, true} {
			s := simtest.New(t, Definition, point{0, 0}, point{200, 0}, point{400, 0}, point{-150, 0}).Set("piggyback", piggyback)
			run := s.Attack(3, scenario.Attack{Drop: 1, Lure: lure}).Flow(0, 2, 5, 15, 1).Run(16)
			run.WantRoute(t, 0, 5, 0, 1, 2) // it has yet to learn where to claim to be
			if lure {
				run.WantRoute(t, 0, 8, 0, 3)
			}
			if lure && run.DropAttack < 7 || !lure && run.Delivered != 10 {
				t.Errorf("piggyback=%t lure=%t: %d delivered, and %d dropped by the attacker", piggyback, lure, run.Delivered, run.DropAttack)
			}
		}
	}
}
