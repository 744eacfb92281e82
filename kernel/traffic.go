package kernel

import (
	"iter"
	"time"

	"manetsweep/internal/memory"
	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/scenario"
)

// A Flow is what an application can tell the protocol at its source. The ACKs of a TCP flow, and the
// answers of an echo flow, are a return flow: one of their own, in the other direction, with a number
// above those of the scenario's flows.
type Flow struct {
	Src, Dst Node
	// Rate is the mean payload, in bits per second, and PacketRate the packets per second. The off
	// periods of an on-off flow count in both. A bulk TCP flow declares traffic.tcp_declared_rate, and
	// sends as fast as it can.
	Rate, PacketRate float64
	// End is when it expects to have sent its last packet, or [Forever] if it does not know.
	End time.Duration
}

// A role is what a data packet is to its flow.
type role uint8

// The roles. Those of TCP come last.
const (
	datagram role = iota // of UDP
	echoRequest
	echoAnswer
	tcpSegment
	tcpSYN
	tcpACK
)

// source is the state of one flow.
type source struct {
	spell    int
	messages int
	packets  int32
	stopped  bool
	overTCP  bool
	echoed   bool
	witness  geometry.Witness
	flowTally
}

// Flows visits all the replication's flows, begun or not, return flows included.
func (net *Net) Flows() iter.Seq[Flow] {
	return func(yield func(Flow) bool) {
		for i := range net.sources {
			if !yield(net.Flow(i)) {
				return
			}
			if s := &net.sources[i]; !s.overTCP && !s.echoed {
				continue
			}
			if !yield(net.Flow(net.returnFlow(i))) {
				return
			}
		}
	}
}

// returnFlow returns the number of the flow that a flow's ACKs or answers make.
func (net *Net) returnFlow(flow int) int { return len(net.sources) + flow }

// ownFlow returns the scenario's number for a flow, or for the one whose return flow it is.
func (net *Net) ownFlow(flow int) int {
	if flow >= len(net.sources) {
		return flow - len(net.sources)
	}
	return flow
}

// Flow describes the flow with the number that [Packet.Flow] gives.
func (net *Net) Flow(flow int) Flow {
	own := net.ownFlow(flow)
	f, s := &net.scenario.Flows[own], &net.sources[own]
	interval := f.MeanInterval()
	perSecond := 1 / interval.Seconds()
	info := Flow{
		Src: Node(f.Source), Dst: Node(f.Destination),
		Rate: float64(8 * float64(f.Size) * perSecond), PacketRate: float64(float64(packetsOfMessage(f)) * perSecond),
	}
	if s.overTCP {
		info = net.describeTCP(f, own != flow)
	} else if own != flow {
		info.Src, info.Dst = info.Dst, info.Src
	}
	info.End = Forever
	if last := len(f.Spells) - 1; last >= 0 {
		info.End = min(f.Spells[last].Stop, Forever)
	}
	if left := time.Duration(f.Limit - s.messages); f.Limit > 0 && !f.Bulk() && left < Forever/interval {
		info.End = min(info.End, net.link.Now+left*interval)
	}
	return info
}

// StopFlow tells an application to stop for good. The packets that it would have sent are still
// counted as generated, but not as sent. A return flow stops together with its flow, and a TCP flow
// generates no more.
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
		*s = source{witness: s.witness, overTCP: flows[i].TCP.Variant != "", echoed: flows[i].Model == "echo"}
		s.witness.Reset()
		if s.overTCP {
			net.connect(i)
		}
		if spells := flows[i].Spells; flows[i].Bulk() {
			net.planSwitch(i, 0)
		} else if len(spells) > 0 {
			net.planMessage(i, net.scenario.BeginSpell(i, 0))
		}
	}
	net.resetAnswers()
}

// planMessage schedules a flow's next message for a time, or for its next spell if it is off by then.
// The messages that would fall in an absence of the source are left out.
func (net *Net) planMessage(flow int, at time.Duration) {
	f, s := &net.scenario.Flows[flow], &net.sources[flow]
	for at = net.whilePresent(flow, at); at >= f.Spells[s.spell].Stop; {
		s.spell++
		if s.spell == len(f.Spells) {
			return
		}
		at = net.whilePresent(flow, net.scenario.BeginSpell(flow, s.spell))
	}
	net.nextMessage.At(Node(f.Source), at, int64(flow))
}

// whilePresent returns the first time, from that of a flow's message on, at which the source is present
// to send one.
func (net *Net) whilePresent(flow int, at time.Duration) time.Duration {
	if net.presence.stays == nil || at >= net.config.Duration {
		return at
	}
	f := &net.scenario.Flows[flow]
	if f.Model == "" {
		return net.presence.stays[f.Source].firstTick(at, f.Interval)
	}
	// The model's gaps may follow a pattern, such as on and off, which goes on during an absence.
	end := min(f.Spells[net.sources[flow].spell].Stop, net.config.Duration)
	for at < end && !net.scenario.Present(f.Source, at) {
		at += net.scenario.Gap(flow)
	}
	return at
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
	reachable := counted && net.link.Field.Connected(int32(n), int32(f.Destination), net.link.Now, &s.witness)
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
		if s.echoed {
			p.journey.role = echoRequest
		}
		net.traceAt(n, "generate", p)
		if p.Dst == n {
			net.arrive(n, p)
			net.release(p)
		} else {
			net.originate(n, p)
		}
	}
}

// launch hands the protocol a new packet of TCP, or an answer, which has some bytes after its IP header.
func (net *Net) launch(from, to Node, payload int, j journey) {
	j.born, j.payload, j.copies, j.cause, j.sparedBy = net.link.Now, int32(payload), 1, LinkBroken, Broadcast
	p := net.packets.blank(from, to, IPHeader+payload)
	p.journey = net.journeys.take()
	*p.journey = j
	net.traceAt(from, "generate", p)
	net.originate(from, p)
}
