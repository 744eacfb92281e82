// Package mdr is Minimum Drain Rate routing (Kim, Garcia-Luna-Aceves, Obraczka, Cano and Manzoni,
// "Routing Mechanisms for Mobile Ad Hoc Networks Based on the Energy Drain Rate"). That paper could
// not be had: this is an unverified reconstruction from the summary in SQ-AODV's and from memory.
//
// It is DSR in which a source takes the route whose weakest relay will live longest, and asks again
// periodically. Only a request that has crossed a whole route can rate it, so nodes learn nothing
// from others' packets, and neither answer nor salvage from a cache.
package mdr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr"
	"manetsweep/protocols/dsr/sourceroute"
	"manetsweep/protocols/estimate"
)

// Definition is the protocol "mdr".
var Definition = kernel.Define("mdr", "DSR over the relays whose batteries will last longest at their drain rates (a reconstruction)",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) }).Titled("MDR")

// Params are MDR's constants, and those of DSR that it keeps.
type Params struct {
	DrainInterval   time.Duration `key:"drain_interval" default:"6" min:"0.01" max:"1e6" doc:"how often a node measures its drain"`
	DrainWeight     float64       `key:"drain_weight" default:"0.7" min:"0.001" max:"1" doc:"weight of the newest measurement in the average drain"`
	RefreshInterval time.Duration `key:"refresh_interval" default:"10" min:"0" max:"1e6" doc:"time after which a source that is still sending searches again; 0 is never"`
	CacheSize       int           `key:"cache_size" unit:"paths" default:"64" min:"1" max:"64" doc:"replies that a source keeps, to turn to when a route breaks"`
	sourceroute.WireParams
	dsr.SearchParams
}

// lifetimeSize is the bytes that a route's lifetime adds to requests and replies.
const lifetimeSize = 4

// router runs MDR at every node.
type router struct {
	kernel.Protocol
	drain    *estimate.Drain
	answered *kernel.Table[kernel.Node, answer] // by origin
}

// An answer is the best route that a target has offered to an origin's latest request.
type answer struct {
	request  kernel.Flood
	lifetime time.Duration
	hops     int
}

func newRouter(net *kernel.Net, params *Params) *router {
	r := &router{
		drain:    estimate.NewDrain(net, params.DrainInterval, params.DrainWeight, nil),
		answered: kernel.NewTable[kernel.Node, answer](net),
	}
	r.Protocol = dsr.NewScored(net, dsr.ScoredParams{
		RefreshInterval: params.RefreshInterval,
		CacheSize:       params.CacheSize,
		MaxCopies:       1,
		WireParams:      params.WireParams,
		SearchParams:    params.SearchParams,
	}, dsr.Metric[time.Duration]{
		Size:   lifetimeSize,
		Start:  func(kernel.Node) time.Duration { return kernel.Forever },
		Extend: r.weakest,
		Score:  func(lifetime time.Duration, _ int) float64 { return float64(lifetime) },
	})
	return r
}

// weakest gives the least lifetime of a path's relays. Its ends are the same on every route.
func (r *router) weakest(n kernel.Node, request *kernel.Packet, lifetime time.Duration) (time.Duration, bool) {
	if n == request.Dst {
		return lifetime, r.improves(n, request, lifetime)
	}
	return r.drain.Lifetime(n, lifetime), true
}

// improves reports whether a copy of a request is target n's first or its best, and notes it. No other
// copy is answered. In a dense network the replies to all would take more airtime than the flood. On a
// busy channel the MAC then gives up on good links, and each such break starts another search.
func (r *router) improves(n kernel.Node, request *kernel.Packet, lifetime time.Duration) bool {
	best, _ := r.answered.Ensure(n, request.Src)
	better := lifetime > best.lifetime || lifetime == best.lifetime && request.Hops < best.hops
	if request.Flood < best.request || request.Flood == best.request && !better {
		return false
	}
	*best = answer{request: request.Flood, lifetime: lifetime, hops: request.Hops}
	return true
}

func (r *router) Reset() {
	r.Protocol.Reset()
	r.drain.Reset()
}
