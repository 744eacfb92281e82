package kernel

import (
	"fmt"
	"time"
)

// linkDelay is how long a packet takes between the protocol and the MAC, either way.
const linkDelay = 25 * time.Microsecond

// A transit is a packet on its way through a node's link layer. As all take equally long, they
// wait in one line for the whole network, and each instant's share of it needs only one step.
type transit struct {
	at     time.Duration
	packet *Packet
	node   Node
	way    way
}

type way uint8

const (
	down way = iota
	up
	upLast // the last receiver of a broadcast, after which the packet is free
)

type transitLine struct {
	waiting []transit
	first   int
	last    time.Duration // when the newest is due
}

func (net *Net) pass(n Node, p *Packet, w way) {
	line, at := &net.line, net.now+linkDelay
	line.waiting = append(line.waiting, transit{at, p, n, w})
	if at != line.last {
		line.last = at
		net.schedule(at, handOver, 0)
	}
}

func (net *Net) handOver() {
	line := &net.line
	for ; line.first < len(line.waiting) && line.waiting[line.first].at == net.now; line.first++ {
		t := &line.waiting[line.first]
		n, p, w := t.node, t.packet, t.way
		if w == down {
			net.resolve(n, p)
			continue
		}
		net.deliver(n, p)
		if w == upLast {
			net.release(p)
		}
	}
	if line.first == len(line.waiting) {
		line.waiting, line.first = line.waiting[:0], 0
	} else if line.first > 1024 && 2*line.first > len(line.waiting) {
		line.waiting, line.first = line.waiting[:copy(line.waiting, line.waiting[line.first:])], 0
	}
}

// Send hands a packet to node n's link layer, for one neighbour or for [Broadcast].
func (net *Net) Send(n, to Node, p *Packet) {
	net.address(n, to, p)
	net.send(n, p)
}

// SendAfter is [Net.Send] after a delay, such as a [Net.Jitter].
func (net *Net) SendAfter(n, to Node, p *Packet, delay time.Duration) {
	net.address(n, to, p)
	if delay <= 0 {
		net.send(n, p)
	} else {
		net.delayedSend.After(n, delay, int64(p.id))
	}
}

func (net *Net) sendDelayed(n Node, id int64) { net.send(n, net.packets.at(int(id))) }

func (net *Net) address(n, to Node, p *Packet) {
	p.mustBeOwned("Send")
	if to < Broadcast || int(to) >= len(net.stations) {
		panic(fmt.Sprintf("node %d sends a %s packet to node %d, which does not exist", n, p.name(), to))
	}
	p.From, p.To, p.holder, p.state = n, to, n, withKernel
	p.Hops++
}

func (net *Net) send(n Node, p *Packet) {
	if net.stations[n].dead {
		return // the packet stays with the dead, and is counted at the end
	}
	if kind := p.kind; kind != nil {
		net.counters.control++
		net.counters.controlBytes += int64(p.Size)
		if kind.hello {
			net.counters.hellos++
		}
	}
	net.traceAt(n, "send", p)
	net.pass(n, p, down)
}

// receive takes a unicast from the MAC. The sender keeps the packet at least until the ACK has
// ended, so it can be lent on without a copy.
func (net *Net) receive(n Node, p *Packet) {
	if p.kind == net.arp.message {
		net.receiveARP(n, p)
		return
	}
	if p.IsData() && p.From != p.Src && p.journey.counted {
		net.forwarded[p.From]++
	}
	net.pass(n, p, up)
}

// receiveAll takes a broadcast from the MACs that decoded it, and frees it afterwards.
func (net *Net) receiveAll(receivers []int32, p *Packet) {
	if p.kind == net.arp.message || len(receivers) == 0 {
		for _, n := range receivers {
			net.receiveARP(Node(n), p)
		}
		net.release(p)
		return
	}
	for _, n := range receivers {
		net.receive(Node(n), p)
	}
	net.line.waiting[len(net.line.waiting)-1].way = upLast
}

// deliver gives a packet that has come up to whoever it is for.
func (net *Net) deliver(n Node, p *Packet) {
	if net.stations[n].dead {
		if p.IsData() {
			p.journey.cause = nodeDead
		}
		return
	}
	net.traceAt(n, "receive", p)
	switch {
	case !p.IsData():
		p.kind.receive(n, p)
	case p.Dst != n:
		net.protocol.Forward(n, net.Copy(n, p))
	default:
		net.arrive(n, p)
	}
}

// giveUp returns a unicast that did not get through to the protocol.
func (net *Net) giveUp(n Node, p *Packet) {
	if p.kind == net.arp.message {
		net.release(p)
		return
	}
	net.traceAt(n, "link_failed", p)
	net.protocol.LinkFailed(n, p.takeBack())
}

// takeBack undoes the sending of a packet.
func (p *Packet) takeBack() *Packet {
	p.Hops--
	p.state = withProtocol
	return p
}
