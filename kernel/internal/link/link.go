// Package link is the interface between the kernel and its link layers. A [Layer] takes packets from the
// kernel, and gives them back through its [Host]. Both work on one [Shared] value, which holds the clock, the
// field and the queues. So they call each other for each packet, and not for each frame or receiver.
package link

import (
	"time"

	"manetsweep/kernel/internal/geometry"
)

// A Node is a node's number, from 0.
type Node = int32

// Broadcast stands for every neighbour.
const Broadcast Node = -1

// MaxPacketSize is the most bytes that a layer must be able to send in one frame.
const MaxPacketSize = 8192

// A Layer is a radio and its MAC, at every node of a network.
type Layer interface {
	// Reset starts a replication. All that is shared has been reset.
	Reset(seed int64, replication int)
	// Send takes a packet that is to go from p.From to p.To. The layer ends with one call of
	// [Host.Release], [Host.Acknowledged], [Host.Lose], [Host.Fail] or [Host.ReceiveAll] for it, unless
	// its sender dies.
	Send(p *Packet)
	// Run handles the layer's events before [Clock.Until], which the host may bring forward meanwhile.
	Run()
	// SwitchOff stops a node for good. A frame that it has begun goes on.
	SwitchOff(n Node)
	// Leave stops a node until it enters. It is off already, its queue is empty, and its packets are
	// [Packet.Lost]: the layer must release each, at once or when the step that needs it is over. A frame
	// that it has begun goes on. A node that is absent at time 0 leaves straight after the reset.
	Leave(n Node)
	// Enter starts a node that has left, perhaps before its last frame has ended. It is no longer off.
	Enter(n Node)
	// Mute says that until some time, a node will ignore the broadcasts of one flood. It is a hint.
	Mute(n Node, flood uint32, until time.Duration)
	// KnowsAddress reports whether node n could send to a neighbour without asking ARP.
	KnowsAddress(n, neighbour Node) bool
	// Signal returns the power with which node n heard the packet that it is being given, as a multiple
	// of the least that it can decode.
	Signal(n, from Node) float64
	// Activity returns how long a node has sent, how long it has sent or sensed frames, and up to
	// when. A frame counts in whole from its start.
	Activity(n Node) (sending, busy, until time.Duration)
}

// A Host is the kernel, as a layer sees it. It gives a packet that is [Packet.Lost] to nobody.
type Host interface {
	// Receive lends a unicast to its addressee.
	Receive(n Node, p *Packet)
	// ReceiveAll gives a broadcast to those who decoded it, and then frees it.
	ReceiveAll(nodes []Node, p *Packet)
	// Overhear lends a unicast to those who decoded it but for its addressee, and may overwrite the list.
	Overhear(nodes []Node, p *Packet)
	// Release frees a packet that has been sent.
	Release(p *Packet)
	// Acknowledged frees a unicast that its addressee has acknowledged.
	Acknowledged(p *Packet)
	// Lose drops a packet.
	Lose(p *Packet, loss Loss)
	// Fail gives the protocol back a unicast that did not get through.
	Fail(p *Packet)
	// Watch is told of each frame that ends at [Shared.WatchFrom] or later, as it starts. It traces
	// and pays for it, and may switch nodes off.
	Watch(frame Frame)

	// Source returns the node that a packet's IP header names as its source.
	Source(p *Packet) Node
	// NewARP makes a packet of the class [ARP] that is about the node target.
	NewARP(from, to, target Node, size int) *Packet
	// NewTimer declares one of the kernel's timers. Dead nodes get no calls, and a packet that has been
	// lost meanwhile is released instead.
	NewTimer(fire func(*Packet)) Timer
}

// A Timer asks for a call with a packet, at its sender, after a delay.
type Timer func(p *Packet, delay time.Duration)

// A Packet is what a layer knows of one of the kernel's packets.
type Packet struct {
	Next     *Packet // in a list
	ID       int32   // its place in the kernel's pool
	From, To Node
	Size     int32 // from the IP header on
	Flood    uint32
	Class    Class
	Ack      bool // it is data, and an ACK of TCP
	Overhear bool // the protocol wants it overheard
	Relayed  bool // it is another node's data, and counts in [Shared.Forwarded]
	Segment  bool // it is data of TCP, whose header is in its size, unlike that of UDP
	Lost     bool // its node left while holding it, and it has been counted

	// These are ARP's: how often To's address was asked for, and the node that an ARP packet is about.
	Asked  uint8
	Target Node

	Retries int32 // the attempts at it that have failed

	Queued time.Duration // since when, in a layer that needs to know
}

// A Class says whose packet it is.
type Class uint8

// The classes.
const (
	Data Class = iota
	Routing
	ARP
)

// A Loss is why a layer drops a packet.
type Loss uint8

// The losses.
const (
	QueueFull  Loss = iota
	Unresolved      // ARP could not hold it, or got no reply
	TooOld
)

// A Frame is one transmission.
type Frame struct {
	Kind              FrameKind
	Sender, Addressee Node
	End               time.Duration
	Packet            *Packet // the one that its exchange carries
	// Hearers lists those who are able to decode it. If it is nil, they are all in range.
	Hearers []Node
}

// A FrameKind is a frame's part in an exchange.
type FrameKind uint8

// The kinds of frame.
const (
	BroadcastFrame FrameKind = iota
	RTSFrame
	CTSFrame
	DataFrame
	ACKFrame
)

func (k FrameKind) String() string { return [...]string{"BROADCAST", "RTS", "CTS", "DATA", "ACK"}[k] }

// Shared is what the kernel and its layer both work on.
type Shared struct {
	Clock
	Host Host
	// Field knows where the nodes are, and who is in range of whom. The kernel moves them.
	Field  *geometry.Field
	Off    []bool  // by node: it is dead or absent
	Class  []uint8 // by node: the number of its class in this replication
	Queues Queues
	// WatchFrom is the end of the first frame that [Host.Watch] must be told of.
	WatchFrom time.Duration

	Tally     Tally
	Forwarded []int64 // by node: the receptions of the packets that it relayed
}

// A Tally is what a layer counts.
type Tally struct{ Frames, Collisions, Breaks, FalseBreaks int64 }

// Reset starts a replication, with the clock at 0.
func (s *Shared) Reset() {
	s.reset()
	s.Queues.reset()
	s.Tally = Tally{}
	clear(s.Off)
	clear(s.Forwarded)
}

// Enqueue puts a packet in its sender's queue, which may lose it or another.
func (s *Shared) Enqueue(p *Packet) {
	if lost := s.Queues.push(p); lost != nil {
		s.Host.Lose(lost, QueueFull)
	}
}

// Crossed counts the first receptions of a packet.
func (s *Shared) Crossed(p *Packet, receivers int) {
	if p.Relayed {
		s.Forwarded[p.From] += int64(receivers)
	}
}

// GiveUp counts a broken link, and gives back the unicast that found it.
func (s *Shared) GiveUp(p *Packet) {
	if p.Lost {
		s.Host.Release(p)
		return
	}
	s.Tally.Breaks++
	if s.Field.InRange(p.From, p.To, s.Now) {
		s.Tally.FalseBreaks++
	}
	s.Host.Fail(p)
}
