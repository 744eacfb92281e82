package dsr

import (
	"manetsweep/kernel"
	"manetsweep/protocols/internal/pathcache"
)

// Ask sends a request. It spreads the news of a recent dead link, so that caches do not answer with
// the route that has just failed (RFC 4728, 3.4.4).
func (r *router) Ask(n, dst kernel.Node, flood bool) {
	request := r.wire.NewRequest(n, dst, flood)
	if self := &r.nodes[n]; r.net.Now() < self.newsUntil {
		r.wire.AddLinks(request, self.news)
		if flood {
			self.newsUntil = 0
		}
	}
	r.wire.Broadcast(n, request)
}

// onRequest follows RFC 4728, 8.2.2.
func (r *router) onRequest(n kernel.Node, p *kernel.Packet) {
	if p.Dst == n {
		r.answerAsTarget(n, p)
		return
	}
	if r.search.Seen(n, p) {
		return
	}
	r.heedLinks(n, p)
	if !r.wire.HasRoom(n, p) {
		return
	}
	r.search.Note(n, p)
	if r.params.CacheReplies && r.answerFromCache(n, p) || p.TTL == 0 {
		return
	}
	onward := r.net.Copy(n, p)
	r.swell(onward, r.wire.HeaderSize(p))
	r.wire.Broadcast(n, onward)
}

// answerAsTarget answers every copy of a request, so that its origin has routes to spare.
func (r *router) answerAsTarget(n kernel.Node, request *kernel.Packet) {
	if r.wire.HasRoom(n, request) {
		reply, back := r.wire.NewReply(n, request.Src, r.wire.Route(request), []kernel.Node{n})
		r.learn(n, pathcache.Primary, back[1:])
		r.learn(n, pathcache.Secondary, back[1:])
		r.send(n, reply, back, r.wire.Jitter(n))
	}
	r.heedLinks(n, request)
}

// answerFromCache follows RFC 4728, 8.2.3. Only the shortest cached route is tried.
func (r *router) answerFromCache(n kernel.Node, request *kernel.Packet) bool {
	record, rest := r.wire.Route(request), r.cache.Find(n, request.Dst)
	if rest == nil || !r.wire.Joins(record, rest) {
		return false
	}
	r.offer(n, record, rest)
	return true
}

// offer sends a route at once to its first node, by way of its first part.
func (r *router) offer(n kernel.Node, first, rest []kernel.Node) {
	reply, back := r.wire.NewReply(n, first[0], first, rest)
	r.learn(n, pathcache.Primary, back[1:])
	r.send(n, reply, back, 0)
}

func (r *router) onReply(n kernel.Node, p *kernel.Packet) {
	if p.Dst != n {
		r.relay(n, r.net.Copy(n, p))
		return
	}
	route := r.wire.Offered(p)
	r.cache.Add(n, pathcache.Primary, route[1:])
	r.search.Answered(n, route[len(route)-1])
}
