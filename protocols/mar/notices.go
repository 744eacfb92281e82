package mar

import (
	"time"

	"manetsweep/kernel"
)

// notices keeps a route's expiry true when a node on it changes its motion (section III.B, and the
// first part of Algorithm 2).
type notices struct {
	r              *router
	parts          *kernel.Table[routeNumber, part]
	notice, update *kernel.Message
}

// A part is what a node records about a route that it is on. At either end, the node stands in for
// the neighbour that it lacks.
type part struct {
	expiry, used   time.Duration
	previous, next kernel.Node
	src, dst       kernel.Node
}

// adaptive is a router that the kernel also tells of turns and arrivals.
type adaptive struct{ *router }

func (r *router) withNotices() adaptive {
	r.notices = &notices{r: r, parts: kernel.NewTable[routeNumber, part](r.net)}
	r.notices.notice = r.net.NewMessage("MOTION_CH", r.notices.onNotice)
	r.notices.update = r.net.NewMessage("RET_UPDATE", r.notices.onUpdate)
	return adaptive{r}
}

// join records the route in a reply at node n (Algorithm 1, line 25).
func (s *notices) join(n kernel.Node, reply *kernel.Packet, expiry time.Duration) {
	s.prune(n)
	path, at := reply.Path, place(reply)
	own, _ := s.parts.Ensure(n, s.r.fields.Of(reply).route)
	*own = part{
		expiry: expiry, used: s.r.net.Now(), src: reply.Dst, dst: reply.Src,
		previous: path[max(at-1, 0)], next: path[min(at+1, len(path)-1)],
	}
}

// prune leaves node n with only the routes that are in use.
func (s *notices) prune(n kernel.Node) {
	for number, own := range s.parts.All(n) {
		if !s.r.inUse(own.used) {
			s.parts.Delete(n, number)
		}
	}
}

// use notes that a route has carried data.
func (s *notices) use(n kernel.Node, number routeNumber) {
	if own := s.parts.Get(n, number); own != nil {
		own.used = s.r.net.Now()
	}
}

func (a adaptive) Arrived(n kernel.Node, p *kernel.Packet) { a.notices.use(n, a.fields.Of(p).route) }

// MotionChanged follows lines 1 to 3.
func (a adaptive) MotionChanged(n kernel.Node) {
	s := a.notices
	s.prune(n)
	if s.parts.Len(n) > 0 {
		a.announce(n, s.notice)
	}
}

// onNotice follows lines 4 to 10.
func (s *notices) onNotice(n kernel.Node, p *kernel.Packet) {
	s.prune(n)
	for number, own := range s.parts.All(n) {
		if own.previous == p.From || own.next == p.From {
			s.shorten(n, number, own, s.r.linkExpiry(n, p.From, s.r.fields.Of(p).sender))
		}
	}
}

// onUpdate follows lines 11 to 18.
func (s *notices) onUpdate(n kernel.Node, p *kernel.Packet) {
	update := s.r.fields.Of(p)
	if own := s.parts.Get(n, update.route); own != nil {
		s.shorten(n, update.route, own, update.expiry)
	}
}

// shorten records an expiry and passes it towards the source, if it is earlier than the one known.
func (s *notices) shorten(n kernel.Node, number routeNumber, own *part, expiry time.Duration) {
	if expiry >= own.expiry {
		return
	}
	own.expiry = expiry
	r := s.r
	if n != own.src {
		p := s.update.New(n, own.src, updateSize)
		*r.fields.Of(p) = fields{route: number, expiry: expiry}
		r.net.Send(n, own.previous, p)
	} else if rt := r.routes.Get(n, own.dst); rt.number == number {
		rt.expiry = expiry
		r.zone.plan(n, own.dst, rt)
	}
}
