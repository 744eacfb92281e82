package obsur

import (
	"math"
	"slices"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr/sourceroute"
)

// A request is one broadcast that names the neighbours it is for. Its List holds, for each of them,
// its number and the link's stability in steps of 1/stabilitySteps.
const (
	stabilitySteps = math.MaxUint16
	maxAddressees  = 255 // beside the target
)

// perfect is the quality of a path before its first link.
var perfect = quality{stability: 1, bandwidth: math.Inf(1)}

// newRequest makes node n's request for a flow (II.D.1, step 1).
func (r *router) newRequest(n, dst kernel.Node, flow int, rate float64) *kernel.Packet {
	request := r.wire.NewRequest(n, dst, true)
	request.Size += flowSize
	*r.inquiry.Of(request) = inquiry{flow: flow, rate: rate, path: perfect}
	return request
}

// spread sends a request to the neighbours that are fit for its flow (step 2), if there are any.
func (r *router) spread(n kernel.Node, request *kernel.Packet) bool {
	asked := r.inquiry.Of(request)
	asked.path.bandwidth = min(asked.path.bandwidth, r.bandwidth.Available(n))
	request.Size -= addresseeSize * len(request.List) / 2
	request.List = request.List[:0]
	record := r.wire.Route(request)
	for _, other := range r.nodes[n].neighbours {
		if slices.Contains(record, other.id) || len(request.List) >= 2*maxAddressees && other.id != request.Dst {
			continue
		}
		if link, fit := r.judge(n, other, asked.rate); fit {
			request.List = append(request.List, int64(other.id), int64(link.stability*stabilitySteps))
		}
	}
	if len(request.List) == 0 {
		r.net.Drop(request, kernel.NoRoute)
		return false
	}
	request.Size += qualitySize + addresseeSize*len(request.List)/2
	r.wire.Broadcast(n, request, 0)
	return true
}

// addressed returns the stability of the link that a request has crossed, if it is meant for node n.
func addressed(n kernel.Node, request *kernel.Packet) (stability float64, ok bool) {
	for i := 0; i < len(request.List); i += 2 {
		if request.List[i] == int64(n) {
			return float64(request.List[i+1]) / stabilitySteps, true
		}
	}
	return 0, false
}

// onRequest is steps 3 to 7. The target answers every copy, as in Figure 4.
func (r *router) onRequest(n kernel.Node, p *kernel.Packet) {
	stability, ok := addressed(n, p)
	if !ok || !r.wire.HasRoom(n, p) || p.Dst != n && !r.firstCopy(n, p) {
		return
	}
	r.heedLinks(n, p)
	record, asked := r.wire.Route(p), *r.inquiry.Of(p)
	asked.path = asked.path.and(quality{stability, r.bandwidth.Available(n)})
	if p.Dst == n {
		r.answer(n, p.Src, record, []kernel.Node{n}, asked)
		return
	}
	if r.params.CacheReplies {
		if rest, cached := r.widest(n, p.Dst, record, asked.rate); rest != nil {
			asked.path = asked.path.and(cached)
			r.answer(n, p.Src, record, rest, asked)
			return
		}
	}
	onward := r.net.Copy(n, p)
	*r.inquiry.Of(onward) = asked
	r.spread(n, onward)
}

// firstCopy reports whether a request is new to a relay, which ignores its other copies (step 3).
func (r *router) firstCopy(n kernel.Node, request *kernel.Packet) bool {
	_, first := r.seen.Visit(n, request.Src, request.Flood)
	r.net.MuteFlood(n, request.Flood, kernel.Forever)
	return first
}

// widest returns the best route in node n's cache that has room for a flow, starts with a link that
// is still fit for it, and can follow a record. It is nil if there is none.
func (r *router) widest(n, dst kernel.Node, record []kernel.Node, rate float64) ([]kernel.Node, quality) {
	best := &r.best
	best.route.Set(nil)
	for route, cached := range r.cache.Routes(n, dst, r.net.Now()) {
		if !best.yieldsTo(route, cached) || !r.hasRoom(cached, rate) || !r.wire.Joins(record, route) {
			continue
		}
		if _, fit := r.judge(n, r.neighbours.Get(n, route[1]), rate); fit {
			best.quality = cached
			best.route.Set(route)
		}
	}
	if best.route.Empty() {
		return nil, quality{}
	}
	return best.route.Nodes(), best.quality
}

// answer offers the asker a route: a record, and the rest from node n on (II.D.2, steps 1 to 3).
func (r *router) answer(n, asker kernel.Node, record, rest []kernel.Node, asked inquiry) {
	reply, back := r.newReply(n, asker, record, rest, asked)
	r.remember(n, back[1:], asked)
	r.wire.Send(n, reply, back, r.wire.Jitter(n))
}

func (r *router) newReply(n, dst kernel.Node, record, rest []kernel.Node, asked inquiry) (reply *kernel.Packet, back []kernel.Node) {
	reply, back = r.wire.NewReply(n, dst, record, rest)
	reply.Size += flowSize + qualitySize
	*r.inquiry.Of(reply) = asked
	return reply, back
}

// remember puts a path in the cache, with the bandwidth that the flow will leave (II.C.3).
func (r *router) remember(n kernel.Node, hops []kernel.Node, asked inquiry) {
	asked.path.bandwidth -= asked.rate
	r.cache.Put(n, hops, asked.path, r.net.Now()+r.params.CacheLife)
}

// onReply is steps 4, 5 and 7.
func (r *router) onReply(n kernel.Node, p *kernel.Packet) {
	if len(r.wire.Links(p)) > 0 {
		r.onRepairNews(n, p)
		return
	}
	route, found := r.wire.Offered(p), *r.inquiry.Of(p)
	if r.bandwidth.Available(n) <= found.rate {
		r.turnBack(n, p)
		return
	}
	r.remember(n, route[slices.Index(route, n)+1:], found)
	switch {
	case p.Dst != n:
		r.remember(n, r.wire.Ahead(p)[2:], found)
		r.wire.Relay(n, r.net.Copy(n, p))
	case route[0] != n:
		r.finishRepair(n, route, found)
	default:
		if s := r.sessions.Get(n, found.flow); s.fromRepair || s.yieldsTo(route, found.path) {
			r.admit(n, found.flow, s, route, found.path)
		}
	}
}

// turnBack has the nodes that a reply has passed forget the way through n, which has no room left.
func (r *router) turnBack(n kernel.Node, reply *kernel.Packet) {
	visited := r.wire.Route(reply)[:len(r.wire.Travelled(reply))+1]
	report := r.wire.NewError(n, nil, sourceroute.Link{From: reply.From, To: n, Tell: visited[0]})
	r.wire.Send(n, report, r.wire.Reversed(visited), 0)
}
