package mar

import (
	"time"

	"manetsweep/kernel"
)

// Originate sends data on the source's route, even past its predicted expiry: as in Algorithm 2,
// only a break or a better route ends a route that is in use.
func (r *router) Originate(n kernel.Node, p *kernel.Packet) {
	rt, _ := r.routes.Ensure(n, p.Dst)
	if !r.inUse(rt.used) {
		rt.forget()
	}
	if rt.known() {
		r.sendOn(n, p, &rt.route, 0)
		return
	}
	rt.used = r.net.Now()
	r.buffer.Add(n, awaited{dst: p.Dst}, p)
	r.discover(n, p.Dst, rt)
}

// Forward follows the path in the packet, unless this node knows that it is broken here.
func (r *router) Forward(n kernel.Node, p *kernel.Packet) {
	number := r.fields.Of(p).route
	if r.notices != nil {
		r.notices.use(n, number)
	}
	if repair := r.repairs.Get(n, number); repair != nil {
		r.divert(n, p, repair)
	} else {
		r.net.Send(n, p.Path[p.Hops+1], p)
	}
}

// sendOn writes a route into data that has come along the start of it, and sends it on.
func (r *router) sendOn(n kernel.Node, p *kernel.Packet, rt *route, delay time.Duration) {
	rt.used = r.net.Now()
	if r.notices != nil {
		r.notices.use(n, rt.number)
	}
	r.fields.Of(p).route, p.Path = rt.number, append(p.Path[:0], rt.path()...)
	p.Size = kernel.IPHeader + dataHeaderSize + addressSize*len(p.Path) + p.Payload()
	r.net.SendAfter(n, p.Path[p.Hops+1], p, delay)
}

// release sends the packets that waited for a route, a gap apart.
func (r *router) release(n kernel.Node, what awaited, rt *route) {
	var delay time.Duration
	for p := range r.buffer.Take(n, what) {
		r.sendOn(n, p, rt, delay)
		delay += r.params.ReleaseGap
	}
}
