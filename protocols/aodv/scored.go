package aodv

import (
	"fmt"
	"math"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/aodvbase"
	"manetsweep/protocols/internal/ondemand"
	"manetsweep/protocols/internal/scored"
)

// ScoredParams are the keys of a protocol made with [NewScored], for its parameters to embed.
type ScoredParams struct {
	ChoiceWait time.Duration `key:"choice_wait" default:"0.05" min:"0" max:"10" doc:"how long the destination collects copies of a request before it answers the best"`
	MaxCopies  int           `key:"max_copies" unit:"requests" default:"3" min:"1" max:"100" doc:"copies of one request that a relay forwards, each better than the last"`
	aodvbase.Params
	ondemand.RingParams
}

// A Metric scores paths by a summary S that each request carries: the least energy on its way, say.
// S may hold numbers, bools, and arrays and structs of them. Name the fields of a Metric when you
// write one, as it may gain others.
type Metric[S any] struct {
	// Size is the bytes that S adds to a request on the air.
	Size int
	// Start returns the summary with which a request leaves its origin: a source, or a relay that
	// repairs a route. If Start is nil, that is the zero S.
	Start func(origin kernel.Node) S
	// Extend adds the last link and node n to the summary in a copy of a request, or refuses the
	// copy. It is called at relays and at the destination, request.Dst. The request is only lent.
	// Its From is the neighbour that sent it, and its Hops counts the last link.
	Extend func(n kernel.Node, request *kernel.Packet, path S) (extended S, ok bool)
	// Score ranks a path of some hops, whole or in part: higher is better. It must not be NaN.
	Score func(path S, hops int) float64
}

// NewScored builds a variant of AODV that takes the path with the best score. A relay forwards the
// first copy of a request that it does not refuse, and later ones that score higher. Only the
// destination answers: the best copy, or of equals the shortest. Forwarding, route errors and local
// repair are AODV's. Call it from the build function given to [kernel.Define].
//
// To add state, timers or messages, embed the result in a type of your own. A method that you
// override, such as Reset, must call the embedded one.
func NewScored[S any](net *kernel.Net, params ScoredParams, metric Metric[S]) kernel.Protocol {
	if metric.Extend == nil || metric.Score == nil || metric.Size < 0 {
		panic("aodv.NewScored: the metric needs Extend, Score and a Size of 0 or more")
	}
	return scored.New(net, scored.Config{
		Config:       aodvbase.Config{Params: params.Params, Ring: params.RingParams, ChoiceWait: params.ChoiceWait},
		MaxCopies:    params.MaxCopies,
		RequestExtra: metric.Size,
	}, outsideMetric[S]{metric})
}

// outsideMetric makes a [scored.Metric] of a [Metric].
type outsideMetric[S any] struct{ given Metric[S] }

func (m outsideMetric[S]) Start(origin kernel.Node, _ aodvbase.Key) (path S) {
	if m.given.Start != nil {
		path = m.given.Start(origin)
	}
	return path
}

func (m outsideMetric[S]) Extend(n kernel.Node, request *kernel.Packet, path S) (S, scored.Score, bool) {
	path, ok := m.given.Extend(n, request, path)
	if !ok {
		return path, scored.Score{}, false
	}
	score := m.given.Score(path, request.Hops)
	if math.IsNaN(score) {
		panic(fmt.Sprintf("the score of the path %+v is NaN", path))
	}
	return path, scored.Score{Value: score}, true
}
