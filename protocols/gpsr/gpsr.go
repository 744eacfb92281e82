// Package gpsr is Greedy Perimeter Stateless Routing (Karp and Kung, "GPSR: Greedy Perimeter Stateless
// Routing for Wireless Networks"). A packet goes to the neighbour that is nearest to its destination,
// and round the edge of a void where none is nearer.
//
// In a flat, connected network at rest, whose links are all those up to one length and lose nothing,
// every packet arrives. In three dimensions, a walk round a void may fail.
//
// # Variants
//
// Call [New] with [Hooks] in the function given to [kernel.Define]. They change what a beacon carries
// and how the next hop is chosen, and keep perimeter mode. To add state, timers or messages, embed the
// [Router] in a type of your own. A method that you override, such as Reset, must call the embedded one.
package gpsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// Definition is the protocol "gpsr".
var Definition = kernel.Define("gpsr", "greedy perimeter stateless routing, with an ideal location service (Karp and Kung)",
	func(net *kernel.Net, params *Params) kernel.Protocol { return New(net, *params, Hooks[struct{}]{}) }).Titled("GPSR")

// Params are the keys of gpsr. The parameters of a protocol made with [New] embed them.
type Params struct {
	BeaconInterval time.Duration `key:"beacon_interval" default:"1.5" min:"0.01" max:"1000" doc:"mean time between a node's beacons; each gap is 0.5 to 1.5 times this"`
	NeighbourLife  float64       `key:"neighbour_life" unit:"intervals" default:"4.5" min:"1.5" max:"1000" doc:"a neighbour that has not been heard for this long is forgotten"`
	Piggyback      bool          `key:"piggyback" default:"true" doc:"all in range read the sender's position in data, which puts off its next beacon"`
	Perimeter      string        `key:"perimeter" default:"gabriel" choices:"gabriel,rng,none" doc:"the graph on which a packet walks round a void: Gabriel or relative neighbourhood; with none it is dropped"`
	MaxHops        int           `key:"max_hops" unit:"hops" default:"0" min:"0" max:"1e6" doc:"most hops that data may take; with 0, only a packet that goes in circles is dropped"`
}

// A Router runs GPSR at every node. Note is as for [Hooks].
type Router[Note any] struct {
	net    *kernel.Net
	params Params
	hooks  Hooks[Note]

	neighbours *kernel.Table[kernel.Node, sighting[Note]]
	life       time.Duration
	beacon     *kernel.Message
	beacons    *toolkit.Hellos
	header     kernel.Header[header]
	claims     []claim           // by node, if any lures
	found      []*sighting[Note] // room for hearAll

	// What the node that is choosing a hop knows. The choice is filled in only for Hooks.NextHop.
	view   view
	choice Choice[Note]
}

// header is what packets carry. A beacon has only the sender.
type header struct {
	sender, target position
	walking        bool // perimeter mode
	walk           walk
}

// Sizes in bytes.
const (
	addressSize = 4
	modeSize    = 4 // with the counts of hops
	edgeSize    = 2 * addressSize
)

// positionSize returns the bytes of a position: four for each axis.
func (r *Router[Note]) positionSize() int { return 4 * r.net.Dimensions() }

// headerSize returns the bytes that a header adds to data.
func (r *Router[Note]) headerSize(h *header) int {
	size := modeSize + addressSize + 2*r.positionSize()
	if h.walking {
		size += 2*r.positionSize() + 2*edgeSize // Lp and Lf; e0 and the marked edge
	}
	return size
}

// New builds GPSR, changed by the hooks that are not nil.
func New[Note any](net *kernel.Net, params Params, hooks Hooks[Note]) *Router[Note] {
	r := &Router[Note]{
		net: net, params: params, hooks: hooks,
		neighbours: kernel.NewTable[kernel.Node, sighting[Note]](net),
		life:       time.Duration(params.NeighbourLife * float64(params.BeaconInterval)),
		header:     kernel.NewHeader[header](net),
		view:       view{rng: params.Perimeter == "rng"},
	}
	net.SupportLure()
	r.beacon = net.NewHello("BEACON", r.hear)
	interval := params.BeaconInterval
	r.beacons = toolkit.NewHellos(net, interval, r.sendBeacon)
	// The first beacon comes soon, as nobody can use a node until then.
	r.beacons.First = func(n kernel.Node) time.Duration { return net.Jitter(n, interval/2) }
	r.beacons.Gap = func(n kernel.Node) time.Duration { return interval/2 + net.Jitter(n, interval) }
	return r
}

// Reset starts a replication.
func (r *Router[Note]) Reset() {
	r.resetClaims()
	r.beacons.StartAll()
}
