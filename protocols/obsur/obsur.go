// Package obsur is the protocol of Basarkod and Manvi, "On-demand Bandwidth and Stability Based
// Unicast Routing in Mobile Adhoc Networks", whose sections and equations the comments cite.
//
// It is DSR in which requests cross only links that are stable and have room for the flow. A source
// takes the widest route that it is offered and keeps the rest as backups; a flow that has none is
// not admitted.
package obsur

import (
	"cmp"
	"time"

	"manetsweep/kernel"
	"manetsweep/portable"
	"manetsweep/protocols/bandwidth"
	"manetsweep/protocols/dsr"
	"manetsweep/protocols/dsr/sourceroute"
	"manetsweep/protocols/search"
	"manetsweep/protocols/toolkit"
)

// Definition is the protocol "obsur".
var Definition = kernel.Define("obsur", "DSR with admission by bandwidth, over stable nodes and links",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) }).Titled("OBSUR")

// Params are OBSUR's constants, and those of DSR that it keeps.
type Params struct {
	StabilityThreshold float64       `key:"stability_threshold" default:"0.5" min:"0" max:"0.99" doc:"SFTH: a link is used only if its stability factor, SFBN, is above this"`
	StabilityWindow    time.Duration `key:"stability_window" default:"1" min:"0.05" max:"1e6" doc:"time between a node's estimates of its own stability"`
	StableMovement     float64       `key:"stable_movement" unit:"ranges" default:"0.5" min:"0.001" max:"1" doc:"a node that moves this far in one window has no self stability"`
	Alpha              float64       `key:"alpha" default:"0.65" min:"0.001" max:"1" needs:"gamma > 0" doc:"weight of the newest window in neighbour stability"`
	Beta               float64       `key:"beta" default:"1" min:"0" max:"1000" doc:"weight of self stability in a node's factor; beta, gamma and delta are scaled to add up to 1"`
	Gamma              float64       `key:"gamma" default:"1" min:"0" max:"1000" doc:"weight of neighbour stability in a node's factor"`
	Delta              float64       `key:"delta" default:"1" min:"0" max:"1000" doc:"weight of the free share of the queue in a node's factor"`

	HelloInterval time.Duration `key:"hello_interval" default:"1" min:"0.05" max:"1e6" doc:"mean time between a node's hellos"`
	Hellos        int           `key:"hellos" default:"4" min:"1" max:"64" doc:"P: how many of a neighbour's latest hellos a link is judged by"`
	HelloLosses   int           `key:"hello_losses" default:"0" min:"0" max:"63" doc:"how many of those, the last apart, may be lost or weak on a stable link"`
	SignalMargin  float64       `key:"signal_margin" unit:"dB" default:"0" min:"0" max:"60" doc:"a hello is weak unless it is this far above the receive threshold"`
	LinkHorizon   time.Duration `key:"link_horizon" default:"60" min:"0.001" max:"1e6" doc:"LTT: a link that will last this long is fully stable"`

	Headroom     float64       `key:"headroom" default:"2" min:"1" max:"1000" doc:"a request crosses a link only if it has this many times the flow's rate free"`
	CacheSize    int           `key:"cache_size" unit:"paths" default:"64" min:"1" max:"64" doc:"paths in a node's route information cache; the oldest makes room"`
	CacheLife    time.Duration `key:"cache_life" default:"180" min:"0.1" max:"1e6" doc:"how long a path is kept after the reply that gave it"`
	CacheReplies bool          `key:"cache_replies" default:"true" doc:"relays answer requests from their caches"`
	ReplyWait    time.Duration `key:"reply_wait" default:"0.25" min:"0.001" max:"1e6" doc:"how long a probe of a backup path, or a relay's repair, waits for its reply"`
	ReleaseGap   time.Duration `key:"release_gap" default:"0.03" min:"0" max:"10" doc:"spacing of buffered packets when a reply gives their route"`

	bandwidth.Params
	sourceroute.WireParams
	dsr.RetryParams
	search.BufferParams

	LinkDistance      string `key:"link_distance" default:"moved" zero:"default" choices:"moved,between" doc:"d in equation 5: how far the node moved in the last window, or how far apart the two nodes are"`
	SearchAfterRepair bool   `key:"search_after_repair" default:"false" doc:"a source that hears of a repair uses its route only until a search of its own finds another"`
}

// Validate refuses weights and counts that leave nothing to judge by.
func (p *Params) Validate() error {
	switch {
	case p.Beta+p.Gamma+p.Delta == 0:
		return kernel.KeyErrorf("beta", "must be above 0 if gamma and delta are both 0")
	case p.HelloLosses >= p.Hellos:
		return kernel.KeyErrorf("hello_losses", "must be under hellos (%d), not %d", p.Hellos, p.HelloLosses)
	}
	return nil
}

