package dsr

import (
	"fmt"
	"math"

	"manetsweep/kernel"
)

// scoredDiscovery has the requests and replies that carry a metric's summary.
type scoredDiscovery[S any] struct {
	*scored
	metric    Metric[S]
	fields    kernel.Header[gathered[S]]
	forwarded *kernel.Table[kernel.Node, copies] // by origin; nil if a relay forwards only one copy
}

// gathered is what a request finds out, and its reply brings back.
type gathered[S any] struct {
	path    S
	request kernel.Flood
}

// copies are those that a relay has forwarded of an origin's latest request.
type copies struct {
	request kernel.Flood
	count   int32
	best    float64
}

// ask floods a request. Asking only the neighbours would be of no use, as none answers from a cache.
func (r *scored) ask(n, dst kernel.Node, _ bool) {
	t, _ := r.targets.Ensure(n, dst)
	t.refreshAt = kernel.Forever
	if r.params.RefreshInterval > 0 {
		t.refreshAt = r.net.Now() + r.params.RefreshInterval
	}
	r.flood(n, dst)
}

func (d *scoredDiscovery[S]) start(n, dst kernel.Node) {
	request := d.wire.NewRequest(n, dst, true)
	request.Size += d.metric.Size
	found := d.fields.Of(request)
	found.request = request.Flood
	if d.metric.Start != nil {
		found.path = d.metric.Start(n)
	}
	d.wire.Broadcast(n, request, 0)
}

func (d *scoredDiscovery[S]) onRequest(n kernel.Node, p *kernel.Packet) {
	if p.Dst != n && (d.search.seen(n, p) || d.search.mayHaveForgotten(n, p)) || !d.wire.HasRoom(n, p) {
		return
	}
	if liesTo(d.net, n, p) {
		d.lie(n, p)
		return
	}
	path, ok := d.metric.Extend(n, p, d.fields.Of(p).path)
	switch {
	case !ok:
	case p.Dst == n:
		reply, back := d.wire.NewReply(n, p.Src, d.wire.Route(p), []kernel.Node{n})
		reply.Size += d.metric.Size
		*d.fields.Of(reply) = gathered[S]{path, p.Flood}
		d.wire.Send(n, reply, back, d.wire.Jitter(n))
	case d.forwards(n, p, path):
		onward := d.net.Copy(n, p)
		d.fields.Of(onward).path = path
		d.wire.Broadcast(n, onward, 0)
	}
}

// forwards reports whether a copy of a request is relay n's first or its best, and counts it.
func (d *scoredDiscovery[S]) forwards(n kernel.Node, request *kernel.Packet, path S) bool {
	if d.forwarded != nil {
		sent, _ := d.forwarded.Ensure(n, request.Src)
		if request.Flood > sent.request {
			*sent = copies{request: request.Flood}
		}
		score := d.score(path, request.Hops)
		if request.Flood < sent.request || sent.count > 0 && score <= sent.best {
			return false
		}
		sent.count, sent.best = sent.count+1, score
		if int(sent.count) < d.params.MaxCopies {
			return true
		}
	}
	d.search.note(n, request)
	return true
}

func (d *scoredDiscovery[S]) score(path S, hops int) float64 {
	score := d.metric.Score(path, hops)
	if math.IsNaN(score) {
		panic(fmt.Sprintf("the score of the path %+v is NaN", path))
	}
	return score
}

func (d *scoredDiscovery[S]) onReply(n kernel.Node, p *kernel.Packet) {
	if p.Dst != n {
		d.wire.Relay(n, d.net.Copy(n, p))
		return
	}
	found, t := d.fields.Of(p), d.targets.Get(n, p.Src)
	if found.request < t.answered {
		return
	}
	t.answered = found.request
	hops := d.wire.Offered(p)[1:]
	d.cache.Put(n, hops, rating{d.score(found.path, len(hops)), found.request}, d.net.Now()+kernel.Forever) // the oldest gives way first
	d.choose(n, p.Src, t)
	d.search.answered(n, p.Src)
}

// choose takes the best route that the latest search found, and of equals the shortest.
func (r *scored) choose(n, dst kernel.Node, t *target) {
	var best float64
	t.route.Set(nil)
	for route, rated := range r.cache.Routes(n, dst, r.net.Now()) {
		if rated.request != t.answered {
			continue
		}
		if t.route.Empty() || rated.score > best || rated.score == best && len(route) < len(t.route.Nodes()) {
			best = rated.score
			t.route.Set(route)
		}
	}
}
