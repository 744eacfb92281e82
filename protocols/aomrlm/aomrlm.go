// Package aomrlm is AOMR-LM (Smail, Cousin, Mekkakia and Mekki, "A multipath energy-conserving
// routing protocol for wireless ad hoc networks lifetime improvement"): AOMDV whose replies build
// link-disjoint paths from nodes with like batteries, and whose data takes the best class of path.
// Section and equation numbers are the paper's. Maintenance (4.5) is AOMDV's.
package aomrlm

import (
	"time"

	"manetsweep/internal/keys"
	"manetsweep/kernel"
	"manetsweep/protocols/internal/multipath"
	"manetsweep/protocols/internal/ondemand"
)

// Definition is the protocol "aomr-lm".
var Definition = kernel.Define("aomr-lm", "AOMDV with paths built and chosen by their nodes' class of residual energy",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) })

// Params are AOMR-LM's constants, and AOMDV's.
type Params struct {
	Alpha            float64       `key:"alpha" default:"0.42" min:"0" max:"1" doc:"share of the mean residual energy below which a node is of the low class"`
	RequestWait      time.Duration `key:"request_wait" default:"1" min:"0" max:"1000" doc:"how long the destination collects the copies of a request"`
	ReplyWait        time.Duration `key:"reply_wait" default:"1" min:"0" max:"1000" doc:"how long the source collects replies before it sends"`
	ReleaseGap       time.Duration `key:"release_gap" default:"0.01" min:"0" max:"10" doc:"spacing of the packets that waited for a route"`
	Candidates       int           `key:"candidates" unit:"neighbours" default:"8" min:"1" max:"8" doc:"ways back to a request's origin that a node keeps, to choose among by class"`
	DirectedRequests bool          `key:"directed_requests" default:"true" doc:"a relay that has a fresh route sends a request along it, instead of broadcasting"`
	multipath.Params
}

// Validate refuses waits that would outlast the state that they wait with.
func (p *Params) Validate() error {
	if limit := min(p.ReverseRouteTimeout, p.RequestMemory); p.RequestWait >= limit {
		return keys.Errorf("request_wait", "must be below reverse_route_timeout and request_memory (%g s), or no reply finds its way back", limit.Seconds())
	}
	if p.ReplyWait >= p.ActiveRouteTimeout {
		return keys.Errorf("reply_wait", "must be below active_route_timeout (%g s), or paths expire before they are used", p.ActiveRouteTimeout.Seconds())
	}
	return nil
}

// The bytes that messages have beyond AOMDV's. A request's count of nodes takes the place of its
// first hop, and a reply's class fits in the reserved bits.
const (
	requestExtra = 8
	replyExtra   = 4
)

// fields are what AOMR-LM adds to messages. Energies are in joules.
type fields struct {
	sum    float32 // in a request: e_sum of equation 1, over the nodes so far
	nodes  int32   // in a request: how many those are
	sender float32 // in a request: w(u) of the node that sent this copy
	beta   float32 // in a reply
	class  class   // in a reply: of the weakest relay so far
}

type router struct {
	*multipath.Router
	net    *kernel.Net
	params *Params

	collections  *ondemand.Seen[collection]
	endOfCollect kernel.Timer
	fields       kernel.Header[fields]
}

func newRouter(net *kernel.Net, params *Params) *router {
	r := &router{
		net:         net,
		params:      params,
		collections: ondemand.NewSeen[collection](net, params.RequestMemory),
		fields:      kernel.NewHeader[fields](net),
	}
	r.endOfCollect = net.NewTimer(r.answer)
	r.Router = multipath.New(net, &params.Params, multipath.Variant{
		LinkDisjoint: true,
		Asking:       r.asking,
		OnRequest:    r.onRequest,
		OnReply:      r.onReply,
		Choose:       bestPath,
		ExtraWait:    params.RequestWait,
		ReleaseGap:   params.ReleaseGap,
	})
	return r
}
