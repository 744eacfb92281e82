// Package zdaomdv is zone-disjoint AOMDV, the baseline of the AOMR-LM paper, reconstructed from that
// paper's summary of Nasehi, Javan, Aghababa and Birgani, "Improving energy efficiency in MANETs by
// multi-path routing". A search counts each path's active neighbours, the nodes beside it that have
// seen the same request, and the source splits its traffic over the paths that have the fewest.
package zdaomdv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aomdv"
	"manetsweep/protocols/aomdv/shared"
)

// Definition is the protocol "zd-aomdv".
var Definition = kernel.Define("zd-aomdv", "AOMDV that splits traffic over the paths with the fewest active neighbours",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) }).Titled("ZD-AOMDV")

// Params are ZD-AOMDV's constants, and AOMDV's.
type Params struct {
	SplitPaths int           `key:"split_paths" unit:"paths" default:"2" min:"1" max:"8" doc:"paths that a source uses in turn"`
	QueryWait  time.Duration `key:"query_wait" default:"0.1" min:"0.001" max:"10" doc:"how long a relay counts its neighbours' answers before it passes a request on, and the destination holds its reply"`
	shared.Params
	RequestWait time.Duration `key:"request_wait" default:"0" min:"0" max:"1000" doc:"how long the destination collects the copies of a request; with 0 it answers each as it comes"`
	ReplyWait   time.Duration `key:"reply_wait" default:"0" min:"0" max:"1000" doc:"how long the source collects replies before it sends"`
}

func (p *Params) base() *aomdv.Params {
	return &aomdv.Params{Disjoint: "node", RequestWait: p.RequestWait, ReplyWait: p.ReplyWait, Params: p.Params}
}

// Validate refuses keys that contradict each other.
func (p *Params) Validate() error {
	if p.SplitPaths > p.MaxPaths {
		return kernel.KeyErrorf("split_paths", "must be at most max_paths (%d)", p.MaxPaths)
	}
	if p.QueryWait+p.Jitter >= p.RequestMemory {
		return kernel.KeyErrorf("query_wait", "must with jitter be below request_memory (%g s), or a request is forgotten before it is passed on", p.RequestMemory.Seconds())
	}
	return p.base().Validate()
}

// Sizes in bytes.
const (
	countSize = 4  // what requests and replies have beyond AOMDV's
	querySize = 32 // IP, a type, and the request's origin and number; an answer has the same
)

// fields are what ZD-AOMDV adds to requests and replies.
type fields struct{ activeNeighbours int32 }

type router struct {
	*aomdv.Router
	net    *kernel.Net
	params *Params

	notes         aomdv.Notes[note]
	held          *kernel.Table[kernel.Flood, *kernel.Packet] // requests that wait for answers
	turns         *kernel.Table[kernel.Node, int]             // packets that a source has split, by destination
	query, answer *kernel.Message
	endOfCount    kernel.Timer
	fields        kernel.Header[fields]
}

func newRouter(net *kernel.Net, params *Params) *router {
	r := &router{
		net:    net,
		params: params,
		held:   kernel.NewTable[kernel.Flood, *kernel.Packet](net),
		turns:  kernel.NewTable[kernel.Node, int](net),
		fields: kernel.NewHeader[fields](net),
	}
	r.query = net.NewMessage("QUERY", r.onQuery)
	r.answer = net.NewMessage("ANSWER", r.onAnswer)
	r.endOfCount = net.NewTimer(r.passOn)
	r.Router = aomdv.New(net, *params.base(), aomdv.Hooks{
		Request:    aomdv.MessageHooks{Size: countSize, Extend: r.extendRequest, Rate: r.rate},
		Reply:      aomdv.MessageHooks{Size: countSize, Extend: r.extendReply, Rate: r.rate},
		TargetOnly: true, // a route from a relay's table has no count
		Heard:      r.heard,
		Relay:      r.ask,
		Hold:       params.QueryWait, // at the target too, so that the last relay's neighbours have time to ask
		Choose:     r.choose,
	})
	r.notes = aomdv.NewNotes[note](r.Router)
	return r
}
