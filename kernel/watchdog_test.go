package kernel_test

import (
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

// In a crowd, every node sets a timer for each of the others, and then again.
func TestABusyInstantIsNoLoop(t *testing.T) {
	const nodes, rounds = 500, 12
	calls := 0
	crowd := scripted(func(d *direct) {
		var again kernel.Timer
		again = d.net.NewTimer(func(n kernel.Node, round int64) {
			calls++
			if round < rounds {
				again.After(n, time.Microsecond, round+1)
			}
		})
		d.start = func() {
			for i := range nodes * nodes {
				again.After(kernel.Node(i%nodes), time.Millisecond, 1)
			}
		}
	})
	simtest.New(t, crowd, simtest.Chain(nodes)...).Run(1)
	equal(t, "calls", calls, nodes*nodes*rounds)
}
