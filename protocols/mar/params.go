package mar

import (
	"time"

	"manetsweep/internal/keys"
	"manetsweep/protocols/search"
)

// BaseParams are the keys of lor-1, which the other three share. The paper gives none of the values.
type BaseParams struct {
	MaxCopies      int           `key:"max_copies" unit:"copies" default:"3" min:"0" max:"100" doc:"most copies of one request that a relay passes on, each with a later expiry than the last; 0 is no limit"`
	ReplyWait      time.Duration `key:"reply_wait" default:"0.05" min:"0" max:"10" doc:"how long a destination collects copies of a request"`
	MaxLifetime    time.Duration `key:"max_lifetime" default:"1000" min:"0.001" max:"1e6" doc:"routes that would last longer than this count as equally stable"`
	RouteTimeout   time.Duration `key:"route_timeout" default:"10" min:"0.001" max:"1e6" doc:"a route that has carried no data for this long is forgotten"`
	RequestWait    time.Duration `key:"request_wait" default:"0.5" min:"0.01" max:"1000" doc:"wait for a reply to a first request; it doubles with each retry"`
	MaxRequestWait time.Duration `key:"max_request_wait" default:"10" min:"0.01" max:"1000" doc:"longest wait for a reply"`
	RequestMemory  time.Duration `key:"request_memory" default:"6" min:"0.1" max:"1e6" doc:"a node compares the copies of a request for one to two times this, and ignores later ones"`
	Diameter       int           `key:"network_diameter" unit:"hops" default:"30" min:"1" max:"255" doc:"TTL of a source's request, and so the longest route"`
	Jitter         time.Duration `key:"jitter" default:"0.01" min:"0" max:"10" doc:"longest random delay of a relayed request"`
	ReleaseGap     time.Duration `key:"release_gap" default:"0.01" min:"0" max:"10" doc:"spacing of buffered packets when their route is found"`
	LocalRepair    bool          `key:"local_repair" default:"true" doc:"a relay past the middle of a broken route searches for the rest itself"`
	HopTime        time.Duration `key:"hop_time" default:"0.03" min:"0.0001" max:"10" needs:"local_repair" doc:"time that a local repair allows its request and its reply for each hop"`
	search.BufferParams
	LateReplies bool `key:"late_replies" default:"false" doc:"after its wait, a destination also answers each copy that expires later than the last"`
}

// maxHops is the largest network_diameter.
const maxHops = 255

// Validate refuses waits that contradict each other.
func (p *BaseParams) Validate() error {
	switch {
	case p.ReplyWait >= p.RequestWait:
		return keys.Errorf("reply_wait", "must be shorter than request_wait (%g s), or no reply could come in time", p.RequestWait.Seconds())
	case p.MaxRequestWait < p.RequestWait:
		return keys.Errorf("max_request_wait", "must be at least request_wait (%g s), not %g", p.RequestWait.Seconds(), p.MaxRequestWait.Seconds())
	}
	return nil
}

// Params are the keys of mar and lor-2. The critical zone is the paper's (section IV).
type Params struct {
	LETMin time.Duration `key:"let_min" default:"1.5" min:"0" max:"1000" doc:"with less than this left, it is too late to look for the next route"`
	LETMax time.Duration `key:"let_max" default:"2.5" min:"0.001" max:"1000" doc:"the source looks for the next route when this much of its route's life is left"`
	BaseParams
}

// Validate refuses a critical zone that is empty, or that no route could enter.
func (p *Params) Validate() error {
	switch {
	case p.LETMax < p.LETMin:
		return keys.Errorf("let_max", "must be at least let_min (%g s), not %g", p.LETMin.Seconds(), p.LETMax.Seconds())
	case p.MaxLifetime <= p.LETMax:
		return keys.Errorf("max_lifetime", "must be above let_max (%g s), or no route would ever be replaced in time", p.LETMax.Seconds())
	}
	return p.BaseParams.Validate()
}

// BeaconParams are the keys of lor-p. The interval is the paper's (section IV).
type BeaconParams struct {
	BeaconInterval time.Duration `key:"beacon_interval" default:"0.5" min:"0.01" max:"1000" doc:"mean time between a node's beacons"`
	BeaconLife     int           `key:"beacon_life" unit:"intervals" default:"3" min:"1" max:"1000" doc:"how long the motion in a beacon is believed"`
	BaseParams
}
