package aodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv/shared"
	"manetsweep/protocols/search"
	"manetsweep/protocols/toolkit"
)

// ScoredParams are the keys of a protocol made with [NewScored], for its parameters to embed.
type ScoredParams struct {
	ChoiceWait time.Duration `key:"choice_wait" default:"0.05" min:"0" max:"10" doc:"how long the destination collects copies of a request before it answers the best"`
	MaxCopies  int           `key:"max_copies" unit:"requests" default:"3" min:"1" max:"100" doc:"copies of one request that a relay forwards, each better than the last"`
	shared.Params
	search.RingParams
}

// NewScored builds a variant of AODV that takes the path with the best score. A relay forwards the
// first copy of a request that it does not refuse, and later ones that score higher. Only the
// destination answers: the best copy, or of equals the shortest. Forwarding, route errors and local
// repair are AODV's. Call it from the build function given to [kernel.Define].
func NewScored[S any](net *kernel.Net, params ScoredParams, metric Metric[S]) kernel.Protocol {
	return NewScoredRouter(net, params, metric, Hooks{})
}

// NewScoredRouter is [NewScored] for a variant that also has hooks, or calls the router's methods.
func NewScoredRouter[S any](net *kernel.Net, params ScoredParams, metric Metric[S], hooks Hooks) *Router {
	metric.mustBeWhole()
	if hooks.Answer != nil {
		panic("aodv: Hooks.Answer cannot be used with a metric, under which only the destination answers")
	}
	r := &scoredSearch[S]{
		Router:    newRouter(net, params.Params, params.RingParams, hooks),
		metric:    metric,
		maxCopies: params.MaxCopies,
		fields:    kernel.NewHeader[scoredFields](net),
		summary:   kernel.NewHeader[S](net),
		seen:      toolkit.NewFloods[copies](net, params.RequestMemory),
		drafts:    kernel.NewTable[kernel.Flood, *kernel.Packet](net),
		offers:    kernel.NewTable[Key, offer](net),
		answered:  kernel.NewTable[Key, offer](net),
		window:    params.ChoiceWait,
	}
	r.ask, r.byFlow, r.choiceWait = r.sendRequest, metric.StartFlow != nil, params.ChoiceWait
	if metric.SourceChooses {
		r.window, r.choiceWait = metric.RequestWindow, metric.RequestWindow+params.ChoiceWait
	}
	r.request = net.NewMessage("RREQ", r.onRequest)
	r.reply = net.NewMessage("RREP", r.onReply)
	r.answerDue = net.NewTimer(r.answerBest)
	r.choiceDue = net.NewTimer(r.chooseBest)
	return r.Router
}

// scoredSearch finds routes by a [Metric]: a request sums up the path that it has taken, and the
// destination's reply retraces that path.
//
// Routes cannot loop. Each search gets a new sequence number from the destination, and a node takes
// a route only from a neighbour whose own is fresher, or as fresh and scored at least as high.
type scoredSearch[S any] struct {
	*Router
	metric    Metric[S]
	maxCopies int
	window    time.Duration // the destination's part of choiceWait; the rest is the origin's

	request, reply *kernel.Message
	fields         kernel.Header[scoredFields]
	summary        kernel.Header[S]

	seen   *toolkit.Floods[copies]
	drafts *kernel.Table[kernel.Flood, *kernel.Packet] // at a destination: the reply to the best copy so far
	offers *kernel.Table[Key, offer]
	// answered has, under an origin, the best reply that has been made for it. No node could know that: it
	// serves [Metric.BestChosen] alone.
	answered *kernel.Table[Key, offer]

	answerDue, choiceDue kernel.Timer
}

// scoredFields are what requests and replies carry. The Path of both holds the origin and the
// relays, and a reply loses its last node at each hop.
type scoredFields struct {
	key      Key
	sequence uint32        // in a reply: the destination's; in a request, see askBeyondLies
	asked    time.Duration // when the request was sent
	score    score         // of the path so far; in a reply, of the whole path
}

// keySize is the bytes with which a message says what it is about, beyond its two ends.
func (r *Router) keySize() int {
	if r.byFlow {
		return flowIDSize
	}
	return 0
}

// addressSize is the bytes for each relay that a message lists. If relays forward one copy only,
// each knows the way back by itself, as in AODV. The Path then stands for that memory, and is free.
func (r *scoredSearch[S]) addressSize() int {
	if r.maxCopies == 1 {
		return 0
	}
	return 4
}
