package kernel

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/internal/ideal"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/ns2"
	"manetsweep/kernel/internal/ns2/radio"
	"manetsweep/kernel/internal/wifi"
)

// buildLink makes the link layer that the settings name.
func (net *Net) buildLink() {
	nodes, mac := net.config.AllNodes(), &net.config.MAC
	net.link = link.Shared{
		Host: (*host)(net), Queues: link.NewQueues(nodes, mac.Queue),
		Off: make([]bool, nodes), Forwarded: make([]int64, nodes),
	}
	net.reach = net.config.Range()
	longest := net.reach
	if net.config.classWithOwnPower() != nil {
		net.classRanges = net.config.classRanges(0)
		longest = slices.Max(net.classRanges)
	}
	net.link.Field = geometry.New(geometry.Config{Nodes: nodes, Range: longest, Deep: !net.flat, Transient: net.config.Transient()})

	propagation := radio.NewPropagation(net.reach, net.config.Radio.Model == "free-space")
	switch {
	case net.config.hasPowers():
		net.layer = wifi.New(&net.link, net.config.wifi())
	case mac.Standard == "ideal":
		net.layer = ideal.New(&net.link, ideal.Config{DataRate: mac.DataRate, BasicRate: mac.BasicRate, Propagation: propagation})
	default:
		net.layer = ns2.New(&net.link, ns2.Config{
			DataRate: mac.DataRate, BasicRate: mac.BasicRate, RTSThreshold: mac.RTSThreshold, ARP: !mac.NoARP,
			Propagation: propagation, SenseRange: net.config.Radio.SenseRange,
		})
	}
}

// resetLink starts the link layer on the scenario that has been drawn.
func (net *Net) resetLink() {
	net.link.Class = net.scenario.Class
	net.link.Field.Reset(net.scenario.Tracks, net.presence.entries...)
	if net.classRanges != nil {
		net.link.Field.SetRanges(net.scenario.Class, net.classRanges)
	}
	net.layer.Reset(net.seed, net.replication)
}

// Send hands a packet to node n's link layer, for one neighbour or for [Broadcast].
func (net *Net) Send(n, to Node, p *Packet) {
	if net.attacks.watched {
		net.SendAfter(n, to, p, 0)
		return
	}
	net.address(n, to, p)
	net.send(n, p)
}

// SendAfter is [Net.Send] after a delay, such as a [Net.Jitter].
func (net *Net) SendAfter(n, to Node, p *Packet, delay time.Duration) {
	withheld := net.attacks.watched && net.withhold(n, to, p)
	if withheld {
		return
	}
	net.address(n, to, p)
	if delay <= 0 || net.link.Off[n] {
		net.send(n, p)
	} else {
		net.delayedSend.hold(p, delay)
	}
}

func (net *Net) address(n, to Node, p *Packet) {
	p.mustBeOwned("Send")
	if to < Broadcast || int(to) >= net.Nodes() {
		panic(fmt.Sprintf("node %d sends a %s packet to node %d, which does not exist", n, p.name(), to))
	}
	if p.Size < 0 || p.Size > link.MaxPacketSize {
		panic(fmt.Sprintf("a %s packet has %d bytes, but a frame holds 0 to %d", p.name(), p.Size, link.MaxPacketSize))
	}
	p.From, p.To, p.holder, p.state = n, to, n, withKernel
	p.Hops++
	if p.IsData() {
		p.journey.admitted = true
	}
	hop := &p.hop
	hop.From, hop.To, hop.Size, hop.Flood = int32(n), int32(to), int32(p.Size), uint32(p.Flood)
	hop.Ack = p.IsData() && p.journey.role == tcpACK
	hop.Overhear = p.Overhearable && net.overhearer != nil
}

func (net *Net) send(n Node, p *Packet) {
	if net.link.Off[n] || p.hop.Lost {
		if !net.dead(n) { // the dead keep their packets, which are counted at the end
			net.lose(p, nodeAbsent)
		}
		return
	}
	net.countSent(p)
	if p.IsData() {
		p.hop.Class, p.hop.Relayed, p.hop.Segment = link.Data, n != p.Src && p.journey.counted, p.IsTCP()
	} else {
		p.hop.Class, p.hop.Relayed = link.Routing, false
	}
	p.sentAt, p.hop.Retries = net.link.Now, 0
	net.traceAt(n, "send", p)
	net.layer.Send(&p.hop)
}

// takeBack undoes the sending of a packet.
func (p *Packet) takeBack() *Packet {
	p.Hops--
	p.state = withProtocol
	return p
}

// UseSeparateQueues makes routing packets wait in a first-in, first-out queue of their own, which
// is served first, as ns-2's DSR has it; TCP's ACKs have a second, which is served before data.
// Otherwise routing packets go to the head of the one queue, the newest first, and push its last packet
// out if it is full. The 802.11 standards have one first-in, first-out queue for all packets, either way.
func (net *Net) UseSeparateQueues() {
	net.mustBeBuilding("UseSeparateQueues")
	net.link.Queues.Separate = true
}

// QueueLength returns how many packets wait in node n's interface queue.
func (net *Net) QueueLength(n Node) int { return net.link.Queues.Len(int32(n)) }

// QueueCapacity returns how many data packets can wait in an interface queue.
func (net *Net) QueueCapacity() int { return net.link.Queues.Capacity() }

// Unqueue takes back, one by one, the packets that wait in node n's interface queue for one
// neighbour. The protocol then owns them.
func (net *Net) Unqueue(n, neighbour Node) iter.Seq[*Packet] {
	return func(yield func(*Packet) bool) {
		net.link.Queues.Unqueue(int32(n), int32(neighbour), func(hop *link.Packet) bool { return yield(packetOf(hop).takeBack()) })
	}
}

// KnowsAddress reports whether node n could send to a neighbour without an ARP request. Under ns-3's ARP,
// that is whether the neighbour's entry is alive and has not expired. Without ARP it is always true.
func (net *Net) KnowsAddress(n, neighbour Node) bool {
	return net.layer.KnowsAddress(int32(n), int32(neighbour))
}

// OnMACDrop asks, while the protocol is built, for a call whenever node n's link layer gives up a unicast
// for a neighbour. The call comes before each LinkFailed. It also comes in two cases that LinkFailed does
// not report: an ARP reply that was never acknowledged, and a packet that has outlived mac.queue_lifetime.
func (net *Net) OnMACDrop(dropped func(n, neighbour Node)) {
	net.mustBeBuilding("OnMACDrop")
	net.declared.onMACDrop = append(net.declared.onMACDrop, dropped)
}

// Signal returns the power with which node n hears a packet that it is being given, as a multiple
// of the least that it can decode.
func (net *Net) Signal(n Node, p *Packet) float64 { return net.layer.Signal(int32(n), int32(p.From)) }

// IdleTime returns for how long in all node n has been present, and neither sensed nor sent a frame.
func (net *Net) IdleTime(n Node) time.Duration {
	_, busy, until := net.layer.Activity(int32(n))
	now := net.link.Now
	if net.presence.stays != nil {
		s := &net.presence.stays[n]
		busy += s.unsensed
		if s.absent {
			now = s.since
		}
	}
	return max(now, until) - busy
}
