package kernel

import (
	"fmt"
	"iter"
	"time"
	"unsafe"

	"manetsweep/kernel/internal/link"
)

// A Node is a node's number, from 0.
type Node int32

// Broadcast stands for every neighbour.
const Broadcast Node = -1

// IPHeader is the bytes that IP adds to a packet.
const IPHeader = 20

// A Packet is data from an application, or a protocol's [Message].
type Packet struct {
	// Src and Dst are the ends of its journey. Those of data must not be changed.
	Src, Dst Node
	// From and To are the ends of its latest hop. Sending sets them.
	From, To Node
	// Size is its bytes, from the IP header on. Data starts at [IPHeader] more than its payload.
	Size int
	// Hops counts the links that it has crossed. A copy starts with its original's count. The kernel adds to it.
	Hops int
	// TTL is the protocol's to set and lower.
	TTL int
	// Flood, unless 0, is the number from [Net.NewFlood] that the copies of one broadcast share.
	Flood Flood
	// Overhearable asks that an [Overhearer] be given this unicast at the other nodes in range.
	Overhearable bool
	// Path and List are the protocol's, and start empty. Append to them or cut them short, but never
	// assign them another slice: each packet has its own memory for them.
	Path []Node
	List []int64

	kind    *Message // nil for data
	journey *journey // nil for a message
	fields  unsafe.Pointer
	holder  Node
	state   packetState
	sentAt  time.Duration // when the link layer last took it
	hop     link.Packet   // what the link layer knows of it
}

// A packetState says who owns a packet, and so may send or drop it.
type packetState uint8

const (
	free packetState = iota
	withProtocol
	withKernel
)

// IsData reports whether the packet comes from an application.
func (p *Packet) IsData() bool { return p.kind == nil }

// Is reports whether the packet is a message of one kind.
func (p *Packet) Is(kind *Message) bool { return p.kind == kind }

// Flow returns the number of a data packet's flow, for [Net.Flow].
func (p *Packet) Flow() int { return int(p.journey.flow) }

// A DataID tells one data packet from all others of its replication. It can be a map's key.
type DataID struct {
	// Flow is that of [Packet.Flow]. Number counts the flow's packets from 0, as the packets table
	// does. A segment that TCP sends again is a new packet, and SYNs count down from -1.
	Flow, Number int32
}

// ID returns the identity of a data packet, which is the same at every hop and in every copy.
func (p *Packet) ID() DataID {
	j := p.journey
	if j.role == tcpSYN {
		return DataID{j.flow, -1 - j.number}
	}
	return DataID{j.flow, j.number}
}

// Payload returns the bytes that a data packet had after its IP header when it was generated: the
// application's, and TCP's header if it has one.
func (p *Packet) Payload() int { return int(p.journey.payload) }

// Created returns when a data packet was generated.
func (p *Packet) Created() time.Duration { return p.journey.born }

// A Message is a kind of routing packet.
type Message struct {
	net     *Net
	name    string
	receive func(Node, *Packet)
	hello   bool
	// uncounted says that it is no routing packet.
	uncounted bool

	tx, bytes int64 // sent since the warm-up
}

// NewMessage declares a kind of routing packet, with a name for traces and the messages table. Each
// node that one reaches calls receive, which must not keep or send the packet: to pass it on, send a [Net.Copy].
func (net *Net) NewMessage(name string, receive func(n Node, p *Packet)) *Message {
	net.mustBeBuilding("NewMessage")
	kind := &Message{net: net, name: name, receive: receive}
	net.declared.messages = append(net.declared.messages, kind)
	return kind
}

// NewHello is [Net.NewMessage] for periodic beacons, which are also counted in hello_tx.
func (net *Net) NewHello(name string, receive func(n Node, p *Packet)) *Message {
	kind := net.NewMessage(name, receive)
	kind.hello = true
	return kind
}

// NewUncountedMessage is [Net.NewMessage] for packets that are neither data nor routing packets, such as
// those of ICMP. They take their time on the air, but count neither in control_tx nor in the messages table.
func (net *Net) NewUncountedMessage(name string, receive func(n Node, p *Packet)) *Message {
	kind := net.NewMessage(name, receive)
	kind.uncounted = true
	return kind
}

// New makes a message at node n for dst, of size bytes with its IP header. Its other fields are zero.
func (m *Message) New(n, dst Node, size int) *Packet {
	p := m.net.packets.blank(n, dst, size)
	p.kind = m
	return p
}

// Packets visits every message of this kind that exists, at any node. No real node could do that. A protocol
// may use it only to find state that no message refers to any more, and so free memory.
//
// Deprecated: only sweep itself needs this.
func (m *Message) Packets() iter.Seq[*Packet] {
	return func(yield func(*Packet) bool) {
		for i := range m.net.packets.used {
			if p := m.net.packets.at(i); p.kind == m && p.state != free && !yield(p) {
				return
			}
		}
	}
}

// Copy makes a packet at node n with all the fields of p, which may be a lent one.
func (net *Net) Copy(n Node, p *Packet) *Packet {
	c := net.packets.take(n)
	c.Src, c.Dst, c.From, c.To = p.Src, p.Dst, p.From, p.To
	c.Size, c.Hops, c.TTL, c.Flood, c.Overhearable = p.Size, p.Hops, p.TTL, p.Flood, p.Overhearable
	c.Path, c.List = c.Path[:0], c.List[:0]
	if len(p.Path)+len(p.List) > 0 {
		c.Path, c.List = append(c.Path, p.Path...), append(c.List, p.List...)
	}
	copy(net.packets.fieldsOf(c), net.packets.fieldsOf(p))
	c.kind, c.journey = p.kind, p.journey
	if c.journey != nil {
		c.journey.copies++
		c.hop.Lost = c.journey.writtenOff
	}
	return c
}

// Drop ends a packet that the protocol owns. The cause only matters for data.
func (net *Net) Drop(p *Packet, cause Cause) {
	p.mustBeOwned("Drop")
	if cause > Refused {
		panic(fmt.Sprintf("Drop of a %s packet with the unknown cause %d: give one of the kernel's Cause constants", p.name(), cause))
	}
	net.lose(p, cause)
}

func (p *Packet) mustBeOwned(action string) {
	if p.state != withProtocol {
		panic(fmt.Sprintf("%s of a %s packet that the protocol does not own: it was lent, or is already sent or dropped", action, p.name()))
	}
}

func (p *Packet) name() string {
	if p.IsData() {
		return "data"
	}
	return p.kind.name
}

// A Flood tells the copies of one network-wide broadcast from those of others. It stands for the
// originator's address and counter that real protocols carry.
type Flood uint32

// NewFlood returns a number that no other flood has had.
func (net *Net) NewFlood() Flood {
	net.floods++
	return net.floods
}

// MuteFlood promises that until some time, node n will ignore the broadcasts that carry a flood's
// number. The kernel may then save itself the work of handing them over; it need not.
func (net *Net) MuteFlood(n Node, flood Flood, until time.Duration) {
	if !net.traceAll && !net.declared.filtered {
		net.layer.Mute(int32(n), uint32(flood), until)
	}
}
