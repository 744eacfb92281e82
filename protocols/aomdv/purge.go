package aomdv

import "manetsweep/kernel"

// forgetDeadRoutes deletes the routes that can have no more effect; [manetsweep/internal/purge] says
// which those are. The caller must hold no pointer to a route.
func (r *Router) forgetDeadRoutes() {
	r.routes.purge.Begin()
	for n := range kernel.Node(len(r.nodes)) {
		r.routes.purge.Expect(n, r.nodes[n].sequence) // in the node's next hello
	}
	for _, kind := range [...]*kernel.Message{r.hello, r.request} {
		for p := range kind.Packets() {
			r.routes.purge.Expect(p.Src, r.fields.Of(p).sequence)
		}
	}
	for flow := range r.net.Flows() {
		r.routes.purge.Expect(flow.Dst, 0) // a search for it reads the numbers of dead routes
	}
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
