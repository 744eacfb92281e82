package dsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr/sourceroute"
	"manetsweep/protocols/search"
	"manetsweep/protocols/toolkit"
)

// Params are DSR's constants, with ns-2's values as defaults.
type Params struct {
	sourceroute.WireParams
	SearchParams
	OneHopWait     time.Duration `key:"one_hop_wait" default:"0.03" min:"0" max:"10" doc:"time that neighbours have to answer before a request is flooded; 0 floods at once"`
	PrimaryCache   int           `key:"primary_cache" unit:"paths" default:"30" min:"1" max:"64" doc:"cached paths that a node asked for or uses"`
	SecondaryCache int           `key:"secondary_cache" unit:"paths" default:"64" min:"1" max:"64" doc:"cached paths that a node relayed or overheard"`
	CacheReplies   bool          `key:"cache_replies" default:"true" doc:"relays answer requests from their caches"`
	Overhearing    bool          `key:"overhearing" default:"true" doc:"nodes learn routes and dead links from packets for others"`
	Shortening     bool          `key:"shortening" default:"true" needs:"overhearing" doc:"a node that overhears data ahead of its turn offers the source a shorter route"`
	ShorteningHold time.Duration `key:"shortening_hold" default:"1" min:"0" max:"1e6" needs:"overhearing && shortening" doc:"least time between a node's offers to shorten one route"`
	ErrorHold      time.Duration `key:"error_hold" default:"1" min:"0" max:"1e6" doc:"how long a reported dead link rides on the node's requests"`
	MaxSalvages    int           `key:"max_salvages" default:"15" min:"0" max:"255" doc:"times that relays may give a packet a new route"`
	FlowState      bool          `key:"flow_state" default:"true" doc:"relays remember a flow's route, so that most data need not carry it"`
	FlowSetup      int           `key:"flow_setup" unit:"packets" default:"3" min:"1" max:"1000" needs:"flow_state" doc:"packets that carry the route at the start of a flow"`
	FlowRefresh    time.Duration `key:"flow_refresh" default:"5" min:"0" max:"1e6" needs:"flow_state" doc:"time after which a flow's next packet carries the route again"`
	FlowTimeout    time.Duration `key:"flow_timeout" default:"60" min:"0.001" max:"1e6" needs:"flow_state" doc:"how long an idle flow is remembered"`
}

// Validate refuses a round that would end before its flood.
func (p *Params) Validate() error {
	if round := p.WaitAfter(1); p.OneHopWait+2*p.BufferCheck >= round && p.OneHopWait > 0 {
		return kernel.KeyErrorf("one_hop_wait", "with twice buffer_check, must be under the %g s of a search's first round (request_wait, max_request_wait), or no flood follows", round.Seconds())
	}
	return nil
}

// RetryParams are the keys of a search's back-off, for a protocol's parameters to embed.
type RetryParams struct {
	RequestWait    time.Duration `key:"request_wait" default:"2" min:"0.001" max:"1e6" doc:"time from a search's first round of requests to its second"`
	RequestBackoff float64       `key:"request_backoff" default:"4" min:"1" max:"100" doc:"how many times longer each later wait is"`
	MaxRequestWait time.Duration `key:"max_request_wait" default:"10" min:"0.001" max:"1e6" doc:"longest time between two rounds"`
}

// WaitAfter returns the time from one of a search's rounds, counted from 1, to the next.
func (r *RetryParams) WaitAfter(round int) time.Duration {
	return toolkit.Backoff(r.RequestWait, r.RequestBackoff, min(round-1, maxBackoffs), r.MaxRequestWait)
}

// maxBackoffs bounds the work for a search that never ends and whose waits hardly grow.
const maxBackoffs = 100

// SearchParams are the keys of the send buffer and of the search for a route, for a protocol's parameters to embed.
type SearchParams struct {
	RetryParams
	search.BufferParams
	BufferCheck  time.Duration `key:"buffer_check" default:"0.03" min:"0.001" max:"1e6" doc:"a node looks for routes for its waiting packets every one to two times this"`
	ReleaseGap   time.Duration `key:"release_gap" default:"0.03" min:"0" max:"10" doc:"spacing of buffered packets when a reply gives their route"`
	RequestTable int           `key:"request_table" unit:"nodes" default:"128" min:"1" max:"50000" doc:"origins whose latest request a node remembers; the oldest makes room"`
}
