package zdaomdv

import (
	"slices"

	"manetsweep/kernel"
	"manetsweep/protocols/aomdv"
)

// A note is what a node knows of one request.
type note struct {
	seen, answered bool
	count          int32 // in the copy that it took last
	answers        int32 // neighbours that said that they have seen it
	laterAskers    int32 // neighbours that asked after this node had seen it
}

// extendRequest has the origin see its own request.
func (r *router) extendRequest(n kernel.Node, p *kernel.Packet, _ *aomdv.Path) {
	if n == p.Src {
		r.notes.Ensure(n, p.Flood).seen = true
	}
}

// heard has a node see a request. The target keeps each copy's count, for its reply to that copy.
func (r *router) heard(n kernel.Node, p *kernel.Packet, first bool) {
	if first || n == p.Dst {
		note := r.notes.Ensure(n, p.Flood)
		note.seen, note.count = true, r.fields.Of(p).activeNeighbours
	}
}

// rate makes a path's count its cost.
func (r *router) rate(_ kernel.Node, p *kernel.Packet, path *aomdv.Path) {
	path.Cost = float32(r.fields.Of(p).activeNeighbours)
}

// ask holds a request back while the relay asks its neighbours who has seen it.
func (r *router) ask(n kernel.Node, request *kernel.Packet, _ []aomdv.Path) {
	held, _ := r.held.Ensure(n, request.Flood)
	*held = request
	delay := r.net.Jitter(n, r.params.Jitter)
	query := r.query.New(n, kernel.Broadcast, querySize)
	query.Flood = request.Flood
	r.net.SendAfter(n, kernel.Broadcast, query, delay)
	r.endOfCount.After(n, delay+r.params.QueryWait, int64(request.Flood))
}

// onQuery says "I have seen it", once, in a broadcast that serves later askers too: an answer for
// each pair of neighbours would choke a dense network. The delay keeps answers from colliding.
func (r *router) onQuery(n kernel.Node, p *kernel.Packet) {
	note := r.notes.Get(n, p.Flood)
	if note == nil || !note.seen {
		return
	}
	note.laterAskers++
	if !note.answered {
		note.answered = true
		answer := r.answer.New(n, kernel.Broadcast, querySize)
		answer.Flood = p.Flood
		r.net.SendAfter(n, kernel.Broadcast, answer, r.net.Jitter(n, r.params.QueryWait/2))
	}
}

func (r *router) onAnswer(n kernel.Node, p *kernel.Packet) {
	r.notes.Ensure(n, p.Flood).answers++
}

// passOn ends the wait, and sends the request on with the answers added.
func (r *router) passOn(n kernel.Node, arg int64) {
	flood := kernel.Flood(arg)
	request := *r.held.Get(n, flood)
	r.held.Delete(n, flood)
	if note := r.notes.Get(n, flood); note != nil {
		r.fields.Of(request).activeNeighbours += note.answers
	}
	r.net.Send(n, kernel.Broadcast, request)
}

// extendReply has the target return a request's count, and a relay add the neighbours that asked it.
func (r *router) extendReply(n kernel.Node, p *kernel.Packet, _ *aomdv.Path) {
	switch note := r.notes.Get(n, p.Flood); {
	case n == p.Src && r.params.RequestWait > 0:
		r.fields.Of(p).activeNeighbours = r.countBack(n, p)
	case n == p.Src:
		r.fields.Of(p).activeNeighbours = note.count
	case note != nil:
		r.fields.Of(p).activeNeighbours += note.laterAskers
	}
}

// countBack returns the count of the way back that a target's reply will take.
func (r *router) countBack(n kernel.Node, reply *kernel.Packet) int32 {
	paths, _ := r.Route(n, reply.Dst)
	return int32(paths[slices.IndexFunc(paths, func(back aomdv.Path) bool { return back.Next == reply.To })].Cost)
}
