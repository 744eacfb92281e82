package zdaomdv

import "manetsweep/kernel"

// A note is what a node knows of one request.
type note struct {
	seen, answered bool
	answers        int32 // neighbours that said that they have seen it
	laterAskers    int32 // neighbours that asked after this node had seen it
}

// see notes a request at node n, and reports whether it is new there.
func (r *router) see(n kernel.Node, flood kernel.Flood) (first bool) {
	note, _ := r.notes.Visit(n, flood)
	first, note.seen = !note.seen, true
	return first
}

func (r *router) asking(n kernel.Node, p *kernel.Packet) {
	p.Size += countSize
	r.see(n, p.Flood)
}

// onRequest lets only the target reply, as a route from a relay's table has no count.
func (r *router) onRequest(n kernel.Node, p *kernel.Packet) {
	c := r.LearnWayBack(n, p, r.params.MaxPaths, true)
	if c.Path != nil {
		c.Path.Cost = r.fields.Of(p).activeNeighbours
	}
	switch {
	case c.Back == nil:
	case p.Dst == n:
		r.reply(n, p)
	case c.First:
		if r.see(n, p.Flood); p.TTL > 1 {
			r.ask(n, r.OnwardRequest(n, p, c.Back))
		}
	}
}

// reply answers one copy of a request, once the last relay's neighbours have had time to ask it.
func (r *router) reply(n kernel.Node, request *kernel.Packet) {
	if r.see(n, request.Flood) {
		r.Renew(n, r.Wanted(request))
	}
	p := r.NewReply(n, request.Src, request.Flood, request.From)
	p.Size += countSize
	*r.fields.Of(p) = *r.fields.Of(request)
	r.net.SendAfter(n, request.From, p, r.params.QueryWait)
}

// ask holds a request back while the relay asks its neighbours who has seen it.
func (r *router) ask(n kernel.Node, request *kernel.Packet) {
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
	note := r.notes.Note(n, p.Flood)
	if note == nil || !note.seen {
		return
	}
	if note.laterAskers++; !note.answered {
		note.answered = true
		answer := r.answer.New(n, kernel.Broadcast, querySize)
		answer.Flood = p.Flood
		r.net.SendAfter(n, kernel.Broadcast, answer, r.net.Jitter(n, r.params.QueryWait/2))
	}
}

func (r *router) onAnswer(n kernel.Node, p *kernel.Packet) {
	note, _ := r.notes.Visit(n, p.Flood)
	note.answers++
}

// passOn ends the wait, and sends the request on with the answers added.
func (r *router) passOn(n kernel.Node, arg int64) {
	flood := kernel.Flood(arg)
	request := *r.held.Get(n, flood)
	r.held.Delete(n, flood)
	if note := r.notes.Note(n, flood); note != nil {
		r.fields.Of(request).activeNeighbours += note.answers
	}
	r.net.Send(n, kernel.Broadcast, request)
}

// onReply notes a path's count, and has a relay add the neighbours that asked it.
func (r *router) onReply(n kernel.Node, p *kernel.Packet) {
	rt, forward := r.LearnWayForward(n, p)
	if forward == nil {
		return
	}
	forward.Cost = r.fields.Of(p).activeNeighbours
	r.Found(n, rt)
	if onward, to := r.NextReply(n, p, rt, forward); onward != nil {
		if note := r.notes.Note(n, p.Flood); note != nil {
			r.fields.Of(onward).activeNeighbours += note.laterAskers
		}
		r.net.Send(n, to, onward)
	}
}
