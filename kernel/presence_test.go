package kernel_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

var never = math.Inf(1)

func eachLayer(t *testing.T, test func(t *testing.T, standard string)) {
	for _, standard := range []string{"ns-2", "ideal", "802.11b"} {
		t.Run(standard, func(t *testing.T) { test(t, standard) })
	}
}

func TestAnAbsentNodeNeitherHearsSendsNorSpends(t *testing.T) {
	eachLayer(t, func(t *testing.T, standard string) {
		s := simtest.New(t, oneHop, simtest.Point{}, simtest.Point{100, 0}, simtest.Point{0, 100}).
			Flow(0, 1, 0.5, never, 1).Away(0, 2, 4.25).Away(1, 6, 9).Away(2, 0, never)
		s.Config.MAC.Standard, s.Config.SeriesInterval = standard, 3*time.Second
		run := s.Run(12)
		equal(t, "generated, delivered and lost", [3]int64{run.Generated, run.Delivered, run.DropLink}, [3]int64{10, 7, 3})
		equal(t, "the first packet after the return", run.Events.Did("generate", "data")[2].Time, 4.5)
		equal(t, "false breaks", run.FalseBreaks, 0)
		near(t, "reachable ratio", run.ReachableRatio, 0.7, 1e-12)
		equal(t, "events at node 1 while it is away", len(run.Events.By(1).Between(6.000001, 9)), 0)

		a, b, c := run.Nodes[0], run.Nodes[1], run.Nodes[2]
		equal(t, "times present", [3]float64{a.Present, b.Present, c.Present}, [3]float64{9.75, 9, 0})
		equal(t, "the energy of a node that never enters", c.EnergyUsed, 0)
		near(t, "the deviation of the other two", run.EnergyStddev, math.Abs(a.EnergyUsed-b.EnergyUsed)/2, 1e-12)
		equal(t, "nodes alive", run.NodesAlive, 3)
		var present []int64
		for _, sample := range run.Series {
			present = append(present, sample.NodesPresent)
		}
		equal(t, "nodes present", fmt.Sprint(present), "[1 1 2 2]")
	})
}

// A node leaves at every stage of an exchange, with packets in every place, and may be back at once.
func TestWhatANodeHoldsIsLostWhenItLeaves(t *testing.T) {
	burst := scripted(func(d *direct) {
		d.originate = func(n kernel.Node, p *kernel.Packet) {
			d.net.SendAfter(n, p.Dst, p, time.Duration(p.Flow()%2)*50*time.Millisecond)
		}
	})
	eachLayer(t, func(t *testing.T, standard string) {
		for step := range 900 {
			leaves, gap := 1.000001+float64(step/3)*23e-6, []float64{1e-9, 3e-4, 0.5}[step%3]
			s := simtest.New(t, burst, simtest.Chain(2)...).Away(0, leaves, leaves+gap)
			for range 6 {
				s.Flow(0, 1, 1, 1.5, 1)
			}
			s.Config.MAC.Standard, s.Config.MAC.NoARP = standard, step%2 == 0
			run := s.Flow(0, 1, 2, 2.5, 1).Run(3)
			late := run.Events.Did("deliver", "data").Between(leaves, 2)
			if run.InFlight > 0 || run.Sent != 7 || run.DropNodeAbsent < 3 || run.Flows[6].Delivered != 1 || len(late) > 0 ||
				run.Delivered+run.DropNodeAbsent+run.DropARP != 7 {
				t.Fatalf("away for %g s at %g s: %+v", gap, leaves, *run.Result)
			}
		}
	})
}

