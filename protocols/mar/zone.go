package mar

import "manetsweep/kernel"

// zone has a source look for its next route while the life left in this one is within the critical
// zone, from let_min to let_max (section III.C). Where the paper checks periodically, a timer is
// set for the instant at which the zone is entered.
type zone struct {
	r      *router
	params *Params
	due    kernel.Timer
}

func (r *router) withZone(params *Params) *router {
	r.zone = &zone{r: r, params: params}
	r.zone.due = r.net.NewTimer(r.zone.check)
	return r
}

// watch starts on a new route. One that is born within the zone is the best there is, and is not renewed.
func (z *zone) watch(n, dst kernel.Node, rt *sourceRoute) {
	rt.renewable = rt.expiry-z.r.net.Now() > z.params.LETMax
	z.plan(n, dst, rt)
}

// plan is called whenever a route's expiry has changed.
func (z *zone) plan(n, dst kernel.Node, rt *sourceRoute) {
	if rt.renewable {
		z.due.At(n, rt.expiry-z.params.LETMax, int64(dst))
	}
}

// check is the middle part of Algorithm 2. It comes again if the request gets no answer.
func (z *zone) check(n kernel.Node, arg int64) {
	r, dst := z.r, kernel.Node(arg)
	rt := r.routes.Get(n, dst)
	left := rt.expiry - r.net.Now()
	critical := left >= z.params.LETMin && left <= z.params.LETMax
	if critical && rt.known() && rt.renewable && r.inUse(rt.used) && r.discover(n, dst, rt) {
		z.due.At(n, rt.search.Deadline, arg)
	}
}
