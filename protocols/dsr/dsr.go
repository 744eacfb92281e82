// Package dsr is Dynamic Source Routing (RFC 4728) as ns-2 has it: a cache of whole paths that never
// expire, fed by replies and by overhearing; replies from that cache; salvaging; and flow state, by
// which most data packets leave their route out.
package dsr

import (
	"time"

	"manetsweep/internal/keys"
	"manetsweep/kernel"
	"manetsweep/protocols/internal/pathcache"
	"manetsweep/protocols/internal/sourceroute"
)

// Definition is the protocol "dsr".
var Definition = kernel.Define("dsr", "Dynamic Source Routing (RFC 4728), as in ns-2",
	func(net *kernel.Net, params *Params) kernel.Protocol { return newRouter(net, params) })

// Params are DSR's constants, with ns-2's values as defaults.
type Params struct {
	sourceroute.WireParams
	sourceroute.SearchParams
	OneHopWait     time.Duration `key:"one_hop_wait" default:"0.03" min:"0" max:"10" doc:"time that neighbours have to answer before a request is flooded; 0 floods at once"`
	PrimaryCache   int           `key:"primary_cache" unit:"paths" default:"30" min:"1" max:"64" doc:"cached paths that a node asked for or uses"`
	SecondaryCache int           `key:"secondary_cache" unit:"paths" default:"64" min:"1" max:"64" doc:"cached paths that a node relayed or overheard"`
	CacheReplies   bool          `key:"cache_replies" default:"true" doc:"relays answer requests from their caches"`
	Overhearing    bool          `key:"overhearing" default:"true" doc:"nodes learn routes and dead links from packets for others"`
	Shortening     bool          `key:"shortening" default:"true" doc:"a node that overhears data ahead of its turn offers the source a shorter route"`
	ShorteningHold time.Duration `key:"shortening_hold" default:"1" min:"0" max:"1e6" doc:"least time between a node's offers to shorten one route"`
	ErrorHold      time.Duration `key:"error_hold" default:"1" min:"0" max:"1e6" doc:"how long a reported dead link rides on the node's requests"`
	MaxSalvages    int           `key:"max_salvages" default:"15" min:"0" max:"255" doc:"times that relays may give a packet a new route"`
	FlowState      bool          `key:"flow_state" default:"true" doc:"relays remember a flow's route, so that most data need not carry it"`
	FlowSetup      int           `key:"flow_setup" unit:"packets" default:"3" min:"1" max:"1000" doc:"packets that carry the route at the start of a flow"`
	FlowRefresh    time.Duration `key:"flow_refresh" default:"5" min:"0" max:"1e6" doc:"time after which a flow's next packet carries the route again"`
	FlowTimeout    time.Duration `key:"flow_timeout" default:"60" min:"0.001" max:"1e6" doc:"how long an idle flow is remembered"`
}

// Validate refuses a round that would end before its flood.
func (p *Params) Validate() error {
	if round := p.WaitAfter(1); p.OneHopWait+2*p.BufferCheck >= round && p.OneHopWait > 0 {
		return keys.Errorf("one_hop_wait", "with twice buffer_check, must be under the %g s of a search's first round (request_wait, max_request_wait), or no flood follows", round.Seconds())
	}
	return nil
}

// router runs DSR at every node.
type router struct {
	net    *kernel.Net
	params *Params
	wire   *sourceroute.Wire
	search *sourceroute.Searcher
	cache  *pathcache.Tiered
	nodes  []node
	fields kernel.Header[fields]

	flows
	overheard sourceroute.Overheard
}

type node struct {
	packets, flows uint32 // how many it has numbered
	// The last dead link that was reported to it, while that is still to be spread.
	news      sourceroute.Link
	newsUntil time.Duration
	offers    holdDown
}

// fields are what DSR adds to a source-routed packet.
type fields struct {
	id       uint32 // 0 until it first carries a route
	flow     flowID // 0 if the packet names none
	salvages uint8
}

func newRouter(net *kernel.Net, params *Params) *router {
	r := &router{
		net:       net,
		params:    params,
		cache:     pathcache.NewTiered(net.Nodes(), params.PrimaryCache, params.SecondaryCache, params.MaxRoute-1),
		nodes:     make([]node, net.Nodes()),
		fields:    kernel.NewHeader[fields](net),
		overheard: sourceroute.NewOverheard(net.Nodes()),
	}
	r.wire = sourceroute.NewWire(net, params.WireParams, r.onRequest, r.onReply, r.onError)
	r.search = sourceroute.NewSearcher(net, params.SearchParams, params.OneHopWait, r)
	r.flows = newFlows(net, r.onUnknownFlow)
	return r
}

func (r *router) Reset() {
	r.search.Reset()
	r.cache.Reset()
	r.overheard.Reset()
	clear(r.nodes)
	clear(r.nextPurge)
}

// number gives the next value of one of node n's counters, made unlike every other node's.
func (r *router) number(n kernel.Node, counter *uint32) int64 {
	*counter++
	return int64(*counter)*int64(len(r.nodes)) + int64(n)
}
