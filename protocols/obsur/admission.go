package obsur

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr/sourceroute"
	"manetsweep/protocols/toolkit"
)

// A session is a flow at its source. It is admitted while it has a route. Otherwise its packets wait
// in the buffer, and those that never leave it count as refused.
type session struct {
	expires time.Duration
	choice
	fromRepair bool // the route is a repair's, and gives way to any reply's

	// The search for a route.
	requests    int
	nextRequest time.Duration
	probeOver   time.Duration
	probed      sourceroute.Route // empty unless a probe is under way
}

func (r *router) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = r.wire.DataTTL()
	flow := p.Flow()
	s, _ := r.sessions.Ensure(n, flow)
	if r.net.Now() >= s.expires {
		s.route.Set(nil)
	}
	if !s.route.Empty() {
		r.wire.Send(n, p, s.route.Nodes(), 0)
		return
	}
	r.buffer.Add(n, flow, p)
	r.seek(n, flow, s)
}

// seek tries a source's cached paths one by one, and floods a request when none is left (II.C.3, and
// case 2 of II.E).
func (r *router) seek(n kernel.Node, flow int, s *session) {
	if !s.probed.Empty() {
		return
	}
	now, wanted := r.net.Now(), r.net.Flow(flow)
	if backup, _ := r.widest(n, wanted.Dst, nil, wanted.Rate); backup != nil {
		s.probed.Set(backup)
		s.probeOver = now + r.params.ReplyWait
		r.waitOver.At(n, s.probeOver, int64(flow))
		r.sendProbe(n, backup, inquiry{flow: flow, rate: wanted.Rate, path: perfect})
		return
	}
	if now < s.nextRequest {
		return
	}
	if r.spread(n, r.newRequest(n, wanted.Dst, flow, wanted.Rate)) {
		s.requests++
		if s.requests == 1 {
			r.net.CountDiscovery()
		}
		s.nextRequest = now + r.params.WaitAfter(s.requests)
	} else { // nothing was sent, so there is no need to back off
		s.nextRequest = now + r.params.HelloInterval
	}
	r.waitOver.At(n, s.nextRequest, int64(flow))
}

// endWait goes on with a search whose probe or request has had no reply.
func (r *router) endWait(n kernel.Node, arg int64) {
	flow := int(arg)
	s := r.sessions.Get(n, flow)
	if !s.probed.Empty() && r.net.Now() >= s.probeOver {
		r.dropProbed(n, s)
	}
	r.resume(n, flow, s)
}

func (r *router) dropProbed(n kernel.Node, s *session) {
	r.cache.Remove(n, s.probed.Nodes()[1:])
	s.probed.Set(nil)
}

// resume searches only while packets wait. Otherwise the next one will, if the flow has not ended.
func (r *router) resume(n kernel.Node, flow int, s *session) {
	if s.route.Empty() && r.buffer.Holds(n, flow) {
		r.seek(n, flow, s)
	}
}

// admit puts a flow on a route, and ends its search.
func (r *router) admit(n kernel.Node, flow int, s *session, route []kernel.Node, q quality) {
	*s = session{expires: r.net.Now() + r.params.CacheLife, choice: choice{quality: q}}
	s.route.Set(route)
	r.release(r.buffer, n, flow, route)
}

func (r *router) release(from *toolkit.Buffer[int], n kernel.Node, flow int, route []kernel.Node) {
	var delay time.Duration
	for p := range from.Take(n, flow) {
		r.wire.Send(n, p, route, delay)
		delay += r.params.ReleaseGap
	}
}

// sendProbe starts a probe: a request that follows one path, and is answered like any other.
func (r *router) sendProbe(n kernel.Node, path []kernel.Node, asked inquiry) {
	probe := r.probe.New(n, path[len(path)-1], kernel.IPHeader+flowSize+qualitySize)
	asked.path, _ = r.judge(n, r.neighbours.Get(n, path[1]), asked.rate)
	*r.inquiry.Of(probe) = asked
	r.wire.Send(n, probe, path, 0)
}

func (r *router) onProbe(n kernel.Node, p *kernel.Packet) {
	asked, travelled := *r.inquiry.Of(p), r.wire.Travelled(p)
	if p.Dst == n {
		r.answer(n, p.Src, travelled, []kernel.Node{n}, asked)
		return
	}
	next := r.wire.Ahead(p)[2]
	link, fit := r.judge(n, r.neighbours.Get(n, next), asked.rate)
	if !fit {
		r.refuse(n, p, next)
		return
	}
	onward := r.net.Copy(n, p)
	r.inquiry.Of(onward).path = asked.path.and(link)
	r.wire.Relay(n, onward)
}

// refuse tells a probe's source that the link from node n to the next is not fit for its flow. The
// link may well carry other flows, so this is no route error.
func (r *router) refuse(n kernel.Node, probe *kernel.Packet, next kernel.Node) {
	p := r.unfit.New(n, probe.Src, kernel.IPHeader+flowSize)
	*r.inquiry.Of(p) = *r.inquiry.Of(probe)
	r.wire.AddLinks(p, sourceroute.Link{From: n, To: next, Tell: probe.Src})
	r.wire.Send(n, p, r.wire.Reversed(r.wire.Route(probe)[:len(r.wire.Travelled(probe))+1]), 0)
}

func (r *router) onUnfit(n kernel.Node, p *kernel.Packet) {
	if p.Dst != n {
		r.wire.Relay(n, r.net.Copy(n, p))
		return
	}
	flow := r.inquiry.Of(p).flow
	if s := r.sessions.Get(n, flow); r.wire.Links(p)[0].On(s.probed.Nodes()) {
		r.dropProbed(n, s)
		r.resume(n, flow, s)
	}
}
