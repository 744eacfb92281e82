package toolkit

import (
	"testing"
	"time"

	"manetsweep/kernel"
)

func TestHellosComeAtRandomGapsUnlessPostponed(t *testing.T) {
	var times [3][]time.Duration
	scene(t, func(net *kernel.Net) script {
		hellos := NewHellos(net, time.Second, func(n kernel.Node) { times[n] = append(times[n], net.Now()) })
		return script{reset: hellos.StartAll, originate: func(n kernel.Node, p *kernel.Packet) {
			hellos.Postpone(n)
			net.Drop(p, kernel.NoRoute)
		}}
	}).Flow(0, 2, 10, 20, 2).Run(30)
	for n, at := range times {
		if len(at) < 15 || at[0] >= time.Second || at[1]-at[0] == at[2]-at[1] {
			t.Fatalf("node %d said hello at %v", n, at)
		}
		for i := 1; i < len(at); i++ {
			gap := (at[i] - at[i-1]).Seconds()
			postponed := n == 0 && at[i-1] <= 10*time.Second && at[i] > 10*time.Second
			if postponed != (gap > 10) || !postponed && (gap < 0.75 || gap > 1.25) {
				t.Errorf("node %d was silent for %g s until %v", n, gap, at[i])
			}
		}
	}
}
