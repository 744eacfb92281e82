// Package zdaomdv is zone-disjoint AOMDV, the baseline of the AOMR-LM paper, reconstructed from that
// paper's summary of Nasehi, Javan, Aghababa and Birgani, "Improving energy efficiency in MANETs by
// multi-path routing". A search counts each path's active neighbours, the nodes beside it that have
// seen the same request, and the source splits its traffic over the paths that have the fewest.
package zdaomdv

import (
	"time"

	"manetsweep/internal/keys"
	"manetsweep/kernel"
	"manetsweep/protocols/internal/multipath"
	"manetsweep/protocols/internal/ondemand"
)

// Definition is the protocol "zd-aomdv".
var Definition = kernel.Define("zd-aomdv", "AOMDV that splits traffic over the paths with the fewest active neighbours",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) })

// Params are ZD-AOMDV's constants, and AOMDV's.
type Params struct {
	SplitPaths int           `key:"split_paths" unit:"paths" default:"2" min:"1" max:"8" doc:"paths that a source uses in turn"`
	QueryWait  time.Duration `key:"query_wait" default:"0.1" min:"0.001" max:"10" doc:"how long a relay counts its neighbours' answers before it passes a request on, and the destination holds its reply"`
	multipath.Params
}

// Validate refuses keys that contradict each other.
func (p *Params) Validate() error {
	if p.SplitPaths > p.MaxPaths {
		return keys.Errorf("split_paths", "must be at most max_paths (%d)", p.MaxPaths)
	}
	if p.QueryWait+p.Jitter >= p.RequestMemory {
		return keys.Errorf("query_wait", "must with jitter be below request_memory (%g s), or a request is forgotten before it is passed on", p.RequestMemory.Seconds())
	}
	return nil
}

// Sizes in bytes.
const (
	countSize = 4  // what requests and replies have beyond AOMDV's
	querySize = 32 // IP, a type, and the request's origin and number; an answer has the same
)

// fields are what ZD-AOMDV adds to requests and replies.
type fields struct{ activeNeighbours int32 }

type router struct {
	*multipath.Router
	net    *kernel.Net
	params *Params

	notes         *ondemand.Seen[note]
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
		notes:  ondemand.NewSeen[note](net, params.RequestMemory),
		held:   kernel.NewTable[kernel.Flood, *kernel.Packet](net),
		turns:  kernel.NewTable[kernel.Node, int](net),
		fields: kernel.NewHeader[fields](net),
	}
	r.query = net.NewMessage("QUERY", r.onQuery)
	r.answer = net.NewMessage("ANSWER", r.onAnswer)
	r.endOfCount = net.NewTimer(r.passOn)
	r.Router = multipath.New(net, &params.Params, multipath.Variant{
		Asking:       r.asking,
		OnRequest:    r.onRequest,
		OnReply:      r.onReply,
		Choose:       r.choose,
		ExtraHopWait: params.QueryWait,
	})
	return r
}
