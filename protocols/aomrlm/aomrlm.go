// Package aomrlm is AOMR-LM (Smail, Cousin, Mekkakia and Mekki, "A multipath energy-conserving
// routing protocol for wireless ad hoc networks lifetime improvement"): AOMDV whose replies build
// link-disjoint paths from nodes with like batteries, and whose data takes the best class of path.
// Section and equation numbers are the paper's. Maintenance (4.5) is AOMDV's.
package aomrlm

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aomdv"
	"manetsweep/protocols/aomdv/shared"
)

// Definition is the protocol "aomr-lm".
var Definition = kernel.Define("aomr-lm", "AOMDV with paths built and chosen by their nodes' class of residual energy",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) }).Titled("AOMR-LM")

// Params are AOMR-LM's constants, and AOMDV's.
type Params struct {
	Alpha            float64       `key:"alpha" default:"0.42" min:"0" max:"1" doc:"share of the mean residual energy below which a node is of the low class"`
	RequestWait      time.Duration `key:"request_wait" default:"1" min:"0" max:"1000" doc:"how long the destination collects the copies of a request"`
	ReplyWait        time.Duration `key:"reply_wait" default:"1" min:"0" max:"1000" doc:"how long the source collects replies before it sends"`
	ReleaseGap       time.Duration `key:"release_gap" default:"0.01" min:"0" max:"10" doc:"spacing of the packets that waited for a route"`
	Candidates       int           `key:"candidates" unit:"neighbours" default:"8" min:"1" max:"8" doc:"ways back to a request's origin that a node keeps, to choose among by class"`
	DirectedRequests bool          `key:"directed_requests" default:"true" doc:"a relay that has a fresh route sends a request along it, instead of broadcasting"`
	shared.Params
}

// Validate refuses waits that would outlast the state that they wait with.
func (p *Params) Validate() error { return p.base().Validate() }

func (p *Params) base() *aomdv.Params {
	return &aomdv.Params{Disjoint: "link", RequestWait: p.RequestWait, ReplyWait: p.ReplyWait, Params: p.Params}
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
	*aomdv.Router
	net    *kernel.Net
	params *Params

	collections aomdv.Notes[collection]
	fields      kernel.Header[fields]
}

func newRouter(net *kernel.Net, params *Params) *router {
	r := &router{net: net, params: params, fields: kernel.NewHeader[fields](net)}
	r.Router = aomdv.New(net, *params.base(), aomdv.Hooks{
		Request:    aomdv.MessageHooks{Size: requestExtra, Extend: r.extendRequest, Rate: r.noteNeighbour},
		Reply:      aomdv.MessageHooks{Size: replyExtra, Extend: r.extendReply, Rate: r.grade},
		TargetOnly: true, // the energies must be fresh (4.2)
		Heard:      r.collect,
		Relay:      r.relay,
		RankBack:   r.matchClass,
		WaysBack:   params.Candidates,
		ReleaseGap: params.ReleaseGap,
	})
	r.collections = aomdv.NewNotes[collection](r.Router)
	return r
}
