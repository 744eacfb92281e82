// Package shared declares the keys that AODV has in common with all its variants, however they
// find routes.
package shared

import (
	"time"

	"manetsweep/protocols/search"
)

// Params are the keys of the route table, forwarding and maintenance, with ns-2's values as defaults.
type Params struct {
	ActiveRouteTimeout time.Duration `key:"active_route_timeout" default:"10" min:"0.001" max:"1e6" doc:"life of a route after a reply, or after its last use"`
	RequestMemory      time.Duration `key:"request_memory" default:"6" min:"0.1" max:"1e6" doc:"a node keeps its note on a request for one to two times this; AODV takes a later copy for a new request, and a scored variant ignores it"`
	SweepInterval      time.Duration `key:"sweep_interval" default:"0.5" min:"0.001" max:"1e6" doc:"how often routes are expired and searches retried"`
	MaxRequestWait     time.Duration `key:"max_request_wait" default:"10" min:"0.001" max:"1e6" doc:"longest wait for a reply, and the rest after a search is given up"`
	Jitter             time.Duration `key:"jitter" default:"0.01" min:"0" max:"10" doc:"longest random delay of a relayed request or error"`
	ReleaseGap         time.Duration `key:"release_gap" default:"0.01" min:"0" max:"10" doc:"spacing of buffered packets when their route is found"`
	LocalRepair        bool          `key:"local_repair" default:"true" doc:"a relay past the middle of a broken route searches for a new one itself"`
	search.BufferParams

	// These names leave hello_interval to the variants that have hellos of their own.
	Hellos            bool          `key:"hellos" default:"false" doc:"nodes on active routes send hellos, and a neighbour's silence breaks its link (RFC 3561, 6.9)"`
	HellosInterval    time.Duration `key:"hellos_interval" default:"1" zero:"default" min:"0.01" max:"1e4" needs:"hellos" doc:"with hellos, the longest time between a node's broadcasts"`
	HellosAllowedLoss int           `key:"hellos_allowed_loss" unit:"intervals" default:"2" zero:"default" min:"1" max:"100" needs:"hellos" doc:"with hellos, the silence after which a neighbour is lost"`
}
