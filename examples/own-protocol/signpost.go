package main

import (
	"time"

	"manetsweep/kernel"
)

// signpostProtocol is a whole protocol. Now and then, each node floods an advert. The neighbour that
// brings a node the first copy is its next hop towards the advert's origin.
var signpostProtocol = kernel.Define("signpost", "routes that follow flooded adverts backwards", buildSignpost)

// signpostParams declares the keys of a grid's [signpost] table.
type signpostParams struct {
	Interval time.Duration `key:"interval" default:"5" min:"0.1" max:"1000" doc:"mean time between a node's adverts"`
	TTL      int           `key:"ttl" unit:"hops" default:"16" min:"1" max:"255" doc:"most hops that data may take"`
}

// advertFields is the header of an advert.
type advertFields struct {
	number uint32 // counts its origin's adverts
}

// advertSize is the bytes on the air: IP's header, the origin's address and the number.
const advertSize = kernel.IPHeader + 4 + 4

// A route is what a node knows of one destination.
type route struct {
	next   kernel.Node
	number uint32 // of the advert that gave it
}

// signpost runs the protocol at all nodes. Each method is told the node n that acts.
type signpost struct {
	net    *kernel.Net
	params *signpostParams
	advert *kernel.Message
	fields kernel.Header[advertFields]
	timer  kernel.Timer
	routes *kernel.Table[kernel.Node, route] // each node's routes, by destination
	sent   []uint32                          // by node: how many adverts it has made
}

func buildSignpost(net *kernel.Net, params *signpostParams) kernel.Protocol {
	s := &signpost{net: net, params: params, sent: make([]uint32, net.Nodes())}
	s.advert = net.NewMessage("ADVERT", s.onAdvert)
	s.fields = kernel.NewHeader[advertFields](net)
	s.timer = net.NewTimer(s.onTimer)
	s.routes = kernel.NewTable[kernel.Node, route](net)
	return s
}

// Reset starts a replication. The kernel has emptied the table, but the slice is ours to clear.
func (s *signpost) Reset() {
	clear(s.sent)
	for n := range kernel.Node(s.net.Nodes()) {
		s.timer.After(n, s.net.Jitter(n, s.params.Interval), 0)
	}
}

// onTimer sends an advert, and sets the timer again. The random gap keeps nodes out of step.
func (s *signpost) onTimer(n kernel.Node, _ int64) {
	s.sent[n]++
	p := s.advert.New(n, kernel.Broadcast, advertSize)
	s.fields.Of(p).number = s.sent[n]
	s.net.Send(n, kernel.Broadcast, p)
	s.timer.After(n, s.params.Interval/2+s.net.Jitter(n, s.params.Interval), 0)
}

// onAdvert takes a route from an advert's first copy. The packet is only lent, so it passes on a copy.
func (s *signpost) onAdvert(n kernel.Node, p *kernel.Packet) {
	number := s.fields.Of(p).number
	known, _ := s.routes.Ensure(n, p.Src)
	if p.Src == n || number <= known.number {
		return
	}
	*known = route{next: p.From, number: number}
	s.net.SendAfter(n, kernel.Broadcast, s.net.Copy(n, p), s.net.Jitter(n, 10*time.Millisecond))
}

// Originate takes a new data packet at its source.
func (s *signpost) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = s.params.TTL
	s.Forward(n, p)
}

// Forward takes data at a node that is not its destination.
func (s *signpost) Forward(n kernel.Node, p *kernel.Packet) {
	known := s.routes.Get(n, p.Dst)
	switch {
	case known == nil:
		s.net.Drop(p, kernel.NoRoute)
	case p.TTL == 0:
		s.net.Drop(p, kernel.Looped)
	default:
		p.TTL--
		s.net.Send(n, known.next, p)
	}
}

// LinkFailed takes back a packet that the next hop did not acknowledge. The next advert mends the route.
func (s *signpost) LinkFailed(_ kernel.Node, p *kernel.Packet) { s.net.Drop(p, kernel.LinkBroken) }
