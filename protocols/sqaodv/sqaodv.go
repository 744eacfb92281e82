// Package sqaodv is SQ-AODV, from Veerayya, Sharma and Karandikar, "SQ-AODV: A Novel Energy-Aware
// Stability-Based Routing Protocol for Enhanced QoS in Wireless Ad-Hoc Networks".
//
// Each flow has its own route, through relays whose batteries will last (Algorithm 1). A node that
// is about to run out warns the sources, which change route or stop (Algorithm 2).
package sqaodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
	"manetsweep/protocols/aodv/shared"
	"manetsweep/protocols/aodv/trails"
	"manetsweep/protocols/estimate"
	"manetsweep/protocols/search"
)

// Definition is the protocol "sq-aodv".
var Definition = kernel.Define("sq-aodv", "AODV that routes each flow over batteries that last, and leaves a relay before it dies (Veerayya et al.)",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) }).Titled("SQ-AODV")

// Params are SQ-AODV's constants. The paper gives the first four.
type Params struct {
	AdmitLifetime time.Duration `key:"admit_lifetime" default:"5" min:"0" max:"1e6" doc:"Threshold-1: life that a relay must have left to admit a flow of unknown length"`
	AlarmLifetime time.Duration `key:"alarm_lifetime" default:"1" min:"0" max:"1e6" doc:"Threshold-2: with less life left a node warns its flows' sources; 0 never does"`
	DrainWeight   float64       `key:"drain_weight" default:"0.5" min:"0.001" max:"1" doc:"alpha: weight of the newest sample in the average drain rate"`
	MaxRetries    int           `key:"max_retries" unit:"requests" default:"3" min:"1" max:"100" needs:"alarm_lifetime > 0" doc:"requests that a warned source sends before it ends the flow"`

	KnownDuration bool          `key:"known_duration" default:"true" doc:"a flow that knows its end says so in its requests"`
	DrainInterval time.Duration `key:"drain_interval" default:"0.5" min:"0.01" max:"1e6" doc:"how often a node samples its drain and checks its battery"`
	MaxLifetime   time.Duration `key:"max_lifetime" default:"1000" min:"0.001" max:"1e6" doc:"cap on a node's life when paths are compared; ties go to more energy left"`
	ChoiceWait    time.Duration `key:"choice_wait" default:"0.05" min:"0" max:"10" doc:"how long the destination collects copies of a request before it answers the best"`
	MaxCopies     int           `key:"max_copies" unit:"requests" default:"1" min:"1" max:"100" doc:"copies of one request that a relay forwards, each better than the last"`
	shared.Params
	search.RingParams
}

// requestExtra is the bytes of the flow's duration, and the bottleneck's life and energy.
const requestExtra = 12

// router runs SQ-AODV at every node. Its keys are flows.
type router struct {
	*aodv.Router
	net    *kernel.Net
	params *Params
	drain  *estimate.Drain

	trails                   *trails.Trails
	changeRoute, stopTraffic *kernel.Message
	changes                  *kernel.Table[aodv.Key, change]
	changeOverdue            kernel.Timer
}

func newRouter(net *kernel.Net, params *Params) *router {
	r := &router{
		net:     net,
		params:  params,
		trails:  trails.New(net, params.Diameter),
		changes: kernel.NewTable[aodv.Key, change](net),
	}
	scored := aodv.ScoredParams{ChoiceWait: params.ChoiceWait, MaxCopies: params.MaxCopies, Params: params.Params, RingParams: params.RingParams}
	r.Router = aodv.NewScoredRouter(net, scored, aodv.Metric[path]{
		Size:      requestExtra,
		StartFlow: r.start,
		Extend:    r.extend,
		Score:     func(p path, _ int) float64 { return p.lifetime.Seconds() },
		Tie:       func(p path, _ int) float64 { return p.energy },
	}, aodv.Hooks{})
	r.drain = estimate.NewDrain(net, params.DrainInterval, params.DrainWeight, r.checkBattery)
	r.changeRoute = r.trails.NewNotice("RCR", r.onChangeRequest)
	r.stopTraffic = r.trails.NewNotice("STOP", r.onStopRequest)
	r.changeOverdue = net.NewTimer(r.tryChange)
	return r
}

func (r *router) Reset() {
	r.Router.Reset()
	r.drain.Reset()
}
