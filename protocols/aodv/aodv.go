// Package aodv is Ad hoc On-Demand Distance Vector routing (RFC 3561) as ns-2 has it: link breaks
// come from the MAC, there are no hellos, and a relay that is nearer the destination than the
// source repairs a route itself.
package aodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// Definition is the protocol "aodv".
var Definition = kernel.Define("aodv", "Ad hoc On-Demand Distance Vector routing (RFC 3561), as in ns-2",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) })

// Params are AODV's constants, with ns-2's values as defaults.
type Params struct {
	ActiveRouteTimeout  time.Duration `key:"active_route_timeout" default:"10" min:"0.001" max:"1e6" doc:"life of a route after a reply, or after its last use"`
	ReverseRouteTimeout time.Duration `key:"reverse_route_timeout" default:"6" min:"0.001" max:"1e6" doc:"life of the route back to a request's origin"`
	RequestMemory       time.Duration `key:"request_memory" default:"6" min:"0.1" max:"1e6" doc:"a request is known as a duplicate for one to two times this"`
	SweepInterval       time.Duration `key:"sweep_interval" default:"0.5" min:"0.001" max:"1e6" doc:"how often routes are expired and searches retried"`
	MaxRequestWait      time.Duration `key:"max_request_wait" default:"10" min:"0.001" max:"1e6" doc:"longest wait for a reply, and the rest after a search is given up"`
	Jitter              time.Duration `key:"jitter" default:"0.01" min:"0" max:"10" doc:"longest random delay of a relayed request or error"`
	ReleaseGap          time.Duration `key:"release_gap" default:"0.01" min:"0" max:"10" doc:"spacing of buffered packets when their route is found"`
	LocalRepair         bool          `key:"local_repair" default:"true" doc:"a relay past the middle of a broken route searches for a new one itself"`
	ondemand.RingParams
	ondemand.BufferParams
}

// Sizes in bytes, with the IP header.
const (
	requestSize    = 48
	replySize      = 44
	errorSize      = 24
	errorEntrySize = 8
)

// router runs AODV at every node.
type router struct {
	net    *kernel.Net
	params *Params

	sequence   []uint32 // each node's own number
	routes     *kernel.Table[kernel.Node, route]
	seen       *ondemand.Seen[struct{}]
	buffer     *ondemand.Buffer[kernel.Node]
	repairOver kernel.Timer

	request, reply, routeError *kernel.Message
	fields                     kernel.Header[fields]
}

// fields are what requests and replies carry. A request's Src is its origin and its Dst the node
// sought; a reply has them the other way round, even if a relay gave it. Hops is the hop count.
type fields struct {
	srcSequence uint32        // of the node that the message gives a route to
	dstSequence uint32        // in a request: the least that a relay's route must have
	asked       time.Duration // when the request was sent
	lifetime    time.Duration // in a reply
}

func newRouter(net *kernel.Net, params *Params) *router {
	r := &router{
		net:      net,
		params:   params,
		sequence: make([]uint32, net.Nodes()),
		routes:   kernel.NewTable[kernel.Node, route](net),
		seen:     ondemand.NewSeen[struct{}](net, params.RequestMemory),
		fields:   kernel.NewHeader[fields](net),
	}
	r.buffer = ondemand.NewBuffer(net, params.BufferParams, ondemand.Every(net, params.SweepInterval), r.retry)
	r.repairOver = net.NewTimer(r.endRepair)
	r.request = net.NewMessage("RREQ", r.onRequest)
	r.reply = net.NewMessage("RREP", r.onReply)
	r.routeError = net.NewMessage("RERR", r.onError)
	return r
}

func (r *router) Reset() {
	r.buffer.Reset()
	for n := range r.sequence {
		r.sequence[n] = 2
	}
}
