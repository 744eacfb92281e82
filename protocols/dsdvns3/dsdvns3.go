// Package dsdvns3 is destination-sequenced distance vector routing (Perkins and Bhagwat) as ns-3.37 has it.
// People choose it to get ns-3's answers, so it keeps ns-3's departures from the paper. Comments mark those
// as quirks, and docs/protocols/dsdv-ns3.md lists them.
//
// A node has a table of routes, which data uses. Beside it, it has pending routes: changes that it has yet
// to advertise, at most one for each destination. A timer may hold a pending route back. A periodic update
// lists the whole table, and a triggered update lists the pending routes that are not held. Only age shows
// that a route is broken: there are no hellos, and the MAC's reports are ignored.
package dsdvns3

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/search"
	"manetsweep/protocols/toolkit"
)

// Definition is the protocol "dsdv-ns3".
var Definition = kernel.Define("dsdv-ns3", "destination-sequenced distance vector, as in ns-3 (Perkins and Bhagwat)",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, *params) }).Titled("DSDV (ns-3)")

// Params are ns-3's attributes, with its defaults.
type Params struct {
	Period    time.Duration `key:"period" default:"15" min:"0.1" max:"1e6" doc:"PeriodicUpdateInterval: the time between a node's full updates"`
	Holdtimes int           `key:"holdtimes" unit:"periods" default:"3" min:"1" max:"1000" doc:"Holdtimes: the age at which a route is deleted"`

	SettlingTime   time.Duration `key:"settling_time" default:"5" min:"0" max:"1e6" doc:"SettlingTime: how long a route whose hops have changed is held before it is advertised"`
	WST            bool          `key:"wst" default:"true" title:"Weighted settling time" doc:"EnableWST: each hold moves a route's settling time towards the age of the route that it replaces"`
	WeightedFactor float64       `key:"weighted_factor" default:"0.875" min:"0" max:"1" when:"wst" doc:"WeightedFactor: the weight of the old settling time in the new one"`

	RouteAggregation     bool          `key:"route_aggregation" default:"false" doc:"EnableRouteAggregation: a triggered update waits, to gather more changes"`
	RouteAggregationTime time.Duration `key:"route_aggregation_time" default:"1" min:"0" max:"1e6" when:"route_aggregation" doc:"RouteAggregationTime: how long it waits"`

	Buffering              bool          `key:"buffering" default:"true" doc:"EnableBuffering: a source keeps the packets for which it has no route"`
	MaxQueuedPacketsPerDst int           `key:"max_queued_packets_per_dst" unit:"packets" default:"5" min:"1" max:"10000" when:"buffering" title:"Send buffer for a destination" doc:"MaxQueuedPacketsPerDst: packets that it keeps for one destination; a newcomer is dropped"`
	MaxQueueLen            int           `key:"max_queue_len" unit:"packets" default:"500" min:"1" max:"10000" when:"buffering" title:"Send buffer" doc:"MaxQueueLen: packets that it keeps in all"`
	MaxQueueTime           time.Duration `key:"max_queue_time" default:"30" min:"0.001" max:"1e6" when:"buffering" doc:"MaxQueueTime: how long a packet waits for a route"`
}

// Sizes in bytes.
const (
	updateSize = 28 // the headers of IP and UDP
	advertSize = 12
	icmpSize   = 56
)

// A router is DSDV at every node.
type router struct {
	net    *kernel.Net
	params Params

	nodes   []node
	routes  *kernel.Table[kernel.Node, route]
	pending *kernel.Table[kernel.Node, pendingRoute]
	ready   *kernel.Table[kernel.Node, struct{}] // the pending routes that are not held
	heard   *kernel.Table[kernel.Node, struct{}] // the nodes whose updates a node has had; no other is a next hop
	buffer  *toolkit.Buffer[kernel.Node]

	update, icmp *kernel.Message
	fragments    *kernel.Fragmenter
	periodic     *toolkit.Hellos

	triggerDue, holdOver, releaseDue kernel.Timer

	adverts, purged []advert // room to work in
}

// A node has what one node keeps beside its tables.
type node struct {
	sequence uint32
	oldest   time.Duration   // no route in its table has an older stamp
	triggers []time.Duration // see scheduleTrigger
}

func newRouter(net *kernel.Net, params Params) *router {
	r := &router{
		net:       net,
		params:    params,
		nodes:     make([]node, net.Nodes()),
		routes:    kernel.NewTable[kernel.Node, route](net),
		pending:   kernel.NewTable[kernel.Node, pendingRoute](net),
		ready:     kernel.NewTable[kernel.Node, struct{}](net),
		heard:     kernel.NewTable[kernel.Node, struct{}](net),
		buffer:    toolkit.NewQuietBuffer[kernel.Node](net, search.BufferParams{BufferSize: params.MaxQueueLen, BufferTimeout: params.MaxQueueTime}),
		fragments: kernel.NewFragmenter(net),
	}
	for n := range r.nodes {
		r.nodes[n].triggers = make([]time.Duration, 0, 8)
	}
	r.update = net.NewMessage("UPDATE", r.onUpdate)
	r.icmp = net.NewUncountedMessage("ICMP", r.onICMP)
	r.periodic = r.newPeriodicUpdates()
	r.triggerDue = net.NewTimer(func(n kernel.Node, _ int64) { r.sendTriggered(n) })
	r.holdOver, r.releaseDue = net.NewTimer(r.onHoldOver), net.NewTimer(r.onReleaseDue)
	net.UseSeparateQueues() // so that on any link layer a node's updates leave in order
	return r
}

// Reset starts a replication.
func (r *router) Reset() {
	for n := range r.nodes {
		r.nodes[n] = node{triggers: r.nodes[n].triggers[:0]}
	}
	r.buffer.Reset()
	r.periodic.StartAll()
}

// draw returns a whole number of units, from 0 to most.
func (r *router) draw(n kernel.Node, most, unit time.Duration) time.Duration {
	return r.net.Jitter(n, most+1) * unit
}
