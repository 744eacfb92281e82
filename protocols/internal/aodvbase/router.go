// Package aodvbase is what AODV and its variants have in common: the route table, forwarding, the
// schedule of searches, route errors and local repair. Each of them adds its own requests and
// replies. Sections are those of RFC 3561; where ns-2 departs from it, so does this.
package aodvbase

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// Params are the keys that the whole family has, with ns-2's values as defaults.
type Params struct {
	ActiveRouteTimeout time.Duration `key:"active_route_timeout" default:"10" min:"0.001" max:"1e6" doc:"life of a route after a reply, or after its last use"`
	RequestMemory      time.Duration `key:"request_memory" default:"6" min:"0.1" max:"1e6" doc:"a request is known as a duplicate for one to two times this"`
	SweepInterval      time.Duration `key:"sweep_interval" default:"0.5" min:"0.001" max:"1e6" doc:"how often routes are expired and searches retried"`
	MaxRequestWait     time.Duration `key:"max_request_wait" default:"10" min:"0.001" max:"1e6" doc:"longest wait for a reply, and the rest after a search is given up"`
	Jitter             time.Duration `key:"jitter" default:"0.01" min:"0" max:"10" doc:"longest random delay of a relayed request or error"`
	ReleaseGap         time.Duration `key:"release_gap" default:"0.01" min:"0" max:"10" doc:"spacing of buffered packets when their route is found"`
	LocalRepair        bool          `key:"local_repair" default:"true" doc:"a relay past the middle of a broken route searches for a new one itself"`
	ondemand.BufferParams
}

// Config says how one member of the family uses a [Router].
type Config struct {
	Params
	Ring ondemand.RingParams
	// ByFlow keeps a route for each flow instead of each destination.
	ByFlow bool
	// ChoiceWait is how long a search is held up on purpose, so that paths can be compared.
	ChoiceWait time.Duration
}

// Sizes in bytes, with the IP header.
const (
	RequestSize = 48
	ReplySize   = 44
	// FlowIDSize names a flow in a message that has its two ends already.
	FlowIDSize = 4

	flowErrorExtra = 4 + FlowIDSize // an error's entry for a flow also has its source and its ID
)

// A Router is a [kernel.Protocol] that lacks only a way to find routes.
type Router struct {
	Config
	Net    *kernel.Net
	Buffer *ondemand.Buffer[Key]
	// Sequence holds each node's own number.
	Sequence []uint32

	ask        func(kernel.Node, Key, *Route)
	routes     *kernel.Table[Key, Route]
	hopTimes   *kernel.Table[Key, hopTimes]
	routeError *kernel.Message
	repairOver kernel.Timer
}

// New builds a router. Ask must send a request with the TTL of the route's Search. Whoever handles
// the reply calls [Router.Found].
func New(net *kernel.Net, config Config, ask func(n kernel.Node, key Key, rt *Route)) *Router {
	r := &Router{
		Config:   config,
		Net:      net,
		Sequence: make([]uint32, net.Nodes()),
		ask:      ask,
		routes:   kernel.NewTable[Key, Route](net),
		hopTimes: kernel.NewTable[Key, hopTimes](net),
	}
	r.Buffer = ondemand.NewBuffer(net, config.BufferParams, ondemand.Every(net, config.SweepInterval), r.retry)
	r.repairOver = net.NewTimer(r.endRepair)
	r.routeError = net.NewMessage("RERR", r.onError)
	return r
}

// Reset starts a replication.
func (r *Router) Reset() {
	r.Buffer.Reset()
	for n := range r.Sequence {
		r.Sequence[n] = 2
	}
}
