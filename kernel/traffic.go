package kernel

import (
	"iter"
	"time"

	"manetsweep/internal/memory"
	"manetsweep/kernel/internal/air"
	"manetsweep/kernel/scenario"
)

// A Flow is what an application can tell the protocol at its source. The ACKs of a TCP flow are a flow
// of their own, in the other direction, with a number above those of the scenario's flows.
type Flow struct {
	Src, Dst Node
	// Rate is the mean payload, in bits per second, and PacketRate the packets per second. A bulk
	// TCP flow declares traffic.tcp_declared_rate, and sends as fast as it can.
	Rate, PacketRate float64
	// End is when it expects to have sent its last packet, or [Forever] if it does not know.
	End time.Duration
}

// source is the state of one flow.
type source struct {
	spell    int
	messages int
	packets  int32
	stopped  bool
	overTCP  bool
	witness  air.Witness
	flowTally
}

// Flows visits all the replication's flows, begun or not, with the ACKs of each TCP connection as another.
func (net *Net) Flows() iter.Seq[Flow] {
	return func(yield func(Flow) bool) {
		for i := range net.sources {
			if !yield(net.Flow(i)) || net.sources[i].overTCP && !yield(net.Flow(len(net.sources)+i)) {
				return
			}
		}
	}
}

// Flow describes the flow with the number that [Packet.Flow] gives.
func (net *Net) Flow(flow int) Flow {
	own := net.ownFlow(flow)
	f, s := &net.scenario.Flows[own], &net.sources[own]
	perSecond := 1 / f.Interval.Seconds()
	info := Flow{
		Src: Node(f.Source), Dst: Node(f.Destination),
		Rate: float64(8 * float64(f.Size) * perSecond), PacketRate: float64(float64(packetsOfMessage(f)) * perSecond),
	}
	if s.overTCP {
		info = net.describeTCP(f, own != flow)
	}
	info.End = Forever
	if last := len(f.Spells) - 1; last >= 0 {
		info.End = min(f.Spells[last].Stop, Forever)
	}
	if left := time.Duration(f.Limit - s.messages); f.Limit > 0 && !f.Bulk() && left < Forever/f.Interval {
		info.End = min(info.End, net.link.Now+left*f.Interval)
	}
	return info
}

// StopFlow tells an application to stop for good. The packets that it would have sent are still
// counted as generated, but not as sent. A TCP flow and its ACKs stop together, and generate no more.
func (net *Net) StopFlow(flow int) { net.sources[net.ownFlow(flow)].stopped = true }

func packetsOfMessage(f *scenario.Flow) int { return (f.Size + segment(f) - 1) / segment(f) }

func segment(f *scenario.Flow) int {
	if f.Segment > 0 {
		return f.Segment
	}
	return f.Size
}

func (net *Net) resetTraffic() {
	flows := net.scenario.Flows
	if len(net.sources) != len(flows) {
		net.sources = memory.Make[source](len(flows))
	}
	for i := range flows {
		s := &net.sources[i]
		*s = source{witness: s.witness, overTCP: flows[i].TCP.Variant != ""}
		s.witness.Reset()
		if s.overTCP {
			net.connect(i)
		}
		if spells := flows[i].Spells; flows[i].Bulk() {
			net.planSwitch(i, 0)
		} else if len(spells) > 0 {
			net.planMessage(i, spells[0].Start)
		}
	}
}

// planMessage schedules a flow's next message for a time, or for its next spell if it is off by then.
// The messages that would fall in an absence of the source are left out.
func (net *Net) planMessage(flow int, at time.Duration) {
	f, s := &net.scenario.Flows[flow], &net.sources[flow]
	for at = net.whilePresent(f, at); at >= f.Spells[s.spell].Stop; {
		s.spell++
		if s.spell == len(f.Spells) {
			return
		}
		at = net.whilePresent(f, f.Spells[s.spell].Start)
	}
	net.nextMessage.At(Node(f.Source), at, int64(flow))
}

func (net *Net) whilePresent(f *scenario.Flow, at time.Duration) time.Duration {
	if net.presence.stays == nil || at >= net.config.Duration {
		return at
	}
	return net.presence.stays[f.Source].firstTick(at, f.Interval)
}

func (net *Net) generate(n Node, arg int64) {
	flow := int(arg)
	f, s := &net.scenario.Flows[flow], &net.sources[flow]
	s.messages++
	if s.overTCP {
		c := &net.tcp.byFlow[flow]
		c.sender.Offer(packetsOfMessage(f))
		c.send()
	} else {
		net.sendDatagrams(n, flow)
	}
	if s.messages != f.Limit {
		net.planMessage(flow, net.link.Now+net.scenario.Gap(flow))
	}
}

// sendDatagrams sends one message over UDP.
func (net *Net) sendDatagrams(n Node, flow int) {
	f, s := &net.scenario.Flows[flow], &net.sources[flow]
	counted := net.link.Now >= net.config.Warmup
	reachable := counted && net.link.Air.Connected(int32(n), int32(f.Destination), net.link.Now, &s.witness)
	for left := f.Size; left > 0; left -= segment(f) {
		s.packets++
		if counted {
			net.countGenerated(s, reachable)
		}
		if s.stopped || net.link.Off[n] {
			continue
		}
		p := net.packets.blank(n, Node(f.Destination), IPHeader+min(left, segment(f)))
		p.journey = net.beginJourney(flow, p.Size-IPHeader, counted)
		net.traceAt(n, "generate", p)
		if p.Dst == n {
			net.arrive(n, p)
			net.release(p)
		} else {
			net.protocol.Originate(n, p)
		}
	}
}
