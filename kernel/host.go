package kernel

import (
	"time"
	"unsafe"

	"manetsweep/kernel/internal/link"
)

// host is the [link.Host]. It is a type of its own so that protocols do not see its methods.
type host Net

// packetOf returns the packet that a link layer knows by its hop.
func packetOf(hop *link.Packet) *Packet {
	return (*Packet)(unsafe.Add(unsafe.Pointer(hop), -int(unsafe.Offsetof(Packet{}.hop))))
}

func (h *host) Receive(n link.Node, hop *link.Packet) {
	if !hop.Lost {
		(*Net)(h).deliver(Node(n), packetOf(hop))
	}
}

// The tables of a network of up to this many nodes stay in the CPU's cache.
const smallNetwork = 256

func (h *host) ReceiveAll(receivers []link.Node, hop *link.Packet) {
	net, p := (*Net)(h), packetOf(hop)
	if hop.Lost {
		receivers = nil
	}
	plain := !p.IsData() && !net.traceAll
	if plain && p.kind.hello && net.presence.count > smallNetwork {
		for _, table := range net.tables {
			table.preload(receivers, p.From)
		}
	}
	if plain && !net.anyOff { // a short cut: deliver would do nothing more than this
		for _, n := range receivers {
			p.kind.receive(Node(n), p)
		}
	} else {
		for _, n := range receivers {
			net.deliver(Node(n), p)
		}
	}
	net.release(p)
}

// deliver gives a packet that has come up to whoever it is for.
func (net *Net) deliver(n Node, p *Packet) {
	if net.link.Off[n] {
		if p.IsData() {
			p.journey.cause = net.whyOff(n)
		}
		return
	}
	net.traceAt(n, "receive", p)
	if p.IsData() {
		p.journey.reached = max(p.journey.reached, int32(p.Hops))
		net.declared.onReceive.tell(n, p)
	}
	switch {
	case !p.IsData():
		p.kind.receive(n, p)
	case p.Dst != n:
		net.protocol.Forward(n, net.Copy(n, p))
	default:
		net.arrive(n, p)
	}
}

func (h *host) Overhear(listeners []link.Node, hop *link.Packet) {
	if !hop.Lost {
		h.overhearer.Overhear(unsafe.Slice((*Node)(unsafe.SliceData(listeners)), len(listeners)), packetOf(hop))
	}
}

func (h *host) Release(hop *link.Packet) { (*Net)(h).release(packetOf(hop)) }

func (h *host) Acknowledged(hop *link.Packet) {
	net, p := (*Net)(h), packetOf(hop)
	if net.ackWatcher != nil && hop.Class != link.ARP && !hop.Lost && !net.link.Off[hop.From] {
		net.ackWatcher.Acknowledged(p.From, p, int(hop.Retries)+1, net.link.Now-p.sentAt)
	}
	net.release(p)
}

var causeOfLoss = [...]Cause{link.QueueFull: queueFull, link.Unresolved: unresolved, link.TooOld: tooOld}

func (h *host) Lose(hop *link.Packet, loss link.Loss) {
	if loss == link.TooOld {
		h.reportMACDrop(hop)
	}
	(*Net)(h).lose(packetOf(hop), causeOfLoss[loss])
}

func (h *host) Fail(hop *link.Packet) {
	net, p := (*Net)(h), packetOf(hop)
	h.reportMACDrop(hop)
	if hop.Class == link.ARP || hop.Lost {
		net.release(p)
		return
	}
	if net.trace != nil {
		net.traceFailure(p)
	}
	net.protocol.LinkFailed(p.From, p.takeBack())
}

func (h *host) reportMACDrop(hop *link.Packet) {
	for _, dropped := range h.declared.onMACDrop {
		if hop.To != link.Broadcast && !hop.Lost && !h.link.Off[hop.From] {
			dropped(Node(hop.From), Node(hop.To))
		}
	}
}

// Source takes a message to be made anew at each hop, as most protocols' are.
func (h *host) Source(hop *link.Packet) link.Node {
	if p := packetOf(hop); p.IsData() {
		return link.Node(p.Src)
	}
	return hop.From
}

// Watch does what few frames need: tracing, selective receive costs, and deaths.
func (h *host) Watch(frame link.Frame) {
	net := (*Net)(h)
	if net.traceAll {
		net.traceFrame(frame)
	}
	net.paySelectively(&frame)
	net.checkBatteries(frame.End)
}

func (h *host) NewARP(from, to, target link.Node, size int) *link.Packet {
	p := h.packets.blank(Node(from), Node(target), size)
	p.kind = &h.arp
	(*Net)(h).address(Node(from), Node(to), p)
	p.hop.Class, p.hop.Relayed, p.hop.Target = link.ARP, false, target
	return &p.hop
}

func (h *host) NewTimer(fire func(*link.Packet)) link.Timer {
	timer := (*Net)(h).newPacketTimer(func(p *Packet) { fire(&p.hop) })
	return func(hop *link.Packet, delay time.Duration) { timer.hold(packetOf(hop), delay) }
}
