package dsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr/sourceroute"
)

// ScoredParams are the keys of a protocol made with [NewScored], for its parameters to embed.
type ScoredParams struct {
	RefreshInterval time.Duration `key:"refresh_interval" default:"10" min:"0" max:"1e6" doc:"time after which a source that is still sending searches again; 0 is never"`
	CacheSize       int           `key:"cache_size" unit:"paths" default:"64" min:"1" max:"64" doc:"replies that a source keeps, to turn to when a route breaks"`
	MaxCopies       int           `key:"max_copies" unit:"requests" default:"3" min:"1" max:"100" doc:"copies of one request that a relay forwards, each better than the last"`
	sourceroute.WireParams
	SearchParams
}

// A Metric scores routes by a summary S that each request gathers and its reply brings back: the least
// energy on the way, say. S may hold numbers, bools, and arrays and structs of them. Name the fields of
// a Metric when you write one, as it may gain others.
type Metric[S any] struct {
	// Size is the bytes that S adds to a request, and to a reply, on the air.
	Size int
	// Start returns the summary with which a request leaves its source. If Start is nil, that is the
	// zero S.
	Start func(source kernel.Node) S
	// Extend adds the last link and node n to the summary in a copy of a request, or refuses the copy.
	// It is called at relays and at the target, request.Dst. The request is only lent. Its Path is the
	// nodes that have sent it, and its From is the last of them.
	Extend func(n kernel.Node, request *kernel.Packet, path S) (extended S, ok bool)
	// Score ranks a path of some hops, whole or in part: higher is better. It must not be NaN.
	Score func(path S, hops int) float64
}

// NewScored builds a variant of DSR that takes the route with the best score. A relay forwards the
// first copy of a request that it does not refuse, and later ones that score higher. The target answers
// them all. The source starts on the first reply, moves when a better one comes, and keeps the rest for
// when that breaks. Of equals it takes the shortest. Call it from the build function given to
// [kernel.Define].
//
// Only a request that has crossed a whole route can score it, so nodes learn nothing from others'
// packets, and neither answer nor salvage from a cache. Nor is there flow state. [New] keeps all those.
//
// To add state, timers or messages, embed the result in a type of your own. A method that you
// override, such as Reset, must call the embedded one.
func NewScored[S any](net *kernel.Net, params ScoredParams, metric Metric[S]) kernel.Protocol {
	if metric.Extend == nil || metric.Score == nil || metric.Size < 0 {
		panic("dsr.NewScored: the metric needs Extend, Score and a Size of 0 or more")
	}
	r := &scored{
		net:     net,
		params:  params,
		cache:   sourceroute.NewCache[rating](net, params.WireParams, params.CacheSize),
		targets: kernel.NewTable[kernel.Node, target](net),
	}
	d := &scoredDiscovery[S]{scored: r, metric: metric, fields: kernel.NewHeader[gathered[S]](net)}
	if params.MaxCopies > 1 {
		d.forwarded = kernel.NewTable[kernel.Node, copies](net)
	}
	r.flood = d.start
	net.SupportLure()
	r.wire = sourceroute.NewWire(net, params.WireParams, d.onRequest, d.onReply, r.onError)
	r.search = newSearcher(net, params.SearchParams, 0, r)
	return r
}

// scored runs a scored variant at every node. What depends on the metric's type is in [scoredDiscovery].
type scored struct {
	net    *kernel.Net
	params ScoredParams
	wire   *sourceroute.Wire
	search *searcher
	flood  func(n, dst kernel.Node)

	cache   *sourceroute.Cache[rating]
	targets *kernel.Table[kernel.Node, target]
}

// A rating is what one request found out about a route.
type rating struct {
	score   float64
	request kernel.Flood
}

// A target is what a source keeps for one destination.
type target struct {
	refreshAt time.Duration
	answered  kernel.Flood // the newest request to have had a reply
	route     sourceroute.Route
}

func (r *scored) Reset() {
	r.search.reset()
	r.cache.Reset()
}
