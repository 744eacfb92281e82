package protocols_test

import (
	"testing"

	"manetsweep/internal/testkit/allocs"
	"manetsweep/kernel"
)

// bystander has every optional interface, and changes nothing but the list that it may overwrite.
type bystander struct {
	kernel.Protocol
	draws *kernel.Stream
	seen  kernel.Count
}

func (b *bystander) see(n kernel.Node) {
	b.draws.Random(n)
	b.seen.Add(1)
}

func (b *bystander) Overhear(listeners []kernel.Node, _ *kernel.Packet) { clear(listeners) }
func (b *bystander) Arrived(n kernel.Node, _ *kernel.Packet)            { b.see(n) }
func (b *bystander) MotionChanged(n kernel.Node)                        { b.see(n) }
func (b *bystander) RunEnded()                                          { b.see(0) }

func (b *bystander) AdmitMessage(n kernel.Node, _ *kernel.Packet) bool {
	b.see(n)
	return true
}

type sightings struct {
	Seen kernel.Count `metric:"seen"`
}

func watched(protocol kernel.Definition) kernel.Definition {
	embedded := kernel.Wrap("embedded", "", protocol, func(_ *kernel.Net, _ *struct{}, inner kernel.Protocol) kernel.Protocol {
		return struct{ kernel.Protocol }{inner}
	})
	return kernel.Wrap("watched", "", embedded, func(net *kernel.Net, p *sightings, inner kernel.Protocol) kernel.Protocol {
		return &bystander{inner, net.NewStream("draws"), p.Seen}
	})
}

func TestWrappingChangesNothing(t *testing.T) {
	eachDrawn(t, 602, 2, func(t *testing.T, protocol kernel.Definition, config kernel.Config, seed int64) {
		sim, bare := build(t, config, watched(protocol)), build(t, config, protocol).Run(seed, 0)
		if allocations := allocs.Again(func() { sim.Run(seed, 0) }); allocations > 0 {
			t.Errorf("the second run allocated %g times", allocations)
		}
		r := *sim.Finish()
		seen := r.Metric("seen")
		r.Metrics = bare.Metrics
		wantSame(t, &r, bare)

		sim.Trace(func(kernel.Event) {})
		if traced := sim.Run(seed, 0).Metric("seen"); traced != seen || seen == 0 {
			t.Errorf("the wrapper saw %g events, and %g when traced", seen, traced)
		}
	})
}

func TestMessagesAndHeadersFollowFromTheTrace(t *testing.T) {
	eachDrawn(t, 700, 3, func(t *testing.T, protocol kernel.Definition, config kernel.Config, seed int64) {
		config.Warmup = config.Duration / 3
		sim, kinds, payloads := build(t, config, protocol), map[string][2]int64{}, map[[3]any]int{}
		var headers int64
		sim.Trace(func(e kernel.Event) {
			switch packet := [3]any{e.Kind, e.Flow, e.Number}; {
			case e.Action == "generate":
				payloads[packet] = e.Size
			case e.Action != "send" || e.Time < config.Warmup.Seconds():
			case e.Flow >= 0:
				headers += int64(e.Size - payloads[packet])
			default:
				kinds[e.Kind] = [2]int64{kinds[e.Kind][0] + 1, kinds[e.Kind][1] + int64(e.Size)}
			}
		})
		r := sim.Run(seed, 0)
		for _, row := range r.Messages {
			if want := kinds[row.Kind]; [2]int64{row.Tx, row.Bytes} != want {
				t.Errorf("the table has %+v, the trace %v", row, want)
			}
			delete(kinds, row.Kind)
		}
		delete(kinds, "ICMP") // which is no routing packet
		if len(kinds) > 0 || r.HeaderBytes != headers {
			t.Errorf("the table lacks %v; header_bytes is %d, and %d by the trace", kinds, r.HeaderBytes, headers)
		}
	})
}