func TestAProtocolMayKeepThePacketsOfANodeThatLeft(t *testing.T) {
	hoarder := scripted(func(d *direct) {
		var kept []*kernel.Packet
		d.originate = func(n kernel.Node, p *kernel.Packet) {
			kept = append(kept, p)
			if d.net.Now() < 5*time.Second {
				return
			}
			for i, old := range kept {
				equal(t, "a kept packet's payload", old.Payload(), 512)
				d.net.Send(n, 1, d.net.Copy(n, old))
				if i%2 == 0 {
					d.net.Drop(old, kernel.TimedOut)
				} else {
					d.net.Send(n, 1, old)
				}
			}
			kept = kept[:0]
		}
	})
	s := simtest.New(t, hoarder, simtest.Chain(2)...).Flow(0, 1, 0, 6, 1).Away(0, 2.5, 3.5)
	s.Config.MAC.NoARP = true
	run := s.Run(8)
	equal(t, "sent, lost and delivered", [3]int64{run.Sent, run.DropNodeAbsent, run.Delivered}, [3]int64{5, 3, 2})
	equal(t, "when they were lost", run.Events.Did("drop", "data")[0].Time, 2.5)
}

func TestTimersOfAbsentNodes(t *testing.T) {
	var calls [2][]float64
	var changes []string
	ticking := scripted(func(d *direct) {
		hello := d.net.NewHello("HELLO", func(kernel.Node, *kernel.Packet) {})
		var relative, absolute kernel.Timer
		relative = d.net.NewTimer(func(n kernel.Node, _ int64) {
			calls[0] = append(calls[0], d.net.Now().Seconds())
			relative.After(n, time.Second, 0)
		})
		absolute = d.net.NewTimer(func(n kernel.Node, due int64) {
			calls[1] = append(calls[1], d.net.Now().Seconds())
			d.net.SendAfter(n, kernel.Broadcast, hello.New(n, kernel.Broadcast, 40), time.Millisecond)
			absolute.At(n, time.Duration(due)+2*time.Second, due+2e9)
		})
		d.start = func() {
			relative.After(0, 250*time.Millisecond, 0)
			absolute.At(0, time.Second, 1e9)
		}
		d.net.OnEnter(func(n kernel.Node) {
			changes = append(changes, fmt.Sprint("+", d.net.Now(), d.net.IdleTime(n).Round(1e8)))
		})
		d.net.OnLeave(func(n kernel.Node) {
			changes = append(changes, fmt.Sprint("-", d.net.Now(), d.net.IdleTime(n).Round(1e8)))
		})
	})
	run := simtest.New(t, ticking, simtest.Chain(2)...).Away(0, 0, 2).Away(0, 4, 6.5).Away(0, 8, never).Run(20)
	equal(t, "calls set with After", fmt.Sprint(calls[0]), "[2.25 3.25 6.75 7.75]")
	equal(t, "calls set with At", fmt.Sprint(calls[1]), "[1 3 5 7]")
	equal(t, "hellos", run.HelloTx, 2)
	equal(t, "changes, with the idle time", fmt.Sprint(changes), "[+2s 0s -4s 2s +6.5s 2s -8s 3.5s]")
}

func TestTablesForgetANodeThatIsGoneForGood(t *testing.T) {
	var table *kernel.Table[int, int]
	simtest.New(t, scripted(func(d *direct) {
		table = kernel.NewTable[int, int](d.net)
		d.start = func() {
			for i := range 6 {
				table.Ensure(kernel.Node(i%3), i)
			}
		}
	}), simtest.Chain(3)...).Away(1, 1, 2).Away(2, 1, never).Run(3)
	equal(t, "entries", [3]int{table.Len(0), table.Len(1), table.Len(2)}, [3]int{2, 2, 0})
}

func TestADeadNodeStaysDeadWhenItReturns(t *testing.T) {
	run := simtest.New(t, oneHop, simtest.Chain(2)...).Battery(0, 1e-6).Flow(0, 1, 1, never, 1).Away(0, 3, 5).Run(8)
	equal(t, "generated, sent and lost", [3]int64{run.Generated, run.Sent, run.DropNodeDead}, [3]int64{5, 1, 1})
	equal(t, "frames after its death", slices.ContainsFunc(run.Events.Between(2, 8), func(e kernel.Event) bool { return e.Action == "frame" }), false)
}
