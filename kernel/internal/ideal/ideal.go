// Package ideal is a link layer without contention. A node sends one frame at a time, which reaches
// all that are in range as it starts, whatever else they hear or send. There is no ARP, no
// acknowledgement and no retry: a unicast to a node out of range fails as its frame ends.
package ideal

import (
	"slices"
	"time"

	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/ns2/radio"
)

// Config holds the bit rates of unicasts and of broadcasts. Signals are as strong as on ns-2's radio.
type Config struct {
	DataRate, BasicRate float64
	Propagation         radio.Propagation
}

// A Layer is the [link.Layer].
type Layer struct {
	*link.Shared
	dataByte, basicByte float64 // nanoseconds
	propagation         radio.Propagation

	// By node.
	packet               []*link.Packet // the one being sent
	hearers              [][]link.Node  // of its frame
	sending, busy, until []time.Duration
}

// At one instant every frame that ends does so before any starts.
const (
	endFrame link.Step = iota
	startFrame
)

// New returns a layer that needs a reset.
func New(shared *link.Shared, config Config) *Layer {
	nodes := len(shared.Off)
	return &Layer{
		Shared: shared, dataByte: 8e9 / config.DataRate, basicByte: 8e9 / config.BasicRate, propagation: config.Propagation,
		packet: make([]*link.Packet, nodes), hearers: make([][]link.Node, nodes),
		sending: make([]time.Duration, nodes), busy: make([]time.Duration, nodes), until: make([]time.Duration, nodes),
	}
}

// Reset implements [link.Layer].
func (l *Layer) Reset(int64, int) {
	clear(l.packet)
	clear(l.sending)
	clear(l.busy)
	clear(l.until)
}

// Send implements [link.Layer].
func (l *Layer) Send(p *link.Packet) {
	if l.packet[p.From] == nil {
		l.serve(p)
	} else {
		l.Enqueue(p)
	}
}

// serve leaves the frame to a step, as it may empty a battery, which no protocol's call may do.
func (l *Layer) serve(p *link.Packet) {
	l.packet[p.From] = p
	l.Schedule(l.Now, startFrame, p.From)
}

// Run implements [link.Layer].
func (l *Layer) Run() {
	for next := l.Next(); next < l.Limit; next = l.Next() {
		l.Pop()
		if step, n := l.Reach(next); step == endFrame {
			l.end(n)
		} else if p := l.packet[n]; p.Lost {
			l.Host.Release(p)
			l.serveNext(n)
		} else if !l.Off[n] {
			l.start(n)
		}
	}
}

func (l *Layer) start(n link.Node) {
	p, kind, perByte := l.packet[n], link.DataFrame, l.dataByte
	if p.To == link.Broadcast {
		kind, perByte = link.BroadcastFrame, l.basicByte
	}
	end := l.Now + link.AirTime(int(p.Size)+link.MACHeader, perByte)
	l.Tally.Frames++
	l.sending[n] += l.cover(n, end)
	hearers := l.hearers[n][:0]
	for _, near := range l.Field.Neighbours(n, l.Now) {
		l.cover(near, end)
		if near != n && (p.To == link.Broadcast || p.To == near || p.Overhear) {
			hearers = append(hearers, near)
		}
	}
	l.hearers[n] = hearers
	l.Schedule(end, endFrame, n)
	if end >= l.WatchFrom {
		l.Host.Watch(link.Frame{Kind: kind, Sender: n, Addressee: p.To, End: end, Packet: p})
	}
}

// cover adds to a node's busy time the part of a frame that earlier ones do not cover, and returns it.
func (l *Layer) cover(n link.Node, end time.Duration) time.Duration {
	added := max(end-max(l.until[n], l.Now), 0)
	l.busy[n], l.until[n] = l.busy[n]+added, max(l.until[n], end)
	return added
}

func (l *Layer) end(n link.Node) {
	p := l.packet[n]
	hearers := slices.DeleteFunc(l.hearers[n], func(hearer link.Node) bool { return l.Off[hearer] })
	slices.Sort(hearers) // their order in the channel depends on the vector path
	if p.To == link.Broadcast {
		l.Crossed(p, len(hearers))
		l.Host.ReceiveAll(hearers, p)
	} else {
		l.endUnicast(p, hearers)
	}
	l.serveNext(n)
}

func (l *Layer) serveNext(n link.Node) {
	l.packet[n] = nil
	if l.Queues.Len(n) > 0 && !l.Off[n] {
		l.serve(l.Queues.Pop(n))
	}
}

func (l *Layer) endUnicast(p *link.Packet, hearers []link.Node) {
	at, reached := slices.BinarySearch(hearers, p.To)
	if reached {
		hearers = slices.Delete(hearers, at, at+1)
	}
	if p.Overhear {
		l.Host.Overhear(hearers, p)
	}
	if reached {
		l.Crossed(p, 1)
		l.Host.Receive(p.To, p)
		l.Host.Acknowledged(p)
	} else if p.Lost || !l.Off[p.From] {
		l.GiveUp(p)
	}
}

// SwitchOff implements [link.Layer]. All that it needs to know is shared.
func (l *Layer) SwitchOff(link.Node) {}

// Leave implements [link.Layer]. The step that is pending for its packet releases that.
func (l *Layer) Leave(link.Node) {}

// Enter implements [link.Layer].
func (l *Layer) Enter(link.Node) {}

// Mute implements [link.Layer]. It does not take the hint.
func (l *Layer) Mute(link.Node, uint32, time.Duration) {}

// KnowsAddress implements [link.Layer].
func (l *Layer) KnowsAddress(_, _ link.Node) bool { return true }

// Signal implements [link.Layer].
func (l *Layer) Signal(n, from link.Node) float64 {
	return l.propagation.Signal(l.Field.Distance2(n, from, l.Now))
}

// Activity implements [link.Layer].
func (l *Layer) Activity(n link.Node) (sending, busy, until time.Duration) {
	return l.sending[n], l.busy[n], l.until[n]
}
