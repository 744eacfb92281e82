package kernel

import (
	"cmp"
	"time"

	"manetsweep/internal/memory"
	"manetsweep/internal/random"
	"manetsweep/kernel/internal/tcp"
	"manetsweep/kernel/scenario"
)

// tcpHeader is the bytes that TCP adds to a packet.
const tcpHeader = 20

// IsTCP reports whether the packet is a segment, a SYN or an ACK of TCP. All three are data.
func (p *Packet) IsTCP() bool { return p.IsData() && p.journey.role >= tcpSegment }

// connections joins TCP's senders and sinks to the network.
type connections struct {
	byFlow                      []connection // empty if no flow uses TCP
	timeout, ackDue, nextSwitch Timer
}

// A connection is both ends of one flow.
type connection struct {
	net    *Net
	flow   int
	sender tcp.Sender
	sink   tcp.Sink

	// The times for which the two ends' timers are set. When an ACK postpones a deadline, no new timer is
	// set. The old one fires, sees that the deadline is later, and sets itself again. So there is about
	// one event for each time-out period, however many ACKs come in it.
	senderAlarm, sinkAlarm time.Duration

	syns, acks int32 // how many have been sent
}

var tcpVariants = map[string]tcp.Variant{"tahoe": tcp.Tahoe, "reno": tcp.Reno, "newreno": tcp.NewReno}

func (net *Net) buildTCP() {
	net.tcp.timeout = net.NewTimer(func(n Node, flow int64) { net.tcp.byFlow[flow].wakeSender(n) })
	net.tcp.ackDue = net.NewTimer(func(_ Node, flow int64) { net.tcp.byFlow[flow].wakeSink() })
	net.tcp.nextSwitch = net.NewTimer(net.switchBulk)
}

// connect readies a flow's two ends.
func (net *Net) connect(flow int) {
	if len(net.tcp.byFlow) != len(net.sources) {
		net.tcp.byFlow = memory.Make[connection](len(net.sources))
	}
	c, settings := &net.tcp.byFlow[flow], &net.scenario.Flows[flow].TCP
	*c = connection{net: net, flow: flow, sink: c.sink, senderAlarm: tcp.Never, sinkAlarm: tcp.Never}
	clock := random.New(net.seed, net.replication, random.TCPClock, flow)
	c.sender.Reset(senderConfig(settings, net.Quirks()), clock.Float(), c)
	c.sink.Reset(settings.AckDelay)
}

func senderConfig(t *scenario.TCP, quirks bool) tcp.Config {
	window := cmp.Or(t.Window, 20)
	return tcp.Config{
		Variant: tcpVariants[t.Variant], Window: window, Threshold: cmp.Or(t.Threshold, window),
		InitialWindow: cmp.Or(t.InitialWindow, 2), MaxCongestion: t.MaxCongestion,
		MinRTO: cmp.Or(t.MinRTO, 200*time.Millisecond), MaxRTO: cmp.Or(t.MaxRTO, time.Minute), ForgetsLast: quirks,
	}
}

func (c *connection) spec() *scenario.Flow { return &c.net.scenario.Flows[c.flow] }

// cannotSend reports whether the flow is stopped, or the node at one of its ends is dead or absent.
func (c *connection) cannotSend(node int) bool {
	return c.net.sources[c.flow].stopped || c.net.link.Off[node]
}

// send lets the sender transmit as much of its waiting data as its window allows.
func (c *connection) send() {
	if !c.cannotSend(c.spec().Source) {
		c.sender.Send(c.net.link.Now)
		c.setSenderAlarm()
	}
}

// Transmit implements [tcp.Network]. Segment 0 is the SYN.
func (c *connection) Transmit(number int, again bool) {
	net, f, s := c.net, c.spec(), &c.net.sources[c.flow]
	from, to := Node(f.Source), Node(f.Destination)
	if c.cannotSend(f.Source) { // an earlier segment of this burst has stopped the flow, or emptied the battery
		return
	}
	if number == 0 {
		c.syns++
		net.launch(from, to, tcpHeader, journey{role: tcpSYN, flow: int32(c.flow), number: c.syns - 1, again: again})
		return
	}
	counted := net.link.Now >= net.config.Warmup
	s.packets++
	if counted {
		net.countGenerated(s, net.link.Field.Connected(int32(from), int32(to), net.link.Now, &s.witness))
		s.sent++
		if again {
			s.retransmissions++
		}
	}
	net.launch(from, to, tcpHeader+segment(f), journey{
		role: tcpSegment, flow: int32(c.flow), number: s.packets - 1, segment: int32(number), again: again, counted: counted,
	})
}

func (c *connection) setSenderAlarm() {
	if due := c.sender.Deadline(); due < c.senderAlarm {
		c.senderAlarm = due
		c.net.tcp.timeout.At(Node(c.spec().Source), due, int64(c.flow))
	}
}

func (c *connection) wakeSender(n Node) {
	net, s := c.net, &c.net.sources[c.flow]
	if net.link.Now < c.senderAlarm || s.stopped {
		return
	}
	if !net.Present(n) { // the time-out waits for its return
		net.tcp.timeout.After(n, 0, int64(c.flow))
		return
	}
	c.senderAlarm = tcp.Never
	if net.link.Now >= c.sender.Deadline() && c.sender.Expire(net.link.Now) && net.link.Now >= net.config.Warmup {
		s.timeouts++
	}
	c.setSenderAlarm()
}

// receiveTCP is called for every copy of a packet that arrives, since TCP cannot tell a copy from a retransmission.
func (net *Net) receiveTCP(j *journey) {
	flow, now := net.ownFlow(int(j.flow)), net.link.Now
	c, s := &net.tcp.byFlow[flow], &net.sources[flow]
	if j.role == tcpACK {
		c.sender.Receive(int(j.segment), now)
		c.setSenderAlarm()
		return
	}
	if c.sink.Receive(int(j.segment), now) && j.counted {
		s.bytes += int64(j.payload - tcpHeader)
	}
	c.answer()
}

// answer sends an ACK if one is due. If the ACK is being delayed, it sets a timer for it.
func (c *connection) answer() {
	net, f := c.net, c.spec()
	switch due := c.sink.Deadline(); {
	case due <= net.link.Now:
		if ack := c.sink.Acknowledge(); !c.cannotSend(f.Destination) {
			c.acks++
			net.launch(Node(f.Destination), Node(f.Source), ackSize(f)-IPHeader, journey{
				role: tcpACK, flow: int32(net.returnFlow(c.flow)), number: c.acks - 1, segment: int32(ack),
			})
		}
	case due < c.sinkAlarm:
		c.sinkAlarm = due
		net.tcp.ackDue.At(Node(f.Destination), due, int64(c.flow))
	}
}

func (c *connection) wakeSink() {
	c.sinkAlarm = tcp.Never
	c.answer()
}

func ackSize(f *scenario.Flow) int { return cmp.Or(f.TCP.AckSize, IPHeader+tcpHeader) }
