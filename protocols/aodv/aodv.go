// Package aodv is Ad hoc On-Demand Distance Vector routing (RFC 3561) as ns-2 has it: link breaks
// come from the MAC, hellos are an option, and a relay that is nearer the destination than the
// source repairs a route itself. Section numbers in comments are the RFC's.
//
// A source that has no route floods a request, and each node that it reaches learns the way back. The
// destination, or a node with a fresh route, sends a reply along that way, and each node that the reply
// passes learns the way forward. Sequence numbers from the destination tell fresh routes from stale ones,
// which prevents loops. When a link breaks, an error takes down the routes that used it.
//
// # Variants
//
// Build a variant in the function given to [kernel.Define]:
//
//   - [New] is AODV with [Hooks], which change single decisions: which requests and replies a node
//     accepts, whether and when it rebroadcasts, what it answers, and when it repairs.
//   - [NewScored] takes the path that a [Metric] scores highest, in place of the first.
//   - [NewScoredRouter] has both.
//
// To add state, timers or messages, or to act on data packets, embed the [Router] in a type of your
// own. A method that you override, such as Reset, must call the embedded one.
package aodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv/shared"
	"manetsweep/protocols/search"
	"manetsweep/protocols/toolkit"
)

// Definition is the protocol "aodv".
var Definition = kernel.Define("aodv", "Ad hoc On-Demand Distance Vector routing (RFC 3561), as in ns-2",
	func(net *kernel.Net, params *Params) kernel.Protocol { return New(net, *params, Hooks{}) }).Titled("AODV")

// Params are AODV's constants, with ns-2's values as defaults. The parameters of a protocol made
// with [New] embed them.
type Params struct {
	ReverseRouteTimeout time.Duration `key:"reverse_route_timeout" default:"6" min:"0.001" max:"1e6" doc:"life of the route back to a request's origin"`
	shared.Params
	search.RingParams
}

// New builds AODV, changed by the hooks that are not nil.
func New(net *kernel.Net, params Params, hooks Hooks) *Router {
	r := &plainSearch{
		Router:              newRouter(net, params.Params, params.RingParams, hooks),
		reverseRouteTimeout: params.ReverseRouteTimeout,
		seen:                toolkit.NewForgetfulFloods[struct{}](net, params.RequestMemory),
		fields:              kernel.NewHeader[fields](net),
	}
	r.ask = r.sendRequest
	if r.hellos != nil {
		r.hellos.givesRoutes = true
	}
	r.request = net.NewMessage("RREQ", r.onRequest)
	r.reply = net.NewMessage("RREP", r.onReply)
	return r.Router
}

// plainSearch finds routes as the RFC does, by the first copy of a request.
type plainSearch struct {
	*Router
	reverseRouteTimeout time.Duration

	seen           *toolkit.Floods[struct{}]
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
