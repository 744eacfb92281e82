// Package dsr is Dynamic Source Routing (RFC 4728) as ns-2 has it: a cache of whole paths that never
// expire, fed by replies and by overhearing; replies from that cache; salvaging; and flow state, by
// which most data packets leave their route out.
//
// A source that has no route floods a request, which records the nodes that it passes. The reply brings that
// list back, and the source writes it into its data packets, so relays need no routes of their own.
//
// There are two ways to a variant. [New] keeps all of DSR, and changes what its [Hooks] say.
// [NewScored] takes the route that is best by a [Metric] that requests gather, and leaves out the
// shortcuts that would bypass it. A protocol that keeps only DSR's packets builds on
// [manetsweep/protocols/dsr/sourceroute].
package dsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr/internal/pathcache"
	"manetsweep/protocols/dsr/sourceroute"
)

// Definition is the protocol "dsr".
var Definition = kernel.Define("dsr", "Dynamic Source Routing (RFC 4728), as in ns-2",
	func(net *kernel.Net, params *Params) kernel.Protocol { return New(net, *params, Hooks{}) }).Titled("DSR")

// A Router runs DSR at every node. To add state, timers or messages, embed it in a type of your own.
// A method that you override, such as Reset, must call the embedded one.
type Router struct {
	net    *kernel.Net
	params Params
	hooks  Hooks
	wire   *sourceroute.Wire
	search *searcher
	cache  *pathcache.Tiered
	nodes  []node
	fields kernel.Header[fields]

	flows
	overheard overheard
}

type node struct {
	packets, flows uint32 // how many it has numbered
	// The last dead link that was reported to it, while that is still to be spread.
	news      sourceroute.Link
	newsUntil time.Duration
	offers    recentOffers
}

// fields are what DSR adds to a source-routed packet.
type fields struct {
	id       uint32 // 0 until it first carries a route
	flow     flowID // 0 if the packet names none
	salvages uint8
}

// New builds DSR, or a variant of it. Call it from the build function given to [kernel.Define].
func New(net *kernel.Net, params Params, hooks Hooks) *Router {
	r := &Router{
		net:       net,
		params:    params,
		hooks:     hooks,
		cache:     pathcache.NewTiered(net.Nodes(), params.PrimaryCache, params.SecondaryCache, params.MaxRoute-1),
		nodes:     make([]node, net.Nodes()),
		fields:    kernel.NewHeader[fields](net),
		overheard: newOverheard(net.Nodes()),
	}
	r.wire = sourceroute.NewWire(net, params.WireParams, r.onRequest, r.onReply, r.onError)
	r.search = newSearcher(net, params.SearchParams, params.OneHopWait, r)
	r.flows = newFlows(net, r.onUnknownFlow)
	net.SupportLure()
	if hooks.Rank != nil {
		r.cache.RankBy(r.rank)
	}
	return r
}

// Reset starts a replication.
func (r *Router) Reset() {
	r.search.reset()
	r.cache.Reset()
	r.overheard.reset()
	clear(r.nodes)
	clear(r.nextPurge)
}

// number raises one of node n's counters, and makes from it a number that no other node gives out.
func (r *Router) number(n kernel.Node, counter *uint32) int64 {
	*counter++
	return int64(*counter)*int64(len(r.nodes)) + int64(n)
}
