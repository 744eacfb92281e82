// Package olsr is Optimized Link State Routing (RFC 3626), for nodes with one interface. Section
// numbers in comments are the RFC's.
//
// Every node knows routes before it needs them. From HELLOs it learns its neighbours, and theirs. It chooses a
// few neighbours that together reach all nodes two hops away: its multipoint relays, or MPRs. The nodes that
// have chosen an MPR are its selectors. Each MPR floods a list of them, a TC, which only MPRs relay. The
// links in all TCs are enough to find shortest paths. The RFC calls each remembered fact a tuple.
//
// The RFC updates its sets, MPRs and routes at every change. This package gives the same results with
// less work: a message is stored once and its receivers point to it, tuples expire when they are next
// read, MPRs are chosen when a HELLO is made, and a route is found when a packet needs it.
//
// # Variants
//
// Call [New] with [Hooks] in the function given to [kernel.Define]. To add state, timers or messages,
// or to act on data packets, embed the [Router] in a type of your own. A method that you override,
// such as Reset, must call the embedded one.
package olsr

import (
	"time"

	"manetsweep/kernel"
)

// Definition is the protocol "olsr".
var Definition = kernel.Define("olsr", "Optimized Link State Routing (RFC 3626)",
	func(net *kernel.Net, params *Params) kernel.Protocol { return New(net, *params, Hooks{}) }).Titled("OLSR")

// Params are OLSR's constants, with the RFC's values (18) as defaults. The parameters of a protocol
// made with [New] embed them.
type Params struct {
	HelloInterval       time.Duration `key:"hello_interval" default:"2" min:"0.01" max:"1e4" doc:"time between a node's HELLOs"`
	TCInterval          time.Duration `key:"tc_interval" default:"5" min:"0.01" max:"1e4" doc:"time between a node's topology control (TC) messages"`
	NeighbourHoldFactor float64       `key:"neighbour_hold_factor" default:"3" min:"1" max:"100" doc:"for how many HELLO intervals a HELLO is valid"`
	TopologyHoldFactor  float64       `key:"topology_hold_factor" default:"3" min:"1" max:"100" doc:"for how many TC intervals a TC is valid"`
	JitterFactor        float64       `key:"jitter_factor" default:"0.25" min:"0" max:"0.5" doc:"longest random shift of a message, as a share of the shorter interval"`
	TCRedundancy        int           `key:"tc_redundancy" default:"0" min:"0" max:"2" doc:"a TC lists: 0, the MPR selectors; 1, the MPRs too; 2, all symmetric neighbours"`
	LinkFeedback        bool          `key:"link_feedback" default:"false" doc:"a unicast that fails ends its link at once, and takes another route"`
	TTL                 int           `key:"ttl" unit:"hops" default:"64" min:"1" max:"255" doc:"most links that a data packet may cross"`
}

// New builds OLSR, changed by the hooks that are not nil.
func New(net *kernel.Net, params Params, hooks Hooks) *Router {
	r := &Router{
		net: net, params: params, hooks: hooks, quirks: quirksOf(net),
		neighbourHold: times(params.NeighbourHoldFactor, params.HelloInterval),
		topologyHold:  times(params.TopologyHoldFactor, params.TCInterval),
		maxJitter:     times(params.JitterFactor, min(params.HelloInterval, params.TCInterval)),
	}
	r.declare()
	net.SupportLure()
	return r
}

func times(factor float64, interval time.Duration) time.Duration {
	return time.Duration(factor * float64(interval))
}
