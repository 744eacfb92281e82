// Package oracle is the yardstick: it knows the whole network, sends no messages and keeps no
// packet waiting. So it loses packets only to partitions and to the link layer.
package oracle

import (
	"slices"

	"manetsweep/kernel"
)

// Definition is the protocol "oracle".
var Definition = kernel.Define("oracle", "shortest current path, with no routing packets: a yardstick",
	func(net *kernel.Net, _ *struct{}) kernel.Protocol { return &router{net: net} }).Titled("Oracle")

// maxDetours bounds how often a packet is routed anew, as it might chase a moving node for ever.
const maxDetours = 16

type router struct{ net *kernel.Net }

func (r *router) Reset() {}

// Originate gives the packet a path that is shortest as it sets off.
func (r *router) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = maxDetours
	r.route(n, p)
}

// Forward follows the path, or finds a new one if its next link has gone meanwhile.
func (r *router) Forward(n kernel.Node, p *kernel.Packet) {
	if next := p.Path[slices.Index(p.Path, n)+1]; r.net.InRange(n, next) {
		r.net.Send(n, next, p)
	} else {
		r.detour(n, p)
	}
}

// LinkFailed tells a link that has gone from one that is congested, where the packet is lost.
func (r *router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	if r.net.InRange(n, p.To) {
		r.net.Drop(p, kernel.LinkBroken)
		return
	}
	gone := p.To
	r.detour(n, p)
	for queued := range r.net.Unqueue(n, gone) {
		r.detour(n, queued)
	}
}

func (r *router) detour(n kernel.Node, p *kernel.Packet) {
	p.TTL--
	if p.TTL < 0 {
		r.net.Drop(p, kernel.Looped)
		return
	}
	r.route(n, p)
}

func (r *router) route(n kernel.Node, p *kernel.Packet) {
	p.Path = r.net.ShortestPath(n, p.Dst, p.Path[:0])
	if len(p.Path) == 0 {
		r.net.Drop(p, kernel.NoRoute)
		return
	}
	r.net.Send(n, p.Path[1], p)
}
