package aodv

import (
	"time"

	"manetsweep/kernel"
)

// An offer is the best reply that a node has had for a key: the freshest, and of those the first
// with the highest score.
type offer struct {
	score     score
	roundTrip time.Duration // without the destination's wait
	sequence  uint32
	from      kernel.Node
	hops      int
}

func (o *offer) beats(other *offer) bool {
	return o.sequence > other.sequence || o.sequence == other.sequence && o.score.beats(other.score)
}

func (r *scoredSearch[S]) draftReply(n kernel.Node, request *kernel.Packet, rank score) *kernel.Packet {
	relays := len(request.Path) - 1
	p := r.reply.New(n, request.Src, replySize+r.metric.ReplySize+r.keySize()+relays*r.addressSize())
	p.Path = append(p.Path, request.Path...)
	reply := r.fields.Of(p)
	*reply = *r.fields.Of(request)
	reply.score = rank
	r.fillReply(n, p, request)
	return p
}

// renew gives a destination the number for all its replies to one request.
func (r *scoredSearch[S]) renew(n kernel.Node) uint32 {
	r.sequence[n] += 2 // which outdoes the odd numbers of broken routes
	return r.sequence[n]
}

// answer sends a reply from the destination.
func (r *scoredSearch[S]) answer(n kernel.Node, p *kernel.Packet, sequence uint32, delay time.Duration) {
	reply := r.fields.Of(p)
	reply.sequence = sequence
	r.settle(n, reply.key)
	r.retrace(n, p, delay)
}

func (r *scoredSearch[S]) retrace(n kernel.Node, p *kernel.Packet, delay time.Duration) {
	last := len(p.Path) - 1
	previous := p.Path[last]
	p.Path = p.Path[:last]
	r.net.SendAfter(n, previous, p, delay)
}

func (r *scoredSearch[S]) onReply(n kernel.Node, p *kernel.Packet) {
	reply := r.fields.Of(p)
	if !r.believes(n, p, reply.sequence) {
		return
	}
	this := offer{score: reply.score, roundTrip: r.net.Now() - reply.asked - r.window, sequence: reply.sequence, from: p.From, hops: p.Hops}
	best, _ := r.offers.Ensure(n, reply.key)
	first, better := this.sequence > best.sequence, this.beats(best)
	if better {
		*best = this
	}
	switch {
	case p.Dst != n:
		r.passReply(n, p, better)
	case !first:
	case r.metric.SourceChooses:
		r.choiceDue.After(n, r.choiceWait-r.window, int64(reply.key))
	default:
		r.chooseBest(n, int64(reply.key))
	}
}

// passReply points a relay's route along its best reply, and passes on each one that the route is
// at least as fresh as.
func (r *scoredSearch[S]) passReply(n kernel.Node, p *kernel.Packet, best bool) {
	reply := r.fields.Of(p)
	rt := r.entry(n, reply.key)
	if best && reply.sequence >= rt.sequence {
		rt.adopt(p.From, p.Hops, reply.sequence)
		r.found(n, reply.key, rt, r.params.ActiveRouteTimeout)
	}
	if rt.state == up && rt.sequence >= reply.sequence {
		r.precursors.add(n, reply.key)
		onward := r.net.Copy(n, p)
		r.fillReply(n, onward, nil)
		r.retrace(n, onward, 0)
	}
}

// chooseBest has a request's origin take the best reply. Later ones to that request are ignored.
func (r *scoredSearch[S]) chooseBest(n kernel.Node, arg int64) {
	key := Key(arg)
	if best, rt := r.offers.Get(n, key), r.entry(n, key); best.sequence > rt.sequence {
		rt.adopt(best.from, best.hops, best.sequence)
		r.measure(n, key, rt, best.roundTrip)
		r.settle(n, key)
		r.rateChoice(n, key, best)
		r.found(n, key, rt, r.params.ActiveRouteTimeout)
	}
}

// rateChoice measures whether a better reply was lost or came too late.
func (r *scoredSearch[S]) rateChoice(n kernel.Node, key Key, chosen *offer) {
	switch best := r.answered.Get(n, key); {
	case best == nil || best.sequence != chosen.sequence: // the destination chose, or has answered a later request
	case best.beats(chosen):
		r.metric.BestChosen.Add(0)
	default:
		r.metric.BestChosen.Add(1)
	}
}
