// Package sqraodv is SQR-AODV, from Jamali, Safarzadeh and Alimohammadi, "SQR-AODV: A stable
// QoS-aware reliable on-demand distance vector routing protocol for mobile ad hoc networks" (2011).
//
// The destination collects the copies of a request, and answers each with the quality R of its path.
// The source takes the path with the highest (stages 1 to 4). Maintenance is AODV's.
package sqraodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
	"manetsweep/protocols/aodv/shared"
	"manetsweep/protocols/estimate"
	"manetsweep/protocols/search"
)

// Definition is the protocol "sqr-aodv".
var Definition = kernel.Define("sqr-aodv", "AODV that prefers long-lived links, full batteries and few hops (Jamali et al.)", build).Titled("SQR-AODV")

// Params are SQR-AODV's constants. The paper gives none of the first three, nor the window.
type Params struct {
	ChoiceWait      time.Duration `key:"choice_wait" default:"0.1" min:"0" max:"10" doc:"how long the source collects replies after the first"`
	MaxCopies       int           `key:"max_copies" unit:"requests" default:"3" min:"1" max:"100" doc:"copies of one request that a relay forwards, each better than the last"`
	MaxLinkLifetime time.Duration `key:"max_link_lifetime" default:"1000" min:"0.001" max:"1e6" doc:"cap on a link's predicted life, which is endless between nodes of equal velocity"`
	shared.Params
	search.FloodParams
	RequestWindow time.Duration `key:"request_window" default:"0.05" min:"0" max:"10" doc:"how long the destination collects the copies of a request that it will answer; with 0 it answers each as it comes, however late"`

	BestChosen kernel.Mean `metric:"best_chosen" ratio:"true" doc:"share of choices in which the source took the highest R that the destination had answered"`
}

// Bytes that the paper's fields add to AODV's messages, at four for each number.
const (
	requestExtra = 8 // RLT and RME, beside the position and velocity of PMI
	replyExtra   = 4 // R
)

func build(net *kernel.Net, p *Params) kernel.Protocol {
	q := &quality{net: net, maxLifetime: p.MaxLinkLifetime}
	params := aodv.ScoredParams{
		ChoiceWait: p.ChoiceWait,
		MaxCopies:  p.MaxCopies,
		Params:     p.Params,
		RingParams: search.RingParams{FloodParams: p.FloodParams}, // no rings: every search floods
	}
	return aodv.NewScored(net, params, aodv.Metric[path]{
		Size:          requestExtra + estimate.MotionSize(net),
		ReplySize:     replyExtra,
		Start:         q.start,
		Extend:        q.extend,
		Score:         path.r,
		NeverRises:    true,
		SourceChooses: true,
		RequestWindow: p.RequestWindow, // Algorithm 1
		BestChosen:    p.BestChosen,
	})
}
