package aodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// hellos tell a node which neighbours are still there (6.9). A router has them only if the key asks.
type hellos struct {
	*Router
	givesRoutes bool          // false under a metric, which must judge every route
	silence     time.Duration // after which a neighbour is lost

	activeUntil []time.Duration // by node: it is part of an active route until then
	neighbours  *kernel.Table[kernel.Node, neighbour]

	hello    *kernel.Message
	number   kernel.Header[uint32] // the sender's sequence number
	loop     *toolkit.Hellos
	checkDue kernel.Timer
}

// A neighbour is watched from its first hello until it falls silent.
type neighbour struct{ lastHello, lastPacket time.Duration }

func newHellos(r *Router) *hellos {
	h := &hellos{
		Router: r, silence: time.Duration(r.params.HellosAllowedLoss) * r.params.HellosInterval,
		activeUntil: make([]time.Duration, r.net.Nodes()),
		neighbours:  kernel.NewTable[kernel.Node, neighbour](r.net),
		number:      kernel.NewHeader[uint32](r.net),
	}
	h.hello = r.net.NewHello("HELLO", h.onHello)
	h.loop = toolkit.NewHellos(r.net, r.params.HellosInterval, h.sayHello)
	h.loop.Gap = h.period
	h.checkDue = r.net.NewTimer(h.check)
	r.net.OnReceive(h.hear)
	return h
}

func (h *hellos) reset() {
	clear(h.activeUntil)
	h.loop.StartAll()
}

// period is up to a tenth short of the interval, so that no two nodes stay in step.
func (h *hellos) period(n kernel.Node) time.Duration {
	return h.params.HellosInterval - h.net.Jitter(n, h.params.HellosInterval/10)
}

// noteData is told that a node sends or receives data. H may be nil.
func (h *hellos) noteData(n kernel.Node) {
	if h != nil {
		h.activeUntil[n] = h.net.Now() + h.params.ActiveRouteTimeout
	}
}

// noteBroadcast is told that a node is about to broadcast, which does the job of a hello. H may be nil.
func (h *hellos) noteBroadcast(n kernel.Node) {
	if h != nil {
		h.loop.Postpone(n)
	}
}

func (h *hellos) sayHello(n kernel.Node) {
	if h.net.Now() < h.activeUntil[n] {
		p := h.hello.New(n, kernel.Broadcast, replySize)
		*h.number.Of(p) = h.sequence[n]
		h.net.Send(n, kernel.Broadcast, p)
	}
}

// hear takes any packet as a sign of life.
func (h *hellos) hear(n kernel.Node, p *kernel.Packet) {
	if p.IsData() {
		h.noteData(n)
	}
	if known := h.neighbours.Get(n, p.From); known != nil {
		known.lastPacket = h.net.Now()
	}
}

func (h *hellos) onHello(n kernel.Node, p *kernel.Packet) {
	known, added := h.neighbours.Ensure(n, p.From)
	*known = neighbour{h.net.Now(), h.net.Now()}
	if added {
		h.checkDue.After(n, h.silence, int64(p.From))
	}
	if h.givesRoutes {
		h.routeTo(n, p.From, *h.number.Of(p))
	}
}

// routeTo makes sure of a direct route to a neighbour.
func (h *hellos) routeTo(n, neighbour kernel.Node, sequence uint32) {
	key := Key(neighbour)
	rt := h.entry(n, key)
	wasUp := rt.state == up
	if wasUp {
		sequence = max(sequence, rt.sequence) // a reply may have overtaken the hello
	}
	rt.adopt(neighbour, 1, sequence)
	if wasUp {
		rt.expires = max(rt.expires, h.net.Now()+h.silence)
		return
	}
	if rt.search.Deadline > 0 {
		h.settle(n, key)
	}
	h.found(n, key, rt, h.silence)
}

// check gives up a neighbour that has fallen silent (6.11 (i)).
func (h *hellos) check(n kernel.Node, arg int64) {
	now, silent := h.net.Now(), kernel.Node(arg)
	known := *h.neighbours.Get(n, silent)
	if left := known.lastPacket + h.silence - now; left > 0 {
		h.checkDue.After(n, left, arg)
		return
	}
	h.neighbours.Delete(n, silent)
	deletePeriod := 5 * max(h.params.ActiveRouteTimeout, h.params.HellosInterval) // section 10
	if now-known.lastHello <= deletePeriod+h.silence && h.reliesOn(n, silent) {
		h.dropQueued(n, silent)
		h.loseNeighbour(n, silent)
	}
}

// reliesOn reports whether a node has a live route through a neighbour. One that only hellos kept has
// just expired: it is taken down here, and causes no error.
func (h *hellos) reliesOn(n, neighbour kernel.Node) (relies bool) {
	for _, rt := range h.routes.All(n) {
		switch {
		case rt.nextHop != neighbour || rt.state != up:
		case rt.expires <= h.net.Now():
			rt.invalidate()
		default:
			relies = true
		}
	}
	return relies
}
