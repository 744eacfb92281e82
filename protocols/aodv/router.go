package aodv

import (
	"time"

	"manetsweep/internal/purge"
	"manetsweep/kernel"
	"manetsweep/protocols/aodv/shared"
	"manetsweep/protocols/search"
	"manetsweep/protocols/toolkit"
)

// Sizes in bytes, with the IP header.
const (
	requestSize    = 48
	replySize      = 44
	errorSize      = 24
	errorEntrySize = 8

	flowIDSize     = 4              // names a flow in a message that has its two ends already
	flowErrorExtra = 4 + flowIDSize // an error's entry for a flow also has its source and its ID
)

// maxErrorEntries is how many routes one error lists; more take another.
const maxErrorEntries = 100

// A Router is AODV at every node, as a [kernel.Protocol]. It comes from [New] or [NewScoredRouter].
type Router struct {
	net    *kernel.Net
	params shared.Params
	ring   search.RingParams
	hooks  Hooks

	// These depend on how routes are found: by a plainSearch or by a scoredSearch.
	ask        func(n kernel.Node, key Key, rt *entry) // sends a request with the TTL of rt's search
	byFlow     bool
	choiceWait time.Duration // how long a search is held up, so that paths can be compared

	sequence []uint32 // each node's own number
	routes   *kernel.Table[Key, entry]
	hopTimes *kernel.Table[Key, hopTimes]
	settled  *kernel.Table[Key, time.Duration]
	buffer   *toolkit.Buffer[Key]

	purge      purge.Purge[kernel.Node]
	order      learningOrder
	precursors precursors
	lost       []Key // scratch memory of loseNeighbour

	routeError *kernel.Message
	repairOver kernel.Timer
	hellos     *hellos // or nil
	anyLie     bool    // an attacker has forged a sequence number
}

// newRouter builds all but the requests and replies.
func newRouter(net *kernel.Net, params shared.Params, ring search.RingParams, hooks Hooks) *Router {
	r := &Router{
		net:        net,
		params:     params,
		ring:       ring,
		hooks:      hooks,
		sequence:   make([]uint32, net.Nodes()),
		routes:     kernel.NewTable[Key, entry](net),
		hopTimes:   kernel.NewTable[Key, hopTimes](net),
		settled:    kernel.NewTable[Key, time.Duration](net),
		purge:      purge.New[kernel.Node](net.Nodes()),
		order:      learningOrder{pages: kernel.NewTable[int, page](net), places: make([]uint16, net.Nodes())},
		precursors: newPrecursors(net),
	}
	r.buffer = toolkit.NewBuffer(net, params.BufferParams, toolkit.Every(net, params.SweepInterval), r.retry)
	net.SupportLure()
	r.repairOver = net.NewTimer(r.endRepair)
	r.routeError = net.NewMessage("RERR", r.onError)
	if params.Hellos {
		r.hellos = newHellos(r)
	}
	return r
}

// Reset starts a replication.
func (r *Router) Reset() {
	r.buffer.Reset()
	r.purge.Reset()
	r.anyLie = false
	for n := range r.sequence {
		r.sequence[n] = 2
	}
	if r.hellos != nil {
		r.hellos.reset()
	}
}
