// Package multipath is AOMDV, and the steps of it from which its variants are built.
//
//	routes.go       the route update rule, which keeps paths loop-free and disjoint
//	table.go        where routes are kept
//	search.go       when a source asks for a route
//	discovery.go    requests and replies
//	forwarding.go   data, and salvaging
//	neighbours.go   hellos
//	maintenance.go  lost links and route errors
package multipath

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// Params are the constants that AOMDV and its variants share, with ns-2's values as defaults.
type Params struct {
	MaxPaths            int           `key:"max_paths" unit:"paths" default:"3" min:"1" max:"8" doc:"paths that a node keeps to one destination"`
	ExtraHops           int           `key:"extra_hops" unit:"hops" default:"1" min:"0" max:"255" doc:"how much longer than the shortest a further path may be"`
	ActiveRouteTimeout  time.Duration `key:"active_route_timeout" default:"10" min:"0.001" max:"1e6" doc:"life of a path after a reply, or after its last use"`
	ReverseRouteTimeout time.Duration `key:"reverse_route_timeout" default:"6" min:"0.001" max:"1e6" doc:"life of a path back to a request's origin"`
	RequestMemory       time.Duration `key:"request_memory" default:"6" min:"0.1" max:"1e6" doc:"a request is remembered, and its replies relayed, for one to two times this"`
	SweepInterval       time.Duration `key:"sweep_interval" default:"0.5" min:"0.001" max:"1e6" doc:"how often paths are expired and searches retried"`
	MaxRequestWait      time.Duration `key:"max_request_wait" default:"1" min:"0.001" max:"1e6" doc:"longest wait for a reply to travel, and the rest after a search is given up"`
	Jitter              time.Duration `key:"jitter" default:"0.01" min:"0" max:"10" doc:"longest random delay of a relayed request or error"`
	HelloInterval       time.Duration `key:"hello_interval" default:"1" min:"0.05" max:"1e6" doc:"mean time between the hellos of a node that has a route"`
	AllowedHelloLoss    int           `key:"allowed_hello_loss" unit:"intervals" default:"3" min:"1" max:"100" doc:"silence after which a new neighbour is lost; one heard twice gets half as much again"`
	MaxSalvages         int           `key:"max_salvages" default:"10" min:"0" max:"255" doc:"how often one data packet may be moved from a broken link to another path"`
	ondemand.RingParams
	ondemand.BufferParams
}

// Sizes in bytes, with the IP header.
const (
	requestSize = 52
	replySize   = 52
	helloSize   = 44
)

// A Variant says how a protocol differs from node-disjoint AOMDV. What is zero does not differ.
type Variant struct {
	// LinkDisjoint lets the paths to one destination share nodes, but not links.
	LinkDisjoint bool
	// Asking completes a new request at its origin.
	Asking func(n kernel.Node, request *kernel.Packet)
	// OnRequest and OnReply replace AOMDV's handlers.
	OnRequest, OnReply func(n kernel.Node, p *kernel.Packet)
	// Choose picks the path for a data packet, from a route that has several.
	Choose func(n kernel.Node, rt *Route, p *kernel.Packet) *Path
	// ExtraWait, and ExtraHopWait for each hop that a request may go, lengthen the wait for a reply.
	ExtraWait, ExtraHopWait time.Duration
	// ReleaseGap spaces the packets that waited for a route.
	ReleaseGap time.Duration
}

// A Router runs AOMDV at every node.
type Router struct {
	net     *kernel.Net
	params  *Params
	variant Variant

	nodes    []node
	routes   table
	searches *kernel.Table[kernel.Node, search]
	answered *ondemand.Met // the requests to which a node has given or relayed a reply
	buffer   *ondemand.Buffer[kernel.Node]

	helloLives                     helloLives
	helloDue, rollCall, endOfPause kernel.Timer

	request, reply, hello, routeError *kernel.Message
	fields                            kernel.Header[fields]
}

type node struct {
	sequence   uint32   // always even; a lost route's is odd
	live       []*Route // every route that is up, and some that were
	neighbours []*Route
}

// fields are what packets carry. A request's Src is its origin and its Dst the node sought; a reply
// has them the other way round, even if a relay gave it, and the request's Flood. So every message
// offers a path to its Src. A sender sets Hops to its advertised count, and the hop adds one.
type fields struct {
	sequence uint32        // of Src
	wanted   uint32        // in a request: the least number that a route to Dst must have
	lastHop  kernel.Node   // the neighbour of Src that the path ends through
	salvages int32         // in data
	lifetime time.Duration // in a reply
}

// New builds a router.
func New(net *kernel.Net, params *Params, variant Variant) *Router {
	r := &Router{
		net:        net,
		params:     params,
		variant:    variant,
		nodes:      make([]node, net.Nodes()),
		routes:     newTable(net),
		searches:   kernel.NewTable[kernel.Node, search](net),
		answered:   ondemand.NewMet(net, params.RequestMemory),
		helloLives: newHelloLives(params),
		fields:     kernel.NewHeader[fields](net),
	}
	room := min(net.Nodes(), 128) // seldom outgrown, so that new replications seldom allocate
	slots := make([]*Route, 2*room*net.Nodes())
	for n := range r.nodes {
		r.nodes[n].live, r.nodes[n].neighbours, slots = slots[:0:room], slots[room:room:2*room], slots[2*room:]
	}
	if variant.OnRequest == nil {
		variant.OnRequest = r.onRequest
	}
	if variant.OnReply == nil {
		variant.OnReply = r.onReply
	}
	r.buffer = ondemand.NewBuffer(net, params.BufferParams, ondemand.Every(net, params.SweepInterval), r.retry)
	r.helloDue = net.NewTimer(r.sayHello)
	r.rollCall = net.NewTimer(r.checkNeighbours)
	r.endOfPause = net.NewTimer(r.endPause)
	r.request = net.NewMessage("RREQ", variant.OnRequest)
	r.reply = net.NewMessage("RREP", variant.OnReply)
	r.routeError = net.NewMessage("RERR", r.onError)
	r.hello = net.NewHello("HELLO", r.onHello)
	return r
}

// Reset is part of [kernel.Protocol].
func (r *Router) Reset() {
	r.routes.reset()
	r.buffer.Reset()
	for n := range kernel.Node(len(r.nodes)) {
		r.nodes[n] = node{sequence: 2, live: r.nodes[n].live[:0], neighbours: r.nodes[n].neighbours[:0]}
		r.sayHello(n, 0)
		r.checkNeighbours(n, 0)
	}
}
