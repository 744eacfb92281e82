package scored

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/aodvbase"
)

// An offer is the best reply that a node has had for a key: the freshest, and of those the first
// with the highest score.
type offer struct {
	score     Score
	roundTrip time.Duration // without the destination's wait
	sequence  uint32
	from      kernel.Node
	hops      int
}

func (o *offer) beats(other *offer) bool {
	return o.sequence > other.sequence || o.sequence == other.sequence && o.score.beats(other.score)
}

func (r *Router[S]) draftReply(n kernel.Node, request *kernel.Packet, score Score) *kernel.Packet {
	relays := len(request.Path) - 1
	p := r.reply.New(n, request.Src, aodvbase.ReplySize+r.config.ReplyExtra+relays*r.addressSize())
	p.Path = append(p.Path, request.Path...)
	reply := r.fields.Of(p)
	*reply = *r.fields.Of(request)
	reply.score = score
	return p
}

// answer sends a reply from the destination. All replies to one request are equally fresh.
func (r *Router[S]) answer(n kernel.Node, p *kernel.Packet, seen *copies) {
	if seen.sequence == 0 {
		r.Sequence[n] += 2 // which outdoes the odd numbers of broken routes
		seen.sequence = r.Sequence[n]
	}
	reply := r.fields.Of(p)
	reply.sequence = seen.sequence
	r.settle(n, reply.key)
	r.retrace(n, p)
}

func (r *Router[S]) retrace(n kernel.Node, p *kernel.Packet) {
	last := len(p.Path) - 1
	previous := p.Path[last]
	p.Path = p.Path[:last]
	r.Net.Send(n, previous, p)
}

func (r *Router[S]) onReply(n kernel.Node, p *kernel.Packet) {
	reply := r.fields.Of(p)
	this := offer{score: reply.score, roundTrip: r.Net.Now() - reply.asked, sequence: reply.sequence, from: p.From, hops: p.Hops}
	if !r.config.SourceChooses {
		this.roundTrip -= r.ChoiceWait
	}
	best, _ := r.offers.Ensure(n, reply.key)
	first, better := this.sequence > best.sequence, this.beats(best)
	if better {
		*best = this
	}
	switch {
	case p.Dst != n:
		r.passReply(n, p, better)
	case !first:
	case r.config.SourceChooses:
		r.choiceDue.After(n, r.ChoiceWait, int64(reply.key))
	default:
		r.chooseBest(n, int64(reply.key))
	}
}

// passReply points a relay's route along its best reply, and passes on each one that the route is
// at least as fresh as.
func (r *Router[S]) passReply(n kernel.Node, p *kernel.Packet, best bool) {
	reply := r.fields.Of(p)
	rt := r.Entry(n, reply.key)
	if best && reply.sequence >= rt.Sequence {
		rt.Adopt(p.From, p.Hops, reply.sequence)
		r.Found(n, reply.key, rt, r.ActiveRouteTimeout)
	}
	if rt.State == aodvbase.Up && rt.Sequence >= reply.sequence {
		rt.Relayed = true
		r.retrace(n, r.Net.Copy(n, p))
	}
}

// chooseBest has a request's origin take the best reply. Later ones to that request are ignored.
func (r *Router[S]) chooseBest(n kernel.Node, arg int64) {
	key := aodvbase.Key(arg)
	if best, rt := r.offers.Get(n, key), r.Entry(n, key); best.sequence > rt.Sequence {
		rt.Adopt(best.from, best.hops, best.sequence)
		r.Measure(n, key, rt, best.roundTrip)
		r.settle(n, key)
		r.Found(n, key, rt, r.ActiveRouteTimeout)
	}
}
