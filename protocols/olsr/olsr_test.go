package olsr_test

import (
	"math"
	"strings"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/olsr"
)

func TestRoutesAlongAChainOnEveryLinkLayer(t *testing.T) {
	for _, standard := range []string{"ns-2", "ideal", "802.11a", "802.11b", "802.11g", "802.11p"} {
		withAndWithoutQuirks(t, func(t *testing.T, ns3 bool) {
			scene := simtest.New(t, olsr.Definition, simtest.Chain(6)...).Flow(0, 5, 0.1, 0.2, 1).Flow(0, 5, 20, 25, 1)
			scene.Config.UseStandard(standard)
			scene.Config.MAC.NoARP, scene.Config.NS3Quirks = true, ns3
			scene.Config.Radio.TxDBm = 37 // which reaches 257 m under the standards
			run := scene.Run(26)
			run.WantRoute(t, 1, 22, 0, 1, 2, 3, 4, 5)
			if run.DropNoRoute != 1 || run.Delivered != 5 {
				t.Errorf("%s: %d had no route and %d arrived, want 1 and 5", standard, run.DropNoRoute, run.Delivered)
			}
			if tcs := withTCs(run); len(tcs.By(0))+len(tcs.By(5)) > 0 {
				t.Errorf("%s: an end of the chain, which is nobody's MPR, sent TCs", standard)
			}
		})
	}
}

func TestAOneWayLinkCarriesNoRoute(t *testing.T) {
	withAndWithoutQuirks(t, func(t *testing.T, ns3 bool) {
		run := draw(t, ns3, "0>1 0-2 2-1").Flow(0, 1, 15, 16, 1).Flow(1, 0, 15, 16, 1).Run(17)
		run.WantRoute(t, 0, 15, 0, 2, 1)
		run.WantRoute(t, 1, 15, 1, 2, 0)
	})
}

func TestTimesOfHellos(t *testing.T) {
	withAndWithoutQuirks(t, func(t *testing.T, ns3 bool) {
		hellos := control(draw(t, ns3, "0-1").Set("hello_interval", 1).Run(100)).By(0)
		for i, e := range hellos[1:] {
			gap, late := e.Time-hellos[i].Time, e.Time-float64(i+1)
			if ns3 && (late < 0 || late >= 0.25) || !ns3 && (gap <= 0.75 || gap > 1) {
				t.Fatalf("HELLO %d left at %g s, after %g s", i+1, e.Time, gap)
			}
		}
		if want := either(ns3, 100/0.875, 100); math.Abs(float64(len(hellos))-want) > 3 {
			t.Errorf("%d HELLOs, want %g", len(hellos), want)
		}
	})
}

func TestSizes(t *testing.T) {
	withAndWithoutQuirks(t, func(t *testing.T, ns3 bool) {
		// Node 0 has three links of one code, and three selectors.
		run := draw(t, ns3, "0-1 0-2 0-3").Run(40)
		hello := either(ns3, 16+4+3*4, 16+3*8)
		for _, e := range control(run).By(0).Between(15, 40) {
			if want := 32 + map[string]int{"HELLO": hello, "TC": 28, "HELLO+TC": hello + 28}[e.Kind]; e.Size != want {
				t.Errorf("a %s packet has %d B, want %d", e.Kind, e.Size, want)
			}
		}
		if both := len(run.Sends("HELLO+TC")); both != either(ns3, 0, 3) {
			t.Errorf("a HELLO and a TC shared a packet %d times", both)
		}
	})
}

func TestRedundancyListsMoreLinks(t *testing.T) {
	// Node 0 is nobody's MPR. Of its two neighbours, 1 is its own.
	for redundancy, want := range []int{0, 52, 56} {
		size := 0
		for _, e := range draw(t, false, "0-1 0-2 1-2 1-3").Set("tc_redundancy", redundancy).Run(60).Sends("TC").By(0).Between(40, 60) {
			size = e.Size
		}
		if size != want {
			t.Errorf("with redundancy %d its TCs have %d B, want %d", redundancy, size, want)
		}
	}
}

func TestALinkTimesOut(t *testing.T) {
	withAndWithoutQuirks(t, func(t *testing.T, ns3 bool) {
		run := draw(t, ns3, "0-1@0:20").Flow(0, 1, 10, 40, 100).Run(40)
		heard := lastOf(run.Events.Did("receive", "HELLO").By(0).Between(0, 20)).Time
		if used := lastOf(run.Sends("data")).Time - heard; used < 5.99 || used >= 6 {
			t.Errorf("the link was used for %g s after its last HELLO", used)
		}
		if listed := lastOf(control(run).By(0).Where(func(e kernel.Event) bool { return e.Size > 48 })).Time - heard; listed < 9.5 || listed > 12.5 {
			t.Errorf("the link was listed for %g s after its last HELLO", listed)
		}
	})
}

