package obsur

import (
	"slices"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr/sourceroute"
)

// A repair is a relay's search for a flow's way on (cases 1 and 3 of II.E). Once mended, it is kept
// for a while to turn aside the packets that left before the source heard of it.
type repair struct {
	until  time.Duration
	lost   kernel.Node
	mended bool
	route  sourceroute.Route // from the source: as far as the relay, and once mended to the end
}

// repairAt returns the repair that node n has in hand for a flow, or nil.
func (r *router) repairAt(n kernel.Node, flow int) *repair {
	if fix := r.repairs.Get(n, flow); fix != nil && (!fix.mended || r.net.Now() < fix.until) {
		return fix
	}
	return nil
}

func (r *router) Forward(n kernel.Node, p *kernel.Packet) {
	p.TTL--
	if p.TTL < 0 {
		r.net.Drop(p, kernel.Looped)
	} else if fix := r.repairAt(n, p.Flow()); fix != nil && fix.lost == r.wire.Ahead(p)[2] {
		r.divert(n, p, fix)
	} else {
		r.wire.Relay(n, p)
	}
}

func (r *router) divert(n kernel.Node, p *kernel.Packet, fix *repair) {
	if fix.mended {
		r.wire.Send(n, p, fix.route.Nodes(), 0)
	} else {
		r.awaitingRepair.Add(n, p.Flow(), p)
	}
}

func (r *router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	dead := sourceroute.Link{From: n, To: p.To, Tell: kernel.Broadcast}
	r.forget(n, dead)
	if p.Is(r.wire.Reply) || p.Is(r.probe) { // II.D.2, step 6
		r.wire.Report(r.wire.Travelled(p), dead.To)
	}
	r.rescue(n, p, dead)
	for queued := range r.net.Unqueue(n, dead.To) {
		r.rescue(n, queued, dead)
	}
}

func (r *router) rescue(n kernel.Node, p *kernel.Packet, dead sourceroute.Link) {
	switch {
	case !p.IsData():
		r.net.Drop(p, kernel.LinkBroken)
	case p.Src == n:
		r.Originate(n, p)
	default:
		if fix := r.repairAt(n, p.Flow()); fix != nil && !dead.On(fix.route.Nodes()) {
			r.divert(n, p, fix)
		} else {
			r.startRepair(n, p, dead)
		}
	}
}

// startRepair looks for a way on from the relay: in its cache (II.C.2), or else by a request. Either
// must follow the way that the flow has come without leading back into it. The relay knows the flow's
// rate from the reply that it passed on.
func (r *router) startRepair(n kernel.Node, p *kernel.Packet, dead sourceroute.Link) {
	flow := p.Flow()
	fix, _ := r.repairs.Ensure(n, flow)
	fix.until, fix.lost, fix.mended = r.net.Now()+r.params.ReplyWait, dead.To, false
	fix.route.Set(r.wire.Travelled(p))
	r.awaitingRepair.Add(n, flow, p)

	wanted, behind := r.net.Flow(flow), fix.route.Nodes()[:len(fix.route.Nodes())-1]
	if rest, cached := r.widest(n, wanted.Dst, behind, wanted.Rate); rest != nil {
		r.finishRepair(n, append(append(r.detour, behind...), rest...), inquiry{flow: flow, rate: wanted.Rate, path: cached})
		return
	}
	request := r.newRequest(n, wanted.Dst, flow, wanted.Rate)
	r.wire.SetRoute(request, behind)
	r.wire.AddLinks(request, dead) // it spreads the news, as DSR's do
	if r.spread(n, request) {
		r.net.CountDiscovery()
	} else {
		fix.until = r.net.Now()
	}
	r.repairOver.At(n, fix.until, int64(flow))
}

// finishRepair takes the first route that a repair is offered, and tells the source in a reply that also
// names the dead link.
func (r *router) finishRepair(n kernel.Node, route []kernel.Node, found inquiry) {
	fix := r.repairs.Get(n, found.flow)
	if fix == nil || fix.mended {
		return
	}
	fix.until, fix.mended = r.net.Now()+r.params.ReplyWait, true
	fix.route.Set(route)
	place := slices.Index(route, n)
	news, back := r.newReply(n, route[0], route[:place], route[place:], found)
	r.wire.AddLinks(news, sourceroute.Link{From: n, To: fix.lost, Tell: route[0]})
	r.wire.Send(n, news, back, 0)
	r.release(r.awaitingRepair, n, found.flow, route)
}

func (r *router) onRepairNews(n kernel.Node, p *kernel.Packet) {
	dead, found := r.wire.Links(p)[0], *r.inquiry.Of(p)
	if p.Dst != n {
		r.forget(n, dead)
		r.wire.Relay(n, r.net.Copy(n, p))
		return
	}
	s, route := r.sessions.Get(n, found.flow), r.wire.Offered(p)
	affected := s.route.Empty() || dead.On(s.route.Nodes())
	r.forget(n, dead)
	if affected {
		found.path = found.path.and(s.quality)
		r.remember(n, route[1:], found)
		r.admit(n, found.flow, s, route, found.path)
		if r.params.SearchAfterRepair && r.spread(n, r.newRequest(n, route[len(route)-1], found.flow, found.rate)) {
			s.fromRepair = true
			r.net.CountDiscovery()
		}
	}
}

// endRepair gives up a repair that has found nothing, and leaves the search to the source.
func (r *router) endRepair(n kernel.Node, arg int64) {
	flow := int(arg)
	if fix := r.repairs.Get(n, flow); fix != nil && !fix.mended && r.net.Now() >= fix.until {
		r.awaitingRepair.Drop(n, flow, kernel.NoRoute)
		r.wire.Report(fix.route.Nodes(), fix.lost)
		r.repairs.Delete(n, flow)
	}
}

func (r *router) onError(n kernel.Node, p *kernel.Packet) {
	r.heedLinks(n, p)
	if p.Dst != n {
		r.wire.Relay(n, r.net.Copy(n, p))
	}
}

func (r *router) heedLinks(n kernel.Node, p *kernel.Packet) {
	for _, dead := range r.wire.Links(p) {
		r.forget(n, dead)
	}
}

// forget takes a link out of node n's cache, both ways, and takes its own flows off it (II.C.2).
func (r *router) forget(n kernel.Node, dead sourceroute.Link) {
	r.cache.Cut(n, dead.From, dead.To)
	r.cache.Cut(n, dead.To, dead.From)
	for flow, s := range r.sessions.All(n) {
		if dead.On(s.route.Nodes()) || dead.On(s.probed.Nodes()) {
			s.route.Set(nil)
			s.probed.Set(nil)
			r.resume(n, flow, s)
		}
	}
}
