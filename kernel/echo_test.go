package kernel_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/kernel/scenario/parts"
)

// fourASecond is a flow of a model from node 0 to its neighbour, from 1 s until before 11 s.
func fourASecond(t *testing.T, protocol kernel.Definition, model string, onOff parts.OnOff) *simtest.Scene {
	scene := simtest.New(t, protocol, simtest.Chain(2)...).Add(scenario.Flow{
		Destination: 1, Size: 500, Interval: time.Second / 4, Model: model, OnOff: onOff,
		Spells: []scenario.Spell{{Start: time.Second, Stop: 11 * time.Second}},
	})
	scene.Config.MAC.Standard, scene.Config.MAC.NoARP = "ideal", true
	return scene
}

func echo(t *testing.T, protocol kernel.Definition) *simtest.Scene {
	return fourASecond(t, protocol, "echo", parts.OnOff{})
}

func TestAnswersAreCountedApart(t *testing.T) {
	r := echo(t, losing(1, 3, 4)).Run(20)
	equal(t, "the counts", [5]int64{r.Generated, r.Sent, r.Delivered, r.DropNoRoute, r.Answers}, [5]int64{40, 40, 40, 0, 38})
	equal(t, "the share answered", r.AnswerRatio, 38/40.0)
	equal(t, "the flow's answers", r.Flows[0].Answers, 38)
	equal(t, "throughput", r.Throughput, 40*500*8/20.0)
	last := r.Sends("answer")[37]
	equal(t, "the last answer", [4]int{last.Flow, last.Number, int(last.Src), last.Size}, [4]int{0, 39, 1, 520})
	// Both ways take the same air time.
	if math.Abs(r.RTTMean/r.DelayMean-2) > 1e-9 || math.Abs(r.RTTP95/r.RTTMean-1) > 0.01 || r.Flows[0].RTTMean != r.RTTMean {
		t.Errorf("the delay is %g s; round trips take %g s, and at most %g s", r.DelayMean, r.RTTMean, r.RTTP95)
	}
}

func TestARoundTripCountsIfItsRequestDoes(t *testing.T) {
	scene := echo(t, oneHop)
	scene.Config.Warmup = 6*time.Second + time.Microsecond // a request is under way
	r := scene.Run(20)
	equal(t, "the counts", [2]int64{r.Sent, r.Answers}, [2]int64{19, 19})
}

func TestWithoutEchoNothingIsAnswered(t *testing.T) {
	r := fourASecond(t, oneHop, "", parts.OnOff{}).Run(20)
	if r.Answers != 0 || !math.IsNaN(r.AnswerRatio) || !math.IsNaN(r.RTTMean) || !math.IsNaN(r.RTTP95) {
		t.Errorf("got %d, %g, %g and %g", r.Answers, r.AnswerRatio, r.RTTMean, r.RTTP95)
	}
}

func TestProtocolsAreToldOfAnswersAndOffPeriods(t *testing.T) {
	var told []kernel.Flow
	asking := scripted(func(d *direct) { d.start = func() { told = slices.Collect(d.net.Flows()) } })
	echo(t, asking).Run(2)
	there := kernel.Flow{Dst: 1, Rate: 16000, PacketRate: 4, End: 11 * time.Second}
	back := there
	back.Src, back.Dst = 1, 0
	equal(t, "an echo flow", [2]kernel.Flow(told), [2]kernel.Flow{there, back})
	fourASecond(t, asking, "on-off", parts.OnOff{On: time.Second, Off: 3 * time.Second}).Run(2)
	equal(t, "an on-off flow", told[0], kernel.Flow{Dst: 1, Rate: 4000, PacketRate: 1, End: 11 * time.Second})
}

func TestOnAndOffGoOnWhileTheSourceIsAway(t *testing.T) {
	times := func(scene *simtest.Scene) (at []float64) {
		for _, e := range scene.Run(20).Events.Did("generate", "data") {
			at = append(at, e.Time)
		}
		return at
	}
	periods := parts.OnOff{On: 600 * time.Millisecond, Off: 2 * time.Second}
	if got := times(fourASecond(t, oneHop, "on-off", periods)); !slices.Equal(got, []float64{3.25, 3.5, 5.75, 6, 8.25, 8.5, 8.75}) {
		t.Errorf("present throughout, it sends at %v", got)
	}
	if got := times(fourASecond(t, oneHop, "on-off", periods).Away(0, 3.4, 7)); !slices.Equal(got, []float64{3.25, 8.25, 8.5, 8.75}) {
		t.Errorf("with an absence, it sends at %v", got)
	}
}

func TestEachDataPacketHasOneIdentity(t *testing.T) {
	for name, scene := range map[string]func(kernel.Definition) *simtest.Scene{
		"echo": func(p kernel.Definition) *simtest.Scene { return echo(t, p) },
		"tcp":  func(p kernel.Definition) *simtest.Scene { return transfer(t, p, limited(40)) },
	} {
		made, arrived := map[kernel.DataID]int{}, map[kernel.DataID]int{}
		scene(scripted(func(d *direct) {
			d.originate = func(n kernel.Node, p *kernel.Packet) { made[p.ID()]++; d.Forward(n, p) }
			d.arrived = func(_ kernel.Node, p *kernel.Packet) { arrived[p.ID()]++ }
		})).Run(20)
		for id, times := range made {
			if times != 1 || arrived[id] != 1 {
				t.Errorf("%s: %v was made %d times, and arrived %d times", name, id, times, arrived[id])
			}
		}
		equal(t, name+": the 40th packet", made[kernel.DataID{Number: 39}], 1)
	}
}
