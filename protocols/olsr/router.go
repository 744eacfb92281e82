package olsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr/internal/nodemap"
	"manetsweep/protocols/olsr/internal/nodeset"
	"manetsweep/protocols/olsr/internal/slab"
	"manetsweep/protocols/toolkit"
)

// A Router is OLSR at every node, as a [kernel.Protocol]. It comes from [New].
type Router struct {
	net    *kernel.Net
	params Params
	hooks  Hooks
	quirks quirks

	neighbourHold, topologyHold, maxJitter time.Duration

	nodes     []node
	links     *kernel.Table[kernel.Node, link]       // by neighbour
	lingering *kernel.Table[kernel.Node, []heardTC]  // by originator
	routes    *kernel.Table[kernel.Node, knownRoute] // by destination
	messages  archive

	withHello, withTCs, withBoth *kernel.Message
	header                       kernel.Header[header]
	fragments                    *kernel.Fragmenter
	hellos, tcs                  *toolkit.Hellos
	packetDue                    kernel.Timer

	items      slab.Slab[item]
	batches    slab.Slab[batch]
	heardTCs   slab.Slab[heardTC]
	topologies nodemap.Store[topology]
	scratch    scratch
}

// A node is the state that is not in tables.
type node struct {
	// clock counts the events that may change the node's routes, except that a tuple expires. A cached
	// route that is older than the clock must be searched for again.
	clock        stamp
	linksChanged stamp // the clock's value at the last event that was not a TC
	// mprsAsOf and routesAsOf are when ns-3 would last have computed the MPRs and the routes; see asOf.
	mprsAsOf, routesAsOf time.Duration

	topology nodemap.Map[topology] // by originator

	hellos     int           // how many it has made
	ansn       int           // the number of its advertised set
	ansnRises  bool          // with the next TC, even if that lists the same
	advertised []advert      // by its last TC
	tcsUntil   time.Duration // when the last TC that listed anything expires

	outbox  []item
	sendsAt time.Duration
	freeAt  time.Duration
}

// A stamp is a reading of a node's clock. It orders the node's tuples by when they were learnt.
type stamp uint32

// scratch is memory for the computation that is under way.
type scratch struct {
	near, covered, twice, reached, listed nodeset.Set

	said       index
	adverts    []advert
	packed     nodeset.Packed
	candidates []candidate
	neighbours []Neighbour
	covers     []Cover
	search     search
}

func (r *Router) declare() {
	net, s := r.net, &r.scratch
	r.nodes, r.topologies.Nodes = make([]node, net.Nodes()), net.Nodes()
	r.links = kernel.NewTable[kernel.Node, link](net)
	r.lingering = kernel.NewTable[kernel.Node, []heardTC](net)
	r.routes = kernel.NewTable[kernel.Node, knownRoute](net)
	r.fragments = kernel.NewFragmenter(net)

	r.withHello = net.NewHello("HELLO", r.onPacket)
	r.withBoth = net.NewHello("HELLO+TC", r.onPacket)
	r.withTCs = net.NewMessage("TC", r.onPacket)
	r.header = kernel.NewHeader[header](net)
	r.hellos = r.newLoop(r.params.HelloInterval, r.onHelloDue)
	r.tcs = r.newLoop(r.params.TCInterval, r.onTCDue)
	r.packetDue = net.NewTimer(r.onPacketDue)
	net.OnLeave(r.leave)

	for _, set := range []*nodeset.Set{&s.near, &s.covered, &s.twice, &s.reached, &s.listed, &s.search.found} {
		*set = nodeset.New(net.Nodes())
	}
	s.said.places = make([]uint16, net.Nodes())
	s.search.costs = make([]float64, net.Nodes())
}

// Reset starts a replication.
func (r *Router) Reset() {
	clear(r.nodes)
	r.messages.reset()
	r.items.Reset()
	r.batches.Reset()
	r.heardTCs.Reset()
	r.topologies.Reset()
	for n := range kernel.Node(len(r.nodes)) {
		r.hellos.Start(n)
		r.tcs.Start(n)
	}
}

// newLoop has every node make one kind of message, each a jitter before its interval is over (3.5).
func (r *Router) newLoop(interval time.Duration, send func(kernel.Node)) *toolkit.Hellos {
	loop := toolkit.NewHellos(r.net, interval, send)
	loop.Gap = func(n kernel.Node) time.Duration { return interval - r.net.Jitter(n, r.maxJitter) }
	if r.quirks.inPhase {
		loop.First = func(kernel.Node) time.Duration { return 0 }
		loop.Gap = func(kernel.Node) time.Duration { return interval }
	}
	return loop
}

// staleness bounds how long ago a node that has a symmetric neighbour last computed its routes.
func (r *Router) staleness() time.Duration { return 2 * r.neighbourHold }

// freeExpired frees, now and then, the entries that can have no more effect. It changes no result.
func (r *Router) freeExpired(n kernel.Node) {
	if now, self := r.net.Now(), &r.nodes[n]; now >= self.freeAt {
		self.freeAt = now + 2*r.topologyHold
		r.forgetBefore(n, now-r.staleness())
	}
}

func (r *Router) forgetBefore(n kernel.Node, limit time.Duration) {
	r.nodes[n].topology.DeleteFunc(&r.topologies, func(originator kernel.Node, t *topology) bool {
		if t.until < limit {
			r.dropLingering(n, originator, t)
		}
		return t.until < limit
	})
	for dst := range r.routes.All(n) {
		r.routes.Delete(n, dst)
	}
}

// leave makes a node that leaves the network forget it.
func (r *Router) leave(n kernel.Node) {
	self := &r.nodes[n]
	r.forgetBefore(n, kernel.Forever)
	for _, l := range r.links.All(n) {
		r.deleteLink(n, l)
	}
	r.items.Free(&self.outbox)
	r.messages.adverts.Free(&self.advertised)
	self.ansnRises = true
}