func TestALostLinkEndsAtOnceAtItsOtherEnd(t *testing.T) {
	withAndWithoutQuirks(t, func(t *testing.T, ns3 bool) {
		// Node 1 last hears node 0 by 20 s, and says so in its first HELLO after 6 s more.
		run := draw(t, ns3, "0>1@0:20 1>0").Flow(0, 1, 10, 40, 10).Run(40)
		if used := lastOf(run.Sends("data")).Time; used < 24 || used > 28 {
			t.Errorf("the link was used until %g s", used)
		}
	})
}

func TestEmptyTCsWithdrawSelectors(t *testing.T) {
	withAndWithoutQuirks(t, func(t *testing.T, ns3 bool) {
		// Once the ends hear each other, node 1 is no longer needed.
		tcs := withTCs(draw(t, ns3, "0-1 1-2 0-2@20").Run(80))
		empty := tcs.Where(func(e kernel.Event) bool { return e.Size == 48 })
		if len(empty) < either(ns3, 2, 0) || len(empty) > either(ns3, 3, 0) || lastOf(tcs).Time > either(ns3, 45.0, 31) {
			t.Errorf("%d TCs were empty, and the last left at %g s", len(empty), lastOf(tcs).Time)
		}
	})
}

func TestEachMPRRelaysATCOnce(t *testing.T) {
	// Nodes 1 to 3 are the MPRs. Each makes a TC of two links every 5 s, and hears the others' twice or more.
	run, bytes := draw(t, true, "0-1 1-2 2-3 3-4").Run(60), 0
	for _, e := range withTCs(run).By(2).Between(19.9, 59.9) {
		bytes += e.Size - 32
		if strings.Contains(e.Kind, "HELLO") {
			bytes -= 16 + 2*8
		}
	}
	if want := 8 * 3 * (16 + 2*4); bytes != want {
		t.Errorf("node 2 sent %d B of TCs, want %d", bytes, want)
	}
}

func TestTiesBetweenRoutes(t *testing.T) {
	withAndWithoutQuirks(t, func(t *testing.T, ns3 bool) {
		// At two hops the RFC prefers an MPR selector, which node 2 is for the sake of node 4. Then come
		// the oldest link, and in ns-3 only the newest tuple.
		draw(t, ns3, "0-1 0-2@3 0-4 1-4 1-3@9 2-3 3-5").Flow(0, 3, 30, 31, 1).Run(32).WantRoute(t, 0, 30, 0, either[kernel.Node](ns3, 2, 1), 3)
		draw(t, ns3, "0-1 0-2@3 1-2 1-3 2-3@9").Flow(0, 3, 30, 31, 1).Run(32).WantRoute(t, 0, 30, 0, either[kernel.Node](ns3, 1, 2), 3)
		// Further on, the oldest topology tuple wins.
		for links, want := range map[string]kernel.Node{"3-5 4-5@20": 1, "3-5@20 4-5": 2} {
			draw(t, ns3, "0-1 0-2 1-3 2-4 "+links).Flow(0, 5, 50, 51, 1).Run(52).WantRoute(t, 0, 50, 0, want, want+2, 5)
		}
	})
}

func TestTTL(t *testing.T) {
	for ttl, want := range map[int]int64{2: 1, 3: 0} {
		if run := draw(t, false, "0-1 1-2 2-3").Set("ttl", ttl).Flow(0, 3, 20, 21, 1).Run(22); run.DropLoop != want || run.Delivered != 1-want {
			t.Errorf("with a TTL of %d, %d ran out and %d arrived", ttl, run.DropLoop, run.Delivered)
		}
	}
}

func TestLinkFeedbackReroutesAtOnce(t *testing.T) {
	lost := func(feedback bool) int64 {
		// Node 2 comes late, so the route passes node 1, until that goes.
		run := simtest.New(t, olsr.Definition, simtest.Point{0, 0}, simtest.Point{200, 100}, simtest.Point{200, -5000}, simtest.Point{400, 0}).
			Set("link_feedback", feedback).Jump(2, 5, simtest.Point{200, -100}).Jump(1, 20.1, simtest.Point{200, 5000}).Flow(0, 3, 15, 35, 4).Run(36)
		run.WantRoute(t, 0, 19, 0, 1, 3)
		run.WantRoute(t, 0, 30, 0, 2, 3)
		return run.Sent - run.Delivered
	}
	if without, with := lost(false), lost(true); without < 16 || without > 24 || with != 0 {
		t.Errorf("lost %d packets without feedback, and %d with it", without, with)
	}
}

