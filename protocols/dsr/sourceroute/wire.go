// Package sourceroute has DSR's packets (RFC 4728): data that carries its route, requests, replies
// and errors. It is for protocols that keep those, but search and repair in their own way, as OBSUR
// does. Most variants need only [manetsweep/protocols/dsr].
package sourceroute

import (
	"slices"
	"time"

	"manetsweep/kernel"
)

// WireParams are the keys of a [Wire], for a protocol's parameters to embed.
type WireParams struct {
	MaxRoute int           `key:"max_route" unit:"nodes" default:"16" min:"2" max:"64" doc:"longest source route, with both its ends"`
	Jitter   time.Duration `key:"jitter" default:"0.01" min:"0" max:"10" doc:"longest random delay of a request, and of its target's reply"`
}

// Sizes in bytes. Every packet also has an IP header, and AddressSize for each node of its route.
const (
	AddressSize = 4
	requestSize = 8
	replySize   = 8  // and the route that it offers
	linkSize    = 16 // for each dead link reported
)

// A Wire makes, reads and sends source-routed packets.
//
// A packet's Path holds the route that it offers, if it is a reply, and then the route that it
// follows; a request's route is the record of the nodes that have sent it.
type Wire struct {
	// The kinds of message, for [kernel.Packet.Is].
	Request, Reply, Error *kernel.Message

	net     *kernel.Net
	params  WireParams
	fields  kernel.Header[fields]
	scratch []kernel.Node
}

type fields struct {
	offered uint8 // nodes at the start of Path that are not its route
	sender  uint8 // the place in the route of the node that sent it last
	links   uint8
	dead    [MaxLinks]Link
}

// NewWire declares the messages with their handlers, and gives routing packets their own queue.
func NewWire(net *kernel.Net, params WireParams, onRequest, onReply, onError func(kernel.Node, *kernel.Packet)) *Wire {
	net.UseSeparateQueues()
	return &Wire{
		Request: net.NewMessage("RREQ", onRequest),
		Reply:   net.NewMessage("RREP", onReply),
		Error:   net.NewMessage("RERR", onError),
		net:     net,
		params:  params,
		fields:  kernel.NewHeader[fields](net),
		scratch: make([]kernel.Node, 0, params.MaxRoute),
	}
}

// DataTTL is how many relays data may pass: enough for the longest route and a detour as long.
func (w *Wire) DataTTL() int { return 2 * w.params.MaxRoute }

// Route returns the route that a packet follows, or a request's record.
func (w *Wire) Route(p *kernel.Packet) []kernel.Node { return p.Path[w.fields.Of(p).offered:] }

// Offered returns the route that a reply offers.
func (w *Wire) Offered(p *kernel.Packet) []kernel.Node { return p.Path[:w.fields.Of(p).offered] }

// Travelled returns a packet's route up to the node that sent it last.
func (w *Wire) Travelled(p *kernel.Packet) []kernel.Node {
	return w.Route(p)[:w.fields.Of(p).sender+1]
}

// Ahead returns a packet's route from the node that sent it last.
func (w *Wire) Ahead(p *kernel.Packet) []kernel.Node {
	f := w.fields.Of(p)
	return p.Path[f.offered+f.sender:]
}

// HeaderSize returns the bytes that a packet's routes and dead links need beside its IP header.
func (w *Wire) HeaderSize(p *kernel.Packet) int {
	size := AddressSize*len(p.Path) + linkSize*len(w.Links(p))
	switch {
	case p.Is(w.Request):
		return size + requestSize
	case p.Is(w.Reply):
		return size + replySize
	}
	return size
}

// SetRoute replaces a packet's route, and changes its size to match. An empty route takes it out.
func (w *Wire) SetRoute(p *kernel.Packet, route []kernel.Node) {
	f := w.fields.Of(p)
	p.Size += AddressSize * (len(route) - len(w.Route(p)))
	p.Path, f.sender = append(p.Path[:f.offered], route...), 0
	p.Overhearable = len(route) > 0
}

// Send sends a packet from node n along a route that n is on, and not last.
func (w *Wire) Send(n kernel.Node, p *kernel.Packet, route []kernel.Node, delay time.Duration) {
	w.SetRoute(p, route)
	at := slices.Index(route, n)
	w.fields.Of(p).sender = uint8(at)
	w.net.SendAfter(n, route[at+1], p, delay)
}

// Relay sends a packet that has reached node n on to the next node of its route.
func (w *Wire) Relay(n kernel.Node, p *kernel.Packet) {
	w.fields.Of(p).sender++
	w.net.Send(n, w.Ahead(p)[1], p)
}

// Reversed returns a route backwards. It is valid until the next message is made or route reversed.
func (w *Wire) Reversed(route []kernel.Node) []kernel.Node {
	back := append(w.scratch, route...)
	slices.Reverse(back)
	return back
}

// NewRequest makes a request from node n for a route to dst, that goes one hop or floods the network.
func (w *Wire) NewRequest(n, dst kernel.Node, flood bool) *kernel.Packet {
	p := w.Request.New(n, dst, kernel.IPHeader+requestSize)
	p.TTL, p.Flood = 1, w.net.NewFlood()
	if flood {
		p.TTL = w.params.MaxRoute
	}
	return p
}

// HasRoom reports whether node n can join a request's record.
func (w *Wire) HasRoom(n kernel.Node, request *kernel.Packet) bool {
	return len(request.Path) < w.params.MaxRoute && !slices.Contains(request.Path, n)
}

// Broadcast adds node n to the record of a request that it owns, and sends that after a delay and
// a jitter.
func (w *Wire) Broadcast(n kernel.Node, request *kernel.Packet, delay time.Duration) {
	request.Path = append(request.Path, n)
	request.Size += AddressSize
	request.TTL--
	w.net.SendAfter(n, kernel.Broadcast, request, delay+w.Jitter(n))
}

// Jitter returns a delay that keeps node n from answering a broadcast at the same time as others.
func (w *Wire) Jitter(n kernel.Node) time.Duration { return w.net.Jitter(n, w.params.Jitter) }

// Joins reports whether a request's record and a route that carries on from it make a route that is
// neither too long nor has a loop.
func (w *Wire) Joins(record, rest []kernel.Node) bool {
	return len(record)+len(rest) <= w.params.MaxRoute &&
		!slices.ContainsFunc(rest, func(n kernel.Node) bool { return slices.Contains(record, n) })
}

// NewReply makes node n's offer to dst of a route in two parts: record, which includes dst, and
// rest, which starts at n. It also returns the way back to dst, valid as long as that of Reversed.
func (w *Wire) NewReply(n, dst kernel.Node, record, rest []kernel.Node) (reply *kernel.Packet, back []kernel.Node) {
	offered := len(record) + len(rest)
	reply = w.Reply.New(n, dst, kernel.IPHeader+replySize+AddressSize*offered)
	reply.Path = append(append(reply.Path, record...), rest...)
	w.fields.Of(reply).offered = uint8(offered)
	return reply, w.Reversed(reply.Path[slices.Index(record, dst) : len(record)+1])
}
