// Package dsdv is Destination-Sequenced Distance Vector routing (Perkins and Bhagwat, "Highly Dynamic
// Destination-Sequenced Distance-Vector Routing (DSDV) for Mobile Computers"), with the timing and
// the rules of ns-2.35.
//
// Every node keeps a route to every other, and broadcasts its table now and then. A route carries a
// sequence number from its destination: a higher number wins, and of equal numbers the shorter route.
// The first route with a new number is often not the shortest. So a node uses a new route at once, but
// holds it back from its own updates until a better one would have come. A change sets a trigger: the
// time at which the node sends a partial update.
//
// Without ns2_quirks, next hops never form a loop: a node's route is only ever replaced by one with a
// higher sequence number, or by a shorter one with the same.
package dsdv

import (
	"math"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/search"
	"manetsweep/protocols/toolkit"
)

// Definition is the protocol "dsdv".
var Definition = kernel.Define("dsdv", "destination-sequenced distance vector, as in ns-2 (Perkins and Bhagwat)",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) }).Titled("DSDV")

// Params are the keys of dsdv. Where ns-2 has such a value, it is the default.
type Params struct {
	Period           time.Duration `key:"period" default:"15" min:"0.1" max:"10000" doc:"longest time between a node's full updates; the shortest is three quarters of it"`
	NeighbourPeriods int           `key:"neighbour_periods" unit:"periods" default:"3" min:"1" max:"1000" doc:"routes through a neighbour break when it has sent no update for this long"`
	SettlingTime     time.Duration `key:"settling_time" default:"6" min:"0" max:"1000" doc:"first estimate of how long the best route lags a new sequence number; a changed route is not advertised for twice the estimate"`
	SettlingWeight   float64       `key:"settling_weight" default:"0.875" min:"0" max:"1" doc:"weight of the old estimate against each new measurement"`
	TriggerGap       time.Duration `key:"trigger_gap" default:"1" min:"0.01" max:"1000" doc:"least time from any update to a triggered one"`
	SequenceTrigger  bool          `key:"sequence_trigger" default:"false" doc:"every new sequence number triggers an update: the DSDV-SQ of Broch et al."`
	LinkFeedback     bool          `key:"link_feedback" default:"false" doc:"when the MAC gives up, routes through that neighbour break and the packet waits for another"`
	Jitter           time.Duration `key:"jitter" default:"0.01" min:"0" max:"10" doc:"longest random delay of an update"`
	TTL              int           `key:"ttl" unit:"hops" default:"32" min:"1" max:"249" doc:"most hops that data may take"`
	BufferSize       int           `key:"buffer_size" unit:"packets" default:"5" min:"1" max:"10000" doc:"packets that a node keeps for each destination without a route; the oldest makes room"`
	BufferTimeout    time.Duration `key:"buffer_timeout" default:"30" min:"0.001" max:"1e6" needs:"!ns2_quirks" doc:"how long a packet waits for a route; ns2_quirks lifts the limit"`
	UpdateSize       int           `key:"update_size" unit:"B" default:"1500" min:"32" max:"8192" needs:"!ns2_quirks" doc:"a longer update is split; ns2_quirks lifts the limit"`
	BreakRepeats     int           `key:"break_repeats" unit:"updates" default:"3" min:"1" max:"255" needs:"!ns2_quirks" doc:"full updates that list a broken route; ns2_quirks lifts the limit"`
}

const (
	advertSize   = 12   // bytes for each route in an update
	largestFrame = 8192 // bytes that every link layer can carry
	startSpread  = 2 * time.Second
	never        = kernel.Forever
)

// router runs the protocol at every node.
type router struct {
	net    *kernel.Net
	params *Params

	nodes  []node
	tables tablePool
	buffer *toolkit.Buffer[kernel.Node]

	full, partial              *kernel.Message
	periodic, trigger, silence *alarm

	departures []departure
	reclaimed  int // how many of them are long past

	// Room to work in.
	adverts   []int64
	unknown   []advert
	changes   []int
	released  []*kernel.Packet
	preloaded time.Duration // keeps the compiler from dropping the reads of preload
}

type node struct {
	*table           // nil unless it is present, or has left lately
	number     int32 // its own latest sequence number
	lastUpdate time.Duration
	left       time.Duration // never, while it is present
}

func newRouter(net *kernel.Net, params *Params) *router {
	if net.Quirks() {
		lifted := *params
		lifted.BufferTimeout, lifted.UpdateSize = never, largestFrame
		params = &lifted
	}
	r := &router{
		net: net, params: params, nodes: make([]node, net.Nodes()), tables: tablePool{nodes: net.Nodes()},
		buffer: toolkit.NewQuietBuffer[kernel.Node](net, search.BufferParams{BufferSize: math.MaxInt, BufferTimeout: params.BufferTimeout}),
	}
	r.full, r.partial = net.NewMessage("FULL", r.onUpdate), net.NewMessage("PARTIAL", r.onUpdate)
	r.periodic, r.trigger, r.silence = newAlarm(net, r.sendFull), newAlarm(net, r.onTrigger), newAlarm(net, r.onSilence)
	net.OnEnter(r.enter)
	net.OnLeave(r.leave)
	return r
}

func (r *router) Reset() {
	r.buffer.Reset()
	r.tables.reset()
	r.departures, r.reclaimed = r.departures[:0], 0
	for n := range kernel.Node(r.net.Nodes()) {
		r.nodes[n] = node{number: 2, lastUpdate: -never}
		r.stopAlarms(n)
		if r.net.Present(n) {
			r.enter(n)
		}
	}
}
