// Package static routes over the links that exist at time 0, and never changes a route. It sends no
// messages, so it shows the link layer alone.
package static

import "manetsweep/kernel"

// Params are the keys of [Definition].
type Params struct {
	Range float64 `key:"range" unit:"m" default:"0" min:"0" max:"1e9" doc:"the longest link that a route may use; 0 stands for the range at which the link works both ways"`
}

// Definition is the protocol "static".
var Definition = kernel.Define("static", "shortest paths over the links of time 0, with no routing packets", build).Titled("Static")

const nowhere kernel.Node = -1

type router struct {
	net     *kernel.Net
	nextHop *kernel.Table[kernel.Node, kernel.Node] // by destination, along the routes in use
	search  search
}

func build(net *kernel.Net, params *Params) kernel.Protocol {
	return &router{net, kernel.NewTable[kernel.Node, kernel.Node](net), newSearch(net, params.Range)}
}

func (r *router) Reset() { r.search.survey() }

// Originate lays a route when its first packet needs it.
func (r *router) Originate(n kernel.Node, p *kernel.Packet) {
	for at := n; at != p.Dst && at != nowhere; {
		next, added := r.nextHop.Ensure(at, p.Dst)
		if !added {
			break
		}
		*next = r.search.nextHop(at, p.Dst)
		at = *next
	}
	r.Forward(n, p)
}

func (r *router) Forward(n kernel.Node, p *kernel.Packet) {
	if next := r.nextHop.Get(n, p.Dst); next != nil && *next != nowhere {
		r.net.Send(n, *next, p)
	} else {
		r.net.Drop(p, kernel.NoRoute)
	}
}

func (r *router) LinkFailed(_ kernel.Node, p *kernel.Packet) { r.net.Drop(p, kernel.LinkBroken) }
