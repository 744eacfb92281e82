// Package aodvns3 is Ad hoc On-Demand Distance Vector routing (RFC 3561) as ns-3.37 has it. People choose it
// to get ns-3's answers, so it keeps ns-3's departures from the RFC. Comments mark those as quirks, and
// docs/protocols/aodv-ns3.md lists them. Section numbers in comments are the RFC's.
//
// A node keeps a table of routes and, apart from it, a list of neighbours. Requests and replies fill the
// table. Every node sends hellos, and a neighbour that falls silent, or that the MAC cannot reach, is a
// broken link.
//
// # Variants
//
// Call [New] with [aodv.Hooks] in the function given to [kernel.Define]. To add state, timers or messages,
// embed the [Router] in a type of your own. A method that you override must call the embedded one.
package aodvns3

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

// Definition is the protocol "aodv-ns3".
var Definition = kernel.Define("aodv-ns3", "Ad hoc On-Demand Distance Vector routing (RFC 3561), as in ns-3",
	func(net *kernel.Net, params *Params) kernel.Protocol { return New(net, *params, aodv.Hooks{}) }).Titled("AODV (ns-3)")

// Params are ns-3's attributes, with its defaults. As in ns-3, no default follows from another key. The
// parameters of a protocol made with [New] embed them.
type Params struct {
	InList bool `key:"in_list" default:"false" title:"Installed in a list" doc:"as when a script installs AODV through Ipv4ListRoutingHelper: a packet that reaches its addressee refreshes no route there"`

	Hellos            bool          `key:"hellos" default:"true" doc:"EnableHello: every node sends hellos"`
	HellosInterval    time.Duration `key:"hellos_interval" default:"1" min:"0.01" max:"1e4" doc:"HelloInterval: the time from a node's hello or request to its next hello"`
	HellosAllowedLoss int           `key:"hellos_allowed_loss" unit:"intervals" default:"2" min:"1" max:"100" doc:"AllowedHelloLoss: for how long a hello or a new request keeps its sender a neighbour"`

	ActiveRouteTimeout time.Duration `key:"active_route_timeout" default:"3" min:"0.001" max:"1e6" doc:"ActiveRouteTimeout: life of a route after its last use"`
	MyRouteTimeout     time.Duration `key:"my_route_timeout" default:"11.2" min:"0.001" max:"1e6" doc:"MyRouteTimeout: life of the route that a destination's reply gives"`
	DestinationOnly    bool          `key:"destination_only" default:"false" doc:"DestinationOnly: relays answer no request"`
	GratuitousReply    bool          `key:"gratuitous_reply" default:"true" when:"!destination_only" doc:"GratuitousReply: a relay that answers also gives the destination the route back"`

	TTLStart          int           `key:"ttl_start" unit:"hops" default:"1" min:"1" max:"255" doc:"TtlStart: TTL of the first request for a destination that is not in the table"`
	TTLIncrement      int           `key:"ttl_increment" unit:"hops" default:"2" min:"1" max:"255" doc:"TtlIncrement: how much farther each request reaches than the last"`
	TTLThreshold      int           `key:"ttl_threshold" unit:"hops" default:"7" min:"1" max:"255" doc:"TtlThreshold: a repeated request that would reach farther floods the network instead"`
	NetDiameter       int           `key:"net_diameter" unit:"hops" default:"35" min:"1" max:"255" doc:"NetDiameter: TTL of a request that floods the network"`
	NodeTraversalTime time.Duration `key:"node_traversal_time" default:"0.04" min:"0.0001" max:"100" doc:"NodeTraversalTime: the time allowed for one hop"`
	TimeoutBuffer     int           `key:"timeout_buffer" unit:"hops" default:"2" min:"0" max:"255" doc:"TimeoutBuffer: added to a request's TTL to give the wait for its reply"`
	NetTraversalTime  time.Duration `key:"net_traversal_time" default:"2.8" min:"0.001" max:"1000" doc:"NetTraversalTime: the wait after a search's first flood, which each further flood doubles"`
	RREQRetries       int           `key:"rreq_retries" unit:"floods" default:"2" min:"1" max:"20" title:"Floods in a search" doc:"RreqRetries: floods after which a search is given up"`

	RREQRateLimit int `key:"rreq_rate_limit" unit:"1/s" default:"10" min:"1" max:"65535" title:"Limit on requests" doc:"RreqRateLimit: requests that a node makes in one second of the clock"`
	RERRRateLimit int `key:"rerr_rate_limit" unit:"1/s" default:"10" min:"0" max:"65535" title:"Limit on errors" doc:"RerrRateLimit: errors to a single precursor after which a node sends no error for the rest of that second"`

	MaxQueueLen  int           `key:"max_queue_len" unit:"packets" default:"64" min:"1" max:"10000" title:"Send buffer" doc:"MaxQueueLen: packets that a node keeps while it has no route; the oldest makes room"`
	MaxQueueTime time.Duration `key:"max_queue_time" default:"30" min:"0.001" max:"1e6" doc:"MaxQueueTime: how long a packet waits for a route"`
}

// These are fixed in ns-3, whatever its attributes DeletePeriod, PathDiscoveryTime and HelloInterval say.
const (
	deletePeriod  = 15 * time.Second        // for how long an invalid route is kept
	requestMemory = 5600 * time.Millisecond // for how long a node knows a request, and a searching route's deadline
	checkInterval = time.Second             // between two checks of the neighbours
)

// Sizes in bytes, with the headers of IP and UDP.
const (
	requestSize    = 52
	replySize      = 48 // also that of a hello
	ackSize        = 30
	errorSize      = 32
	errorEntrySize = 8
	icmpSize       = 56
)
