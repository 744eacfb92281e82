package aomrlm

import "manetsweep/kernel"

// A collection is what the copies of one request have told its target.
type collection struct {
	origin kernel.Node
	wanted uint32
	sum    float64 // equation 2
	nodes  int32   // on all the paths, counted once for each
}

// collect takes in a copy of a request at its target. The first starts the wait (4.3).
func (r *router) collect(n kernel.Node, p *kernel.Packet) {
	c, first := r.collections.Visit(n, p.Flood)
	if first {
		r.endOfCollect.After(n, r.params.RequestWait, int64(p.Flood))
	}
	path := *r.fields.Of(p)
	r.addEnergy(n, &path)
	c.origin, c.wanted = p.Src, max(c.wanted, r.Wanted(p))
	c.sum += float64(path.sum)
	c.nodes += path.nodes
}

// answer ends the wait, and sends a reply to each of the neighbours of the highest classes.
func (r *router) answer(n kernel.Node, arg int64) {
	flood := kernel.Flood(arg)
	c := r.collections.Note(n, flood)
	beta := float32(c.sum / float64(c.nodes)) // equations 4 and 7
	r.Renew(n, c.wanted)
	back := r.Lookup(n, c.origin)
	for range r.params.MaxPaths {
		reverse := r.matchClass(back, c.origin, flood, high, beta)
		if reverse == nil {
			return
		}
		reverse.Marked = flood
		p := r.NewReply(n, c.origin, flood, reverse.Next)
		p.Size += replyExtra
		*r.fields.Of(p) = fields{beta: beta, class: high}
		r.net.Send(n, reverse.Next, p)
	}
}

// onReply grades a path. A relay passes the reply to a neighbour of its own class; the source
// waits for more (4.3).
func (r *router) onReply(n kernel.Node, p *kernel.Packet) {
	rt, forward := r.LearnWayForward(n, p)
	if forward == nil {
		return
	}
	reply := r.fields.Of(p)
	forward.Cost = reply.class
	if p.Dst == n {
		r.FoundAfter(n, rt, r.params.ReplyWait)
		return
	}
	r.Found(n, rt)
	if back := r.WayBack(n, p); back != nil {
		own := r.classOf(r.energy(n), reply.beta)
		reverse := r.matchClass(back, p.Dst, p.Flood, own, reply.beta)
		if onward := r.OnwardReply(n, p, rt, forward, reverse); onward != nil {
			r.fields.Of(onward).class = max(reply.class, own)
			r.net.Send(n, reverse.Next, onward)
		}
	}
}
