package aomdv

import "manetsweep/kernel"

// forgetDeadRoutes is an [manetsweep/protocols/internal/ondemand.Purge]. No pointer to a route may be in use,
// but for those on a node's lists.
func (r *Router) forgetDeadRoutes() {
	sequence := func(p *kernel.Packet) uint32 { return r.fields.Of(p).sequence }
	r.routes.purge.Begin(func(n kernel.Node) uint32 { return r.nodes[n].sequence })
	r.routes.purge.Heed(r.hello, sequence)
	r.routes.purge.Heed(r.request, sequence)
	for n := range kernel.Node(len(r.nodes)) {
		for dst, rt := range r.routes.sparse.All(n) {
			idle := !rt.up() && !rt.listed && !rt.sought && !rt.relied && rt.heardUntil == 0
			if r.routes.purge.Takes(dst, rt.sequence, idle) {
				r.routes.paths.Delete(n, dst)
				r.routes.sparse.Delete(n, dst)
			}
		}
	}
}