// Sizes in bytes. A stability or a bandwidth takes two.
const (
	helloSize     = kernel.IPHeader + 12 // its number, two stabilities and a bandwidth, beside its sender's motion
	flowSize      = 8                    // a flow's number and rate
	qualitySize   = 4
	addresseeSize = sourceroute.AddressSize + 2
)

// requestMemory is for how long a node tells an origin's requests apart. It then ignores all that are older.
const requestMemory = 10 * time.Second

// router runs OBSUR at every node.
type router struct {
	net    *kernel.Net
	params *Params
	wire   *sourceroute.Wire

	nodes      []node
	neighbours *kernel.Table[kernel.Node, neighbour]
	bandwidth  *bandwidth.Meter
	weakSignal float64

	seen           *toolkit.Floods[struct{}]
	cache          *sourceroute.Cache[quality] // the RIC; its bandwidths are what the flow that asked left free
	buffer         *toolkit.Buffer[int]        // by flow, at its source
	awaitingRepair *toolkit.Buffer[int]        // by flow, at a relay, for as long as its repair lasts
	sessions       *kernel.Table[int, session]
	repairs        *kernel.Table[int, repair]
	best           choice        // what widest last found
	detour         []kernel.Node // room to put a route together

	hello, probe, unfit              *kernel.Message
	hellos                           *toolkit.Hellos
	windowOver, waitOver, repairOver kernel.Timer
	inquiry                          kernel.Header[inquiry]
	status                           kernel.Header[status]
}

// The quality of a link or a path. A path's is the least of its links' (equations 8 and 11).
type quality struct{ stability, bandwidth float64 }

func (q quality) and(other quality) quality {
	return quality{min(q.stability, other.stability), min(q.bandwidth, other.bandwidth)}
}

// A choice is a route and its quality.
type choice struct {
	quality
	route sourceroute.Route
}

// yieldsTo reports whether another route is better: wider (II.D.2, step 7), or else shorter, or else
// more stable. Ties are common, as routes often share their busiest node.
func (c *choice) yieldsTo(route []kernel.Node, q quality) bool {
	return c.route.Empty() || cmp.Or(
		cmp.Compare(q.bandwidth, c.bandwidth),
		cmp.Compare(len(c.route.Nodes()), len(route)),
		cmp.Compare(q.stability, c.stability),
	) > 0
}

// An inquiry is what requests, probes and replies carry beside their routes (II.C.2).
type inquiry struct {
	flow int
	rate float64
	path quality
}

func newRouter(net *kernel.Net, params *Params) *router {
	r := &router{
		net:            net,
		params:         params,
		nodes:          make([]node, net.Nodes()),
		neighbours:     kernel.NewTable[kernel.Node, neighbour](net),
		bandwidth:      bandwidth.NewMeter(net, params.Params),
		weakSignal:     portable.FromDB(params.SignalMargin),
		seen:           toolkit.NewFloods[struct{}](net, requestMemory),
		cache:          sourceroute.NewCache[quality](net, params.WireParams, params.CacheSize),
		buffer:         toolkit.NewQuietBuffer[int](net, params.BufferParams),
		awaitingRepair: toolkit.NewQuietBuffer[int](net, search.BufferParams{BufferSize: params.BufferSize, BufferTimeout: kernel.Forever}),
		detour:         make([]kernel.Node, 0, params.MaxRoute),
		sessions:       kernel.NewTable[int, session](net),
		repairs:        kernel.NewTable[int, repair](net),
		inquiry:        kernel.NewHeader[inquiry](net),
		status:         kernel.NewHeader[status](net),
	}
	net.UseAdmissionControl()
	r.wire = sourceroute.NewWire(net, params.WireParams, r.onRequest, r.onReply, r.onError)
	r.hello, r.probe = net.NewHello("HELLO", r.onHello), net.NewMessage("PROBE", r.onProbe)
	r.unfit = net.NewMessage("UNFIT", r.onUnfit)
	r.hellos = toolkit.NewHellos(net, params.HelloInterval, r.sendHello)
	r.hellos.Gap = r.helloGap
	r.windowOver = net.NewTimer(r.endWindow)
	r.waitOver, r.repairOver = net.NewTimer(r.endWait), net.NewTimer(r.endRepair)
	return r
}

func (r *router) Reset() {
	r.bandwidth.Reset()
	r.cache.Reset()
	r.buffer.Reset()
	r.awaitingRepair.Reset()
	for n := range kernel.Node(len(r.nodes)) {
		r.nodes[n] = node{was: r.net.Motion(n), self: 1, neighbours: r.nodes[n].neighbours[:0]}
		r.hellos.Start(n)
		r.windowOver.After(n, r.params.StabilityWindow, 0)
	}
}
