// Package aomdv is Ad hoc On-demand Multipath Distance Vector routing (Marina and Das, "On-demand
// multipath distance vector routing in ad hoc networks"), with ns-2's rules and constants. One
// search finds several loop-free, disjoint paths; data takes the oldest, and the others stand by.
//
// It works as AODV does, but a node also takes a way back from later copies of a request, and the destination
// answers several. Two rules keep the paths apart and free of loops. Paths must differ in their first and
// last link. And a node tells others one hop count for each sequence number, and then takes no longer path.
//
// [New] makes a variant from [Hooks], as packages aomrlm and zdaomdv do.
//
//	hooks.go        what a variant may change
//	notes.go        what a node remembers of a request
//	router.go       a node's state, and what packets carry
//	routes.go       routes and their paths
//	update.go       the route update rule, which keeps paths loop-free and disjoint
//	table.go        where routes are kept
//	purge.go        when dead ones are forgotten
//	lure.go         the black hole's lie
//	search.go       when a source asks for a route
//	requests.go     how a request spreads
//	answers.go      who answers it, and when
//	replies.go      how a reply returns
//	forwarding.go   data, and salvaging
//	neighbours.go   hellos
//	maintenance.go  lost links and route errors
package aomdv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aomdv/shared"
)

// Definition is the protocol "aomdv".
var Definition = kernel.Define("aomdv", "AODV with several loop-free, disjoint paths to each destination, as in ns-2",
	func(net *kernel.Net, params *Params) kernel.Protocol { return New(net, *params, Hooks{}) }).Titled("AOMDV")

// Params are AOMDV's constants, with ns-2's values as defaults. A variant embeds them in its own.
type Params struct {
	Disjoint string `key:"disjoint" default:"node" choices:"node,link" doc:"what the paths to one destination may not share"`

	// RequestWait is how long a target collects the copies of a request. It then answers along up to
	// MaxPaths of its ways back. With 0 it answers each copy as it comes.
	RequestWait time.Duration `key:"request_wait" default:"0" min:"0" max:"1000" doc:"how long the destination collects the copies of a request; with 0 it answers each as it comes"`
	// ReplyWait is how long a source collects replies, from the first, before it sends.
	ReplyWait time.Duration `key:"reply_wait" default:"0" min:"0" max:"1000" doc:"how long the source collects replies before it sends"`

	shared.Params
}

// Validate refuses waits that would outlast the state that they wait with.
func (p *Params) Validate() error {
	if limit := min(p.ReverseRouteTimeout, p.RequestMemory); p.RequestWait >= limit {
		return kernel.KeyErrorf("request_wait", "must be below reverse_route_timeout and request_memory (%g s), or no reply finds its way back", limit.Seconds())
	}
	if p.ReplyWait >= p.ActiveRouteTimeout {
		return kernel.KeyErrorf("reply_wait", "must be below active_route_timeout (%g s), or paths expire before they are used", p.ActiveRouteTimeout.Seconds())
	}
	return nil
}
