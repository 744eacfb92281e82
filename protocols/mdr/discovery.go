package mdr

import "manetsweep/kernel"

// Ask floods a request. Asking only the neighbours would be of no use, as none answers from a cache.
func (r *router) Ask(n, dst kernel.Node, _ bool) {
	t, _ := r.targets.Ensure(n, dst)
	t.refreshAt = r.net.Now() + r.params.RefreshInterval
	request := r.wire.NewRequest(n, dst, true)
	request.Size += lifetimeSize
	*r.rating.Of(request) = rating{lifetime: kernel.Forever, request: request.Flood}
	r.wire.Broadcast(n, request)
}

// onRequest has a relay pass on the first copy, and the target answer every one.
func (r *router) onRequest(n kernel.Node, p *kernel.Packet) {
	switch {
	case p.Dst != n && r.search.Seen(n, p), !r.wire.HasRoom(n, p):
	case p.Dst == n:
		reply, back := r.wire.NewReply(n, p.Src, r.wire.Route(p), []kernel.Node{n})
		reply.Size += lifetimeSize
		*r.rating.Of(reply) = *r.rating.Of(p)
		r.wire.Send(n, reply, back, r.wire.Jitter(n))
	default:
		r.search.Note(n, p)
		onward := r.net.Copy(n, p)
		rated := r.rating.Of(onward)
		rated.lifetime = r.drain.Lifetime(n, rated.lifetime)
		r.wire.Broadcast(n, onward)
	}
}

func (r *router) onReply(n kernel.Node, p *kernel.Packet) {
	if p.Dst != n {
		r.wire.Relay(n, r.net.Copy(n, p))
		return
	}
	rated, t := *r.rating.Of(p), r.targets.Get(n, p.Src)
	if rated.request < t.answered {
		return
	}
	t.answered = rated.request
	r.cache.Put(n, r.wire.Offered(p)[1:], rated, r.net.Now()+kernel.Forever) // the oldest gives way first
	r.choose(n, p.Src, t)
	r.search.Answered(n, p.Src)
}

// choose takes the longest-lived route that the latest search found, and of equals the shortest.
func (r *router) choose(n, dst kernel.Node, t *target) {
	var best rating
	t.route.Set(nil)
	for route, rated := range r.cache.Routes(n, dst, r.net.Now()) {
		if rated.request != t.answered {
			continue
		}
		if t.route.Empty() || rated.lifetime > best.lifetime || rated.lifetime == best.lifetime && len(route) < len(t.route.Nodes()) {
			best = rated
			t.route.Set(route)
		}
	}
}
