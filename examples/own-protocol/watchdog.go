package main

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

// watchdogAODV is a defence against attack.drop. A node that has handed data to a relay listens for the
// relay to pass it on. It accuses a relay that often does not, and takes no more routes from it.
var watchdogAODV = kernel.Define("watchdog-aodv", "AODV that avoids the relays that it hears dropping data", buildWatchdog)

type watchdogParams struct {
	Patience  time.Duration `key:"patience" default:"1" min:"0.001" max:"100" doc:"how long a relay may take to pass a packet on"`
	Evidence  int           `key:"evidence" unit:"packets" default:"8" min:"1" max:"1e6" doc:"packets that must be missed before a relay is accused"`
	Tolerance float64       `key:"tolerance" default:"0.4" min:"0" max:"1" doc:"the share of packets that may be missed, as collisions hide some"`
	aodv.Params

	Detected    kernel.Mean `metric:"detection_rate" shared:"true" ratio:"true" better:"more" doc:"the share of attackers that some node has accused"`
	FalseAlarms kernel.Mean `metric:"false_alarm_rate" shared:"true" ratio:"true" better:"less" doc:"the share of honest nodes that some node has accused"`
}

type watchdog struct {
	*aodv.Router // it gets every call that watchdog has no method for
	*watchdogParams
	net      *kernel.Net
	awaited  *kernel.Table[int64, handover]     // by packet
	records  *kernel.Table[kernel.Node, record] // by relay
	deadline kernel.Timer
	accused  []bool // by node; only for the metrics
}

// A handover is a packet that a relay has acknowledged.
type handover struct {
	relay kernel.Node
	route aodv.Key
}

// A record counts the packets that a node has heard a relay pass on, and those that it has not.
type record struct {
	heard, missed int
	accused       bool
}

func buildWatchdog(net *kernel.Net, p *watchdogParams) kernel.Protocol {
	w := &watchdog{watchdogParams: p, net: net, accused: make([]bool, net.Nodes())}
	w.awaited = kernel.NewTable[int64, handover](net)
	w.records = kernel.NewTable[kernel.Node, record](net)
	w.deadline = net.NewTimer(w.onDeadline)
	w.Router = aodv.New(net, p.Params, aodv.Hooks{
		AcceptRequest: w.trustsSender,
		AcceptReply:   func(n kernel.Node, reply *kernel.Packet, _ aodv.Route) bool { return w.trustsSender(n, reply) },
	})
	return w
}

func (w *watchdog) Reset() {
	w.Router.Reset()
	clear(w.accused)
}

func (w *watchdog) Originate(n kernel.Node, p *kernel.Packet) {
	p.Overhearable = true // at every hop
	w.Router.Originate(n, p)
}

// keyOf puts a data packet's identity into one number.
func keyOf(p *kernel.Packet) int64 { return int64(p.ID().Flow)<<32 + int64(p.ID().Number) }

// Acknowledged starts to watch. A relay is not blamed for a packet that never reached it.
func (w *watchdog) Acknowledged(n kernel.Node, p *kernel.Packet, _ int, _ time.Duration) {
	if p.IsData() && p.To != p.Dst {
		awaited, _ := w.awaited.Ensure(n, keyOf(p))
		*awaited = handover{relay: p.To, route: w.KeyOf(p)}
		w.deadline.After(n, w.Patience, keyOf(p))
	}
}

func (w *watchdog) Overhear(listeners []kernel.Node, p *kernel.Packet) {
	for _, n := range listeners {
		if awaited := w.awaited.Get(n, keyOf(p)); awaited != nil && awaited.relay == p.From {
			r, _ := w.records.Ensure(n, p.From)
			r.heard++
			w.awaited.Delete(n, keyOf(p))
		}
	}
}

func (w *watchdog) onDeadline(n kernel.Node, key int64) {
	awaited := w.awaited.Get(n, key)
	if awaited == nil {
		return // the relay has passed it on
	}
	r, _ := w.records.Ensure(n, awaited.relay)
	r.missed++
	if r.missed >= w.Evidence && float64(r.missed) > w.Tolerance*float64(r.missed+r.heard) {
		r.accused, w.accused[awaited.relay] = true, true
		if route, _ := w.Route(n, awaited.route); route.NextHop == awaited.relay {
			w.Invalidate(n, awaited.route)
		}
	}
	w.awaited.Delete(n, key)
}

func (w *watchdog) trustsSender(n kernel.Node, p *kernel.Packet) bool {
	r := w.records.Get(n, p.From)
	return r == nil || !r.accused || p.From == p.Src
}

// RunEnded scores the defence. Only here may it ask who the attackers are.
func (w *watchdog) RunEnded() {
	for n, accused := range w.accused {
		score := 0.0
		if accused {
			score = 1
		}
		if w.net.Attack(kernel.Node(n)).Drop > 0 {
			w.Detected.Add(score)
		} else {
			w.FalseAlarms.Add(score)
		}
	}
}
