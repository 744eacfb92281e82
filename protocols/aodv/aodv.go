// Package aodv is Ad hoc On-Demand Distance Vector routing (RFC 3561) as ns-2 has it: link breaks
// come from the MAC, there are no hellos, and a relay that is nearer the destination than the
// source repairs a route itself.
//
// [NewScored] makes a variant with a route score of your own.
//
// This package has the requests and replies. The route table, forwarding and maintenance, which the
// variants share, are in protocols/internal/aodvbase.
package aodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/aodvbase"
	"manetsweep/protocols/internal/ondemand"
)

// Definition is the protocol "aodv".
var Definition = kernel.Define("aodv", "Ad hoc On-Demand Distance Vector routing (RFC 3561), as in ns-2",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) })

// Params are AODV's constants, with ns-2's values as defaults.
type Params struct {
	ReverseRouteTimeout time.Duration `key:"reverse_route_timeout" default:"6" min:"0.001" max:"1e6" doc:"life of the route back to a request's origin"`
	aodvbase.Params
	ondemand.RingParams
}

// router runs AODV at every node.
type router struct {
	*aodvbase.Router
	reverseRouteTimeout time.Duration

	seen           *ondemand.Met
	request, reply *kernel.Message
	fields         kernel.Header[fields]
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
		reverseRouteTimeout: params.ReverseRouteTimeout,
		seen:                ondemand.NewMet(net, params.RequestMemory),
		fields:              kernel.NewHeader[fields](net),
	}
	r.Router = aodvbase.New(net, aodvbase.Config{Params: params.Params, Ring: params.RingParams}, r.ask)
	r.request = net.NewMessage("RREQ", r.onRequest)
	r.reply = net.NewMessage("RREP", r.onReply)
	return r
}
