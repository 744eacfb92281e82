package aodvns3

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// A neighbour is watched for as long as it is in a node's list. Its link breaks when it is taken out.
type neighbour struct {
	deadline   time.Duration
	hasAddress bool // the list has its MAC address, without which the MAC's reports cannot be matched to it
}

// newHellos declares the hellos (6.9). Quirk: every node sends them, whether or not it is on a route.
func (r *Router) newHellos() *toolkit.Hellos {
	hellos := toolkit.NewHellos(r.net, r.params.HellosInterval, r.sendHello)
	hellos.First = func(n kernel.Node) time.Duration { return r.wholeMilliseconds(n, 100) }
	hellos.Gap = func(kernel.Node) time.Duration { return r.params.HellosInterval }
	return hellos
}

func (r *Router) sendHello(n kernel.Node) {
	p := r.hello.New(n, kernel.Broadcast, replySize)
	r.fields.Of(p).srcSequence = r.nodes[n].sequence
	r.net.SendAfter(n, kernel.Broadcast, p, r.jitter(n))
}

func (r *Router) onHello(n kernel.Node, p *kernel.Packet) {
	rt := r.receive(n, p)
	rt.state, rt.nextHop, rt.hops = valid, p.From, 1
	rt.sequence, rt.known = r.fields.Of(p).srcSequence, true
	rt.keepUntil(r.net.Now() + r.helloLife())
	r.note(n, p.From, r.helloLife())
}

// helloLife is for how long a hello, or a new request, vouches for its sender.
func (r *Router) helloLife() time.Duration {
	return time.Duration(r.params.HellosAllowedLoss) * r.params.HellosInterval
}

// note keeps a neighbour in node n's list for some time at least.
func (r *Router) note(n, other kernel.Node, life time.Duration) {
	listed, added := r.neighbours.Ensure(n, other)
	listed.deadline = max(listed.deadline, r.net.Now()+life)
	if !listed.hasAddress {
		listed.hasAddress = r.net.KnowsAddress(n, other)
	}
	if added {
		r.checkNeighbours(n)
	}
}

// onMACDrop takes the MAC's report of a frame that it could not deliver.
func (r *Router) onMACDrop(n kernel.Node, addressee int64) {
	if listed := r.neighbours.Get(n, kernel.Node(addressee)); listed != nil && listed.hasAddress {
		listed.deadline = -1 // long past
	}
	r.checkNeighbours(n)
}

// checkNeighbours breaks the links to the neighbours that are past their deadline. One that is noted again
// between its deadline and a check survives.
func (r *Router) checkNeighbours(n kernel.Node) {
	if r.neighbours.Len(n) == 0 {
		return
	}
	now, self := r.net.Now(), &r.nodes[n]
	for other, listed := range r.neighbours.All(n) {
		if listed.deadline < now {
			r.neighbours.Delete(n, other)
			r.breakLink(n, other)
		}
	}
	self.nextCheck = now + checkInterval
	if !self.checking {
		self.checking = true
		r.checkDue.At(n, self.nextCheck, 0)
	}
}

func (r *Router) onCheckDue(n kernel.Node, _ int64) {
	self := &r.nodes[n]
	if r.net.Now() < self.nextCheck { // a check in between has put this one off
		r.checkDue.At(n, self.nextCheck, 0)
		return
	}
	self.checking = false
	r.checkNeighbours(n)
}
