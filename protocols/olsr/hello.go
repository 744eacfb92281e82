package olsr

import (
	"math/bits"
	"time"

	"manetsweep/kernel"
)

// onHelloDue makes a HELLO (6.2).
func (r *Router) onHelloDue(n kernel.Node) {
	r.freeExpired(n)
	r.chooseMPRs(n)
	now, self, adverts := r.net.Now(), &r.nodes[n], r.scratch.adverts[:0]
	for _, l := range r.links.All(n) {
		adverts = append(adverts, advert{l.neighbour, l.state(now), l.role(), l.cost, l.measured})
	}
	r.scratch.adverts = adverts
	if r.net.Lures(n) {
		adverts = r.claimAllLinks(n)
	}
	self.hellos++
	hello := r.newMessage(n, self.hellos, r.helloSize(adverts), adverts)
	hello.willingness = r.willingness(n)
	r.post(n, hello, 1)
}

func (l *link) state(now time.Duration) linkType {
	switch {
	case l.symmetricUntil > now:
		return symmetricLink
	case l.heardUntil > now && l.lostUntil <= now:
		return asymmetricLink
	}
	return lostLink
}

func (l *link) role() neighbourType {
	switch {
	case l.mpr:
		return mprNeighbour
	case l.symmetric:
		return symmetricNeighbour
	}
	return notNeighbour
}

// helloSize counts a block for each link code that is in use (6.1).
func (r *Router) helloSize(adverts []advert) int {
	blocks, each := len(adverts), addressSize
	if !r.quirks.blockPerLink {
		var codes uint16
		for _, a := range adverts {
			codes |= 1 << (uint8(a.role)<<2 | uint8(a.state))
		}
		blocks = bits.OnesCount16(codes)
	}
	if r.hooks.LinkCost != nil {
		each += 2 * numberSize
	}
	return messageHeader + blocks*blockHeader + len(adverts)*each
}

// onHello follows 6.4.
func (r *Router) onHello(n kernel.Node, hello *message, p *kernel.Packet) {
	now, self, said := r.net.Now(), &r.nodes[n], r.scratch.said.advertOf(hello, n)
	l := r.link(n, hello.originator)
	if l == nil {
		l, _ = r.links.Ensure(n, hello.originator)
		l.neighbour, l.due, l.selectorUntil, l.cost = hello.originator, now, notSelector, 1
		r.selectorsChanged(n)
	}
	self.clock++
	self.linksChanged, self.mprsAsOf = self.clock, now
	if r.hooks.LinkCost != nil {
		r.rate(n, l, hello, said.measured, p)
	}
	l.willingness, l.helloNumber = hello.willingness, max(l.helloNumber, hello.number)
	r.sense(l, said.state)
	if l.symmetric { // 8.2.1
		if r.quirks.newestTwoHop {
			r.dateTwoHops(n, l, hello.reach)
		}
		l.hello, l.twoHopUntil = hello, l.heardUntil
	}
	if said.role == mprNeighbour { // 8.4.1
		if !l.isSelector() {
			r.selectorsChanged(n)
		}
		l.selectorUntil = l.heardUntil
	}
}
