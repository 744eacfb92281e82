package kernel_test

import (
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

func TestOnlyPacketsThatTheirSourceSentAreAdmitted(t *testing.T) {
	// Of each three packets the first is sent, the second is lost at its source, and the third waits.
	picky := func(admission bool) *simtest.Scene {
		return simtest.New(t, scripted(func(d *direct) {
			if admission {
				d.net.UseAdmissionControl()
			}
			packets := 0
			d.originate = func(n kernel.Node, p *kernel.Packet) {
				packets++
				switch packets % 3 {
				case 1:
					d.Forward(n, p)
				case 2:
					d.net.Drop(p, kernel.TimedOut)
				}
			}
		}), simtest.Chain(2)...).Flow(0, 1, 1, 10, 1)
	}
	fates := func(r *simtest.Run) [5]int64 {
		return [5]int64{r.Sent, r.Delivered, r.DropLink, r.DropTimeout, r.InFlight}
	}
	equal(t, "without admission control", fates(picky(false).Run(12)), [5]int64{9, 3, 0, 3, 3})
	equal(t, "with it", fates(picky(true).Run(12)), [5]int64{3, 3, 0, 0, 0})
	equal(t, "with a first hop that fails", fates(picky(true).Jump(1, 5, simtest.Point{9000, 0}).Run(12)), [5]int64{3, 2, 1, 0, 0})
}
