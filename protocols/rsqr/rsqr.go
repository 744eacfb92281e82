// Package rsqr is Route Stability based QoS Routing, the baseline of Basarkod and Manvi, "On-demand
// Bandwidth and Stability Based Unicast Routing in Mobile Adhoc Networks". Its own paper could not be
// had: this is an unverified reconstruction from their summary and from memory.
//
// Each flow has its own route: of those that meet its bandwidth and delay bound, the one whose links
// are most stable, judged by their signal strength. A flow that has none is not admitted.
package rsqr

import (
	"time"

	"manetsweep/internal/keys"
	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
	"manetsweep/protocols/aodv/shared"
	"manetsweep/protocols/aodv/trails"
	"manetsweep/protocols/bandwidth"
	"manetsweep/protocols/search"
	"manetsweep/protocols/toolkit"
)

// Definition is the protocol "rsqr".
var Definition = kernel.Define("rsqr", "AODV with admission by bandwidth and delay, over links of steady signal (a reconstruction)",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) }).Titled("RSQR")

// Params are RSQR's constants. Signals are multiples of the least power that can be decoded.
type Params struct {
	StrongSignal  float64       `key:"strong_signal" default:"1.5" min:"1" max:"1e6" doc:"a link at this multiple of the receive threshold, or above, is fully stable"`
	WeakSignal    float64       `key:"weak_signal" default:"1.2" min:"1" max:"1e6" doc:"a link below this multiple of the receive threshold is refused"`
	FastFade      float64       `key:"fast_fade" unit:"1/s" default:"0.3" min:"0.001" max:"1e6" doc:"a link in between scores 0 if its signal falls by this many receive thresholds a second"`
	HelloInterval time.Duration `key:"hello_interval" default:"1" min:"0.05" max:"1e6" doc:"mean time between the hellos from which neighbours learn how a signal changes"`
	MaxDelay      time.Duration `key:"max_delay" default:"0.1" min:"0.001" max:"1e6" doc:"every flow's bound on end-to-end delay"`
	LatePackets   int           `key:"late_packets" unit:"packets" default:"3" min:"1" max:"1e6" doc:"packets in a row over max_delay, after which the destination has the source search again"`
	ChoiceWait    time.Duration `key:"choice_wait" default:"0.05" min:"0" max:"10" doc:"how long the destination collects copies of a request before it answers the best"`
	MaxCopies     int           `key:"max_copies" unit:"requests" default:"3" min:"1" max:"100" doc:"copies of one request that a relay forwards, each better than the last"`

	BandwidthWindow time.Duration `key:"bandwidth_window" default:"1" min:"0.01" max:"1e6" doc:"time over which a node measures how idle its channel is"`
	shared.Params
	search.RingParams
}

// Validate checks that the two signal thresholds are in order.
func (p *Params) Validate() error {
	if p.WeakSignal > p.StrongSignal {
		return keys.Errorf("weak_signal", "must be at most strong_signal (%g), not %g", p.StrongSignal, p.WeakSignal)
	}
	return nil
}

// requestExtra is the bytes of the flow's two bounds, and the path's stability, bandwidth and delay.
const requestExtra = 20

// router runs RSQR at every node. Its keys are flows.
type router struct {
	*aodv.Router
	net       *kernel.Net
	params    *Params
	bandwidth *bandwidth.Meter

	hello   *kernel.Message
	hellos  *toolkit.Hellos
	signals *kernel.Table[kernel.Node, signal]

	trails    *trails.Trails
	violation *kernel.Message
	late      *kernel.Table[aodv.Key, int] // at a destination: packets in a row
}

func newRouter(net *kernel.Net, params *Params) *router {
	r := &router{
		net:       net,
		params:    params,
		bandwidth: bandwidth.NewMeter(net, bandwidth.Params{BandwidthWindow: params.BandwidthWindow}),
		signals:   kernel.NewTable[kernel.Node, signal](net),
		trails:    trails.New(net, params.Diameter),
		late:      kernel.NewTable[aodv.Key, int](net),
	}
	scored := aodv.ScoredParams{ChoiceWait: params.ChoiceWait, MaxCopies: params.MaxCopies, Params: params.Params, RingParams: params.RingParams}
	r.Router = aodv.NewScoredRouter(net, scored, aodv.Metric[path]{
		Size:       requestExtra,
		StartFlow:  r.start,
		Extend:     r.extend,
		Score:      func(p path, _ int) float64 { return p.stability },
		NeverRises: true,
	}, aodv.Hooks{})
	net.UseAdmissionControl()
	r.hello = net.NewHello("HELLO", r.onHello)
	r.hellos = toolkit.NewHellos(net, params.HelloInterval, r.sendHello)
	r.violation = r.trails.NewNotice("QOS-LOST", r.onViolation)
	return r
}

func (r *router) Reset() {
	r.Router.Reset()
	r.bandwidth.Reset()
	r.hellos.StartAll()
}
