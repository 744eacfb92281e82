package dsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr/internal/pathcache"
)

// Discover has node n flood a request for dst at once, even if it has a route: to refresh its routes,
// say. It counts as a discovery, and is not repeated if no reply comes.
func (r *Router) Discover(n, dst kernel.Node) {
	r.net.CountDiscovery()
	r.ask(n, dst, true)
}

// ask sends a request. It spreads the news of a recent dead link, so that caches do not answer with
// the route that has just failed (RFC 4728, 3.4.4).
func (r *Router) ask(n, dst kernel.Node, flood bool) {
	request := r.wire.NewRequest(n, dst, flood)
	if self := &r.nodes[n]; r.net.Now() < self.newsUntil {
		r.wire.AddLinks(request, self.news)
		if flood {
			self.newsUntil = 0
		}
	}
	r.broadcast(n, nil, request)
}

// broadcast sends node n's own request, or its copy of one that it has heard.
func (r *Router) broadcast(n kernel.Node, heard, request *kernel.Packet) {
	var delay time.Duration
	if r.hooks.Request != nil {
		delay = max(r.hooks.Request(n, heard, request), 0)
	}
	r.wire.Broadcast(n, request, delay)
}

// onRequest follows RFC 4728, 8.2.2.
func (r *Router) onRequest(n kernel.Node, p *kernel.Packet) {
	if p.Dst == n {
		r.answerAsTarget(n, p)
		return
	}
	if r.search.seen(n, p) {
		return
	}
	r.forgetReportedLinks(n, p)
	if liesTo(r.net, n, p) {
		r.lie(n, p)
		return
	}
	if !r.wire.HasRoom(n, p) || !r.accepts(n, p) {
		return
	}
	r.search.note(n, p)
	if r.params.CacheReplies && r.answerFromCache(n, p) || p.TTL == 0 {
		return
	}
	onward := r.net.Copy(n, p)
	r.keepOldHeader(onward, r.wire.HeaderSize(p))
	r.broadcast(n, p, onward)
}

// answerAsTarget answers every copy of a request, so that its origin has routes to spare.
func (r *Router) answerAsTarget(n kernel.Node, request *kernel.Packet) {
	if r.wire.HasRoom(n, request) && r.accepts(n, request) {
		reply, back := r.newReply(n, request, r.wire.Route(request), []kernel.Node{n})
		r.learn(n, pathcache.Primary, back[1:])
		r.learn(n, pathcache.Secondary, back[1:])
		r.send(n, reply, back, r.wire.Jitter(n))
	}
	r.forgetReportedLinks(n, request)
}

// answerFromCache follows RFC 4728, 8.2.3. Only the best cached route is tried.
func (r *Router) answerFromCache(n kernel.Node, request *kernel.Packet) bool {
	record, rest := r.wire.Route(request), r.cache.Find(n, request.Dst)
	if rest == nil || !r.wire.Joins(record, rest) {
		return false
	}
	r.offer(n, request, record, rest)
	return true
}

// offer sends a route at once to its first node, by way of its first part.
func (r *Router) offer(n kernel.Node, request *kernel.Packet, first, rest []kernel.Node) {
	reply, back := r.newReply(n, request, first, rest)
	r.learn(n, pathcache.Primary, back[1:])
	r.send(n, reply, back, 0)
}

// newReply makes node n's answer to a request, or with none its offer of a shorter route.
func (r *Router) newReply(n kernel.Node, request *kernel.Packet, first, rest []kernel.Node) (reply *kernel.Packet, back []kernel.Node) {
	reply, back = r.wire.NewReply(n, first[0], first, rest)
	if r.hooks.Reply != nil {
		r.hooks.Reply(n, request, reply)
	}
	return reply, back
}

func (r *Router) onReply(n kernel.Node, p *kernel.Packet) {
	if p.Dst != n {
		r.relay(n, r.net.Copy(n, p))
		return
	}
	route := r.wire.Offered(p)
	if r.hooks.Found != nil {
		r.hooks.Found(n, p, route)
	}
	if r.refuses(route) {
		// The search keeps its back-off, or each such reply would start the next round.
		r.learn(n, pathcache.Primary, route[1:])
		return
	}
	r.cache.Add(n, pathcache.Primary, route[1:])
	r.search.answered(n, route[len(route)-1])
}
