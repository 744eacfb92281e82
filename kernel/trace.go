package kernel

import (
	"math"

	"manetsweep/kernel/internal/link"
)

// An Event is one line of a trace.
type Event struct {
	// Time is in seconds.
	Time float64 `json:"time_s"`
	// Action is one of:
	//
	//	generate     an application gave its node a data packet
	//	send         the protocol handed a packet to the link layer
	//	frame        a frame went on the air; Frame is RTS, CTS, DATA, ACK or BROADCAST
	//	receive      a packet came up from the link layer
	//	deliver      a data packet reached its destination, for the first time
	//	link_failed  the MAC or ARP gave a packet back
	//	drop         one copy of a packet was lost; Cause is its drop_ column, or "refused"
	//	lost         the last copy of a data packet is gone, and none arrived; Node and Cause are the last drop's
	//	death        a battery ran out; there is no packet
	//	enter, leave if nodes come and go, one did; all start absent, and there is no packet
	Action string `json:"event"`
	Node   Node   `json:"node"`
	Frame  string `json:"frame,omitempty"`
	Cause  string `json:"cause,omitempty"`

	// Kind is "data", "answer", "tcp-syn", "tcp-ack", "ARP" or the name of a [Message].
	Kind string `json:"kind,omitempty"`
	// Flow and Number, from 0 for each flow and kind, name a packet of the first four kinds. For others they are -1.
	Flow   int `json:"flow"`
	Number int `json:"number"`
	// These are the fields of the [Packet].
	Src  Node `json:"src"`
	Dst  Node `json:"dst"`
	From Node `json:"from"`
	To   Node `json:"to"`
	Size int  `json:"size"`
	Hops int  `json:"hops"`
	// Segment is TCP's number for a data packet, from 1, or the one that an ACK names; the SYN is 0.
	// Again marks a retransmission.
	Segment int  `json:"segment,omitempty"`
	Again   bool `json:"again,omitempty"`
	// Flood is the packet's, if it has one.
	Flood Flood `json:"flood,omitempty"`

	// These say how a failed link's other end stood. Neighbour is "in_range", "out_of_range", "dead" or
	// "absent", and the first makes a FalseBreak. Distance is in metres, and 0 to an absent node.
	Neighbour  string  `json:"neighbour,omitempty"`
	Distance   float64 `json:"distance_m,omitempty"`
	FalseBreak bool    `json:"false_break,omitempty"`
}

// Trace has later replications call record for each event, or stops that if record is nil. It
// changes no result, even if it is called in a pause of a replication.
func (sim *Simulator) Trace(record func(Event)) {
	sim.net.trace, sim.net.traceAll = record, record != nil
	sim.net.planWatch()
}

// TraceData is [Simulator.Trace] for the events of data packets alone, and without their frames. It costs much less.
func (sim *Simulator) TraceData(record func(Event)) {
	sim.net.trace, sim.net.traceAll = record, false
	sim.net.planWatch()
}

func (net *Net) isTraced(p *Packet) bool { return net.traceAll || p.IsData() }

// EnergyUsed returns the joules that node n has used so far in the current replication, warm-up included.
func (sim *Simulator) EnergyUsed(n Node) float64 { return sim.net.EnergyUsed(n) }

func (net *Net) event(n Node, action string, p *Packet) Event {
	e := Event{
		Time: net.link.Now.Seconds(), Action: action, Node: n, Kind: p.name(), Flow: -1, Number: -1,
		Src: p.Src, Dst: p.Dst, From: p.From, To: p.To, Size: p.Size, Hops: p.Hops, Flood: p.Flood,
	}
	if p.IsData() {
		e.Flow, e.Number = net.ownFlow(p.Flow()), int(p.journey.number)
	}
	if p.IsData() && p.journey.role == echoAnswer {
		e.Kind = "answer"
	}
	if j := p.journey; p.IsTCP() {
		e.Kind, e.Segment, e.Again = [...]string{tcpSegment: "data", tcpSYN: "tcp-syn", tcpACK: "tcp-ack"}[j.role], int(j.segment), j.again
	}
	return e
}

// traceAt is small enough to be inlined, so that an untraced run only tests for nil.
func (net *Net) traceAt(n Node, action string, p *Packet) {
	if net.trace != nil {
		net.tracePacket(n, action, p)
	}
}

func (net *Net) tracePacket(n Node, action string, p *Packet) {
	if !net.isTraced(p) {
		return
	}
	if action == "generate" {
		p.journey.droppedAt = Broadcast
	}
	net.trace(net.event(n, action, p))
}

func (net *Net) traceDrop(p *Packet, cause Cause) {
	if !net.isTraced(p) {
		return
	}
	e := net.event(p.holder, "drop", p)
	e.Cause = causeNames[cause]
	if p.IsData() {
		p.journey.droppedAt = p.holder
	}
	net.trace(e)
}

// traceLoss takes the last copy. That may be one which its sender kept until the MAC's ACK came, after
// the next node had dropped its own.
func (net *Net) traceLoss(p *Packet) {
	e := net.event(p.holder, "lost", p)
	e.Cause = causeNames[p.journey.cause]
	if p.journey.droppedAt != Broadcast {
		e.Node = p.journey.droppedAt
	}
	net.trace(e)
}

func (net *Net) traceFailure(p *Packet) {
	if !net.isTraced(p) {
		return
	}
	e := net.event(p.From, "link_failed", p)
	switch {
	case !net.Present(p.To):
		e.Neighbour = "absent"
	case net.dead(p.To):
		e.Neighbour = "dead"
	case net.InRange(p.From, p.To):
		e.Neighbour, e.FalseBreak = "in_range", true
	default:
		e.Neighbour = "out_of_range"
	}
	if net.Present(p.To) {
		e.Distance = math.Sqrt(net.link.Field.Distance2(int32(p.From), int32(p.To), net.link.Now))
	}
	net.trace(e)
}

func (net *Net) traceFrame(frame link.Frame) {
	e := net.event(Node(frame.Sender), "frame", packetOf(frame.Packet))
	e.From, e.To, e.Frame = Node(frame.Sender), Node(frame.Addressee), frame.Kind.String()
	net.trace(e)
}

func (net *Net) traceNode(n Node, action string) {
	if net.traceAll {
		net.trace(Event{Time: net.link.Now.Seconds(), Action: action, Node: n, Flow: -1, Number: -1, Src: n, Dst: n, From: n, To: n})
	}
}