func TestCostsTravel(t *testing.T) {
	// Of the two ways round a ring, the shorter has a dear link, which node 0 knows of from a HELLO or a TC.
	for _, dear := range [][2]kernel.Node{{0, 1}, {1, 2}, {2, 3}} {
		for cost, want := range map[float64]int{2.5: 3, 3.5: 5, math.Inf(1): 5} {
			g := draw(t, false, "0-1 1-2 2-3 3-4 4-5 5-6 6-7 7-0")
			g.hooks.LinkCost = func(n kernel.Node, link olsr.Link, _ *kernel.Packet) (float64, float64) {
				if link.Reported != 0 && link.Reported != float64(link.Neighbour+1) {
					t.Errorf("node %d reported %g", link.Neighbour, link.Reported)
				}
				return either([2]kernel.Node{n, link.Neighbour} == dear, 1, cost), float64(n + 1)
			}
			run := g.Flow(0, 3, 30, 31, 1).Run(32)
			if hops := len(run.Route(0, 30)) - 1; hops != want {
				t.Errorf("with the link %v at %g, the route has %d hops", dear, cost, hops)
			}
			if hello := lastOf(run.Sends("HELLO")); hello.Size != 32+16+4+2*12 {
				t.Errorf("a HELLO has %d B", hello.Size)
			}
		}
	}
}

func TestHooksThatBreakTheirRulesPanic(t *testing.T) {
	for name, hooks := range map[string]olsr.Hooks{
		"Willingness": {Willingness: func(kernel.Node) int { return 8 }},
		"LinkCost":    {LinkCost: func(kernel.Node, olsr.Link, *kernel.Packet) (float64, float64) { return math.NaN(), 0 }},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if text, _ := recover().(string); !strings.Contains(text, "Hooks."+name) {
					t.Errorf("the panic was %q", text)
				}
			}()
			g := draw(t, false, "0-1")
			g.hooks = hooks
			g.Run(5)
		})
	}
}

func TestAMessageTooLargeForAFrameIsFragmented(t *testing.T) {
	withAndWithoutQuirks(t, func(t *testing.T, ns3 bool) {
		g := draw(t, ns3, "0-1")
		g.hooks.FillHello = func(_ kernel.Node, hello *kernel.Packet) { hello.Size += 9000 }
		run := g.Flow(0, 1, 8, 9, 1).Run(10)
		for i, e := range control(run).By(0).Between(5, 10) {
			if want := either(i%4 == 3, 20+2272, 9056-3*2272); e.Size != want {
				t.Errorf("fragment %d has %d B, want %d", i, e.Size, want)
			}
		}
		if run.Delivered != 1 {
			t.Error("the fragments were not put together")
		}
	})
}

// lossy loses every other packet.
type lossy struct {
	kernel.Protocol
	count [2]int
}

func (l *lossy) AdmitMessage(n kernel.Node, _ *kernel.Packet) bool {
	l.count[n]++
	return l.count[n]%2 == 0
}

func TestAPacketNeedsAllItsFragments(t *testing.T) {
	for extra, want := range map[int]int64{0: 1, 3000: 0} {
		padded := kernel.Define("padded", "", func(net *kernel.Net, params *olsr.Params) kernel.Protocol {
			return &lossy{Protocol: olsr.New(net, *params, olsr.Hooks{FillHello: func(_ kernel.Node, p *kernel.Packet) { p.Size += extra }})}
		})
		if run := simtest.New(t, padded, simtest.Chain(2)...).Flow(0, 1, 15, 16, 1).Run(17); run.Delivered != want {
			t.Errorf("with %d B more in each HELLO, %d packets arrived", extra, run.Delivered)
		}
	}
}

func TestManyTCsAreSplitBetweenPackets(t *testing.T) {
	config := kernel.DefaultConfig()
	config.Nodes, config.Width, config.Height, config.Duration = 150, 900, 900, simtest.Seconds(12)
	config.MAC.Standard, config.Traffic.Flows = "ideal", 0
	params := olsr.Definition.Params()
	p := kernel.ParamsOf[olsr.Params](params)
	p.TCRedundancy, p.TCInterval, p.JitterFactor = 2, p.HelloInterval, 0.5
	sim, err := kernel.New(config, olsr.Definition, params)
	if err != nil {
		t.Fatal(err)
	}
	largest := 0
	sim.Trace(func(e kernel.Event) { largest = max(largest, e.Size) })
	sim.Run(1, 0)
	if largest < 2200 || largest > 2296 {
		t.Errorf("the largest packet has %d B", largest)
	}
}
