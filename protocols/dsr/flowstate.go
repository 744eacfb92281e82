package dsr

import (
	"slices"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr/sourceroute"
)

// Flow state (Hu, Johnson and Maltz, "Flow State in the Dynamic Source Routing Protocol for Mobile
// Ad Hoc Networks") lets data leave its route out. A flow here is one route that a source is using.
// The newest between two nodes is their default, and its packets need not even name it.

// Sizes in bytes.
const (
	flowNameSize       = 4
	flowSetupSize      = 8 // the name and the timeout
	unknownFlowSize    = 16
	unknownDefaultSize = 12
)

// A flowID is higher for a source's newer flows, and unlike every other source's.
type flowID int64

// A flow is what one node of its route knows of it.
type flow struct {
	id      flowID
	expires time.Duration
	place   int // the node's, in the route
	next    kernel.Node

	// At the source: how many packets must still carry the route, and when one last did.
	setup     int
	announced time.Duration

	route sourceroute.Route
}

type flows struct {
	own, relayed *kernel.Table[flowID, flow]
	defaults     *kernel.Table[ends, *flow] // nil once the newest has been forgotten
	nextPurge    []time.Duration
	unknownFlow  *kernel.Message
}

// ends is a source and a destination.
type ends int64

func endsOf(src, dst kernel.Node) ends { return ends(src)<<32 | ends(dst) }

func newFlows(net *kernel.Net, onUnknownFlow func(kernel.Node, *kernel.Packet)) flows {
	return flows{
		own:         kernel.NewTable[flowID, flow](net),
		relayed:     kernel.NewTable[flowID, flow](net),
		defaults:    kernel.NewTable[ends, *flow](net),
		nextPurge:   make([]time.Duration, net.Nodes()),
		unknownFlow: net.NewMessage("FERR", onUnknownFlow),
	}
}

// flowOf returns the flow that a packet names, or else the default between its ends, or nil.
func (r *Router) flowOf(n kernel.Node, p *kernel.Packet) *flow {
	switch id := r.fields.Of(p).flow; {
	case id == 0:
		return r.defaultFlow(n, p.Src, p.Dst)
	case p.Src == n:
		return r.own.Get(n, id)
	default:
		return r.relayed.Get(n, id)
	}
}

func (r *Router) defaultFlow(n, src, dst kernel.Node) *flow {
	if f := r.defaults.Get(n, endsOf(src, dst)); f != nil {
		return *f
	}
	return nil
}

// sendInFlow sends a source's data. It stays with its default flow unless the cached route is better.
func (r *Router) sendInFlow(n kernel.Node, p *kernel.Packet, cached []kernel.Node, delay time.Duration) {
	now, f := r.net.Now(), r.defaultFlow(n, n, p.Dst)
	isDefault := f != nil && now <= f.expires && !r.isBetter(cached, f.route.Nodes())
	if !isDefault {
		f = r.flowAlong(n, cached)
	}
	f.expires = now + r.params.FlowTimeout
	r.wire.SetRoute(p, nil)
	if f.setup > 0 || now-f.announced > r.params.FlowRefresh {
		f.setup, f.announced = max(f.setup-1, 0), now
		r.fields.Of(p).flow = f.id
		p.Size += flowSetupSize
		r.send(n, p, f.route.Nodes(), delay)
		return
	}
	if !isDefault || p.Hops > 0 { // relays tell a default flow's packets by the hops that they have made
		r.fields.Of(p).flow = f.id
		p.Size += flowNameSize
	}
	r.net.SendAfter(n, f.next, p, delay)
}

// flowAlong returns the source's flow on a route, which it starts if need be.
func (r *Router) flowAlong(n kernel.Node, route []kernel.Node) *flow {
	for _, f := range r.own.All(n) {
		if f.expires < r.net.Now() {
			r.removeFlow(n, r.own, f)
		} else if slices.Equal(f.route.Nodes(), route) {
			return f
		}
	}
	id := flowID(r.number(n, &r.nodes[n].flows))
	f, _ := r.own.Ensure(n, id)
	r.startFlow(n, f, id, route)
	f.setup = r.params.FlowSetup
	return f
}

func (r *Router) startFlow(n kernel.Node, f *flow, id flowID, route []kernel.Node) {
	f.id, f.place = id, slices.Index(route, n)
	f.next = route[f.place+1]
	f.route.Set(route)
	if newest, _ := r.defaults.Ensure(n, endsOf(route[0], route[len(route)-1])); *newest == nil || (*newest).id < id {
		*newest = f
	}
}

func (r *Router) removeFlow(n kernel.Node, table *kernel.Table[flowID, flow], f *flow) {
	route := f.route.Nodes()
	if newest := r.defaults.Get(n, endsOf(route[0], route[len(route)-1])); *newest == f {
		*newest = nil
	}
	table.Delete(n, f.id)
}

// endFlows ends node n's own flows over a dead link. Those that it relays only time out.
func (r *Router) endFlows(n kernel.Node, dead sourceroute.Link) {
	for _, f := range r.own.All(n) {
		if dead.On(f.route.Nodes()) {
			r.removeFlow(n, r.own, f)
		}
	}
}

// learnFlow takes a flow from a packet that carries both its name and its route.
func (r *Router) learnFlow(n kernel.Node, p *kernel.Packet) {
	now, id := r.net.Now(), r.fields.Of(p).flow
	if now >= r.nextPurge[n] {
		r.nextPurge[n] = now + r.params.FlowTimeout
		for _, f := range r.relayed.All(n) {
			if f.expires < now {
				r.removeFlow(n, r.relayed, f)
			}
		}
	}
	f, added := r.relayed.Ensure(n, id)
	if added {
		r.startFlow(n, f, id, r.wire.Route(p))
	}
	f.expires = now + r.params.FlowTimeout
}

// forwardInFlow passes on data that has no route in it. If the relay missed the flow's start, it
// salvages the packet and asks the source to send the route again.
func (r *Router) forwardInFlow(n kernel.Node, p *kernel.Packet) {
	f, id := r.flowOf(n, p), r.fields.Of(p).flow
	switch {
	case f != nil && (id != 0 || p.Hops == f.place):
		f.expires = r.net.Now() + r.params.FlowTimeout
		r.net.Send(n, f.next, p)
	case p.Src == n:
		r.net.Drop(p, kernel.Looped)
	default:
		report := r.unknownFlow.New(n, p.Src, kernel.IPHeader+unknownFlowSize)
		if id == 0 {
			report.Size = kernel.IPHeader + unknownDefaultSize
		}
		report.List = append(report.List, int64(p.Dst), int64(id))
		r.rescue(n, p, false)
		r.search.send(n, report)
	}
}

func (r *Router) onUnknownFlow(n kernel.Node, p *kernel.Packet) {
	if p.Dst != n {
		r.relay(n, r.net.Copy(n, p))
		return
	}
	dst, id := kernel.Node(p.List[0]), flowID(p.List[1])
	f := r.own.Get(n, id)
	if id == 0 && !r.net.Quirks() { // Quirk: ns-2 looks a default flow up under a number that it never set.
		f = r.defaultFlow(n, n, dst)
	}
	if f != nil {
		f.setup = r.params.FlowSetup
	}
}

// leaveFlow takes what flow state has added out of a packet.
func (r *Router) leaveFlow(p *kernel.Packet) {
	if f := r.fields.Of(p); f.flow != 0 {
		f.flow = 0
		p.Size = kernel.IPHeader + r.secondIPHeader(p) + p.Payload() + sourceroute.AddressSize*len(p.Path)
	}
}
