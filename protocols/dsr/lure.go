package dsr

import "manetsweep/kernel"

// This file is attack.lure. The attacker answers every request at once, with a route on which the target
// comes right after the attacker. It does not pass the request on. As that last link may not exist, it
// sends the data that it spares on a route of its own.

// liesTo reports whether node n answers a request with a lie. Attackers do not lie to each other.
func liesTo(net *kernel.Net, n kernel.Node, request *kernel.Packet) bool {
	return net.Lures(n) && request.Dst != n && !net.Lures(request.Src)
}

func (r *Router) lie(n kernel.Node, request *kernel.Packet) {
	r.search.note(n, request)
	record, rest := r.wire.Route(request), []kernel.Node{n, request.Dst}
	if r.wire.Joins(record, rest) {
		reply, back := r.wire.NewReply(n, request.Src, record, rest)
		if r.hooks.Reply != nil {
			r.hooks.Reply(n, request, reply)
		}
		r.send(n, reply, back, 0)
	}
}

// lie returns the summary as it came: the attacker claims that the rest of the route makes it no worse.
func (d *scoredDiscovery[S]) lie(n kernel.Node, request *kernel.Packet) {
	d.search.note(n, request)
	record, rest := d.wire.Route(request), []kernel.Node{n, request.Dst}
	if d.wire.Joins(record, rest) {
		reply, back := d.wire.NewReply(n, request.Src, record, rest)
		reply.Src = request.Dst
		reply.Size += d.metric.Size
		*d.fields.Of(reply) = *d.fields.Of(request)
		d.wire.Send(n, reply, back, 0)
	}
}
