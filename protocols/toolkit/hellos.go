package toolkit

import (
	"time"

	"manetsweep/kernel"
)

// Hellos calls a function at every node, again and again: to send a hello or a beacon, say. The gaps
// are random, because two nodes that stayed in step would collide every time.
type Hellos struct {
	// First draws the time until a node's first call, and Gap the time from one call to the next.
	// A protocol may replace them while it is being built.
	First, Gap func(n kernel.Node) time.Duration

	net       *kernel.Net
	send      func(kernel.Node)
	timer     kernel.Timer
	notBefore []time.Duration // by node; see Postpone
}

// NewHellos declares the loop. A node's first call comes within one interval, and each gap is 0.75 to
// 1.25 intervals. Nothing happens until the protocol's Reset calls [Hellos.StartAll].
func NewHellos(net *kernel.Net, interval time.Duration, send func(n kernel.Node)) *Hellos {
	h := &Hellos{
		First:     func(n kernel.Node) time.Duration { return net.Jitter(n, interval) },
		Gap:       func(n kernel.Node) time.Duration { return interval*3/4 + net.Jitter(n, interval/2) },
		net:       net,
		send:      send,
		notBefore: make([]time.Duration, net.Nodes()),
	}
	h.timer = net.NewTimer(h.onTimer)
	return h
}

// StartAll starts the loop of every node. Call it once in each replication.
func (h *Hellos) StartAll() {
	for n := range kernel.Node(len(h.notBefore)) {
		h.Start(n)
	}
}

// Start is [Hellos.StartAll] for one node.
func (h *Hellos) Start(n kernel.Node) {
	h.notBefore[n] = 0
	h.timer.After(n, h.First(n), 0)
}

// Postpone puts off node n's next call until a new gap has passed. It is for a node that has just sent
// something that does the job of a hello. It never brings a call forward.
func (h *Hellos) Postpone(n kernel.Node) { h.notBefore[n] = h.net.Now() + h.Gap(n) }

func (h *Hellos) onTimer(n kernel.Node, _ int64) {
	if left := h.notBefore[n] - h.net.Now(); left > 0 {
		h.timer.After(n, left, 0)
		return
	}
	h.send(n)
	h.timer.After(n, h.Gap(n), 0)
}
