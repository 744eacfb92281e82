package aodv

import (
	"math"
	"slices"
	"time"

	"manetsweep/kernel"
)

// copies is what a node remembers of one request.
type copies struct {
	best     score
	taken    int32         // at a relay: how many it has forwarded
	sequence uint32        // at the destination: that of its replies, once it has made one
	closes   time.Duration // at a destination that answers every copy: the end of its window
}

func (r *scoredSearch[S]) sendRequest(n kernel.Node, key Key, rt *entry) {
	p := r.request.New(n, r.destination(key), requestSize+r.metric.Size+r.keySize())
	p.TTL, p.Flood, p.Path = int(rt.search.TTL), r.net.NewFlood(), append(p.Path, n)
	*r.fields.Of(p) = scoredFields{key: key, asked: r.net.Now(), score: score{value: math.Inf(1)}}
	*r.summary.Of(p) = r.start(n, key)
	r.askBeyondLies(n, p)
	r.fillRequest(n, p)
	r.net.Send(n, kernel.Broadcast, p)
}

func (r *scoredSearch[S]) onRequest(n kernel.Node, p *kernel.Packet) {
	if r.liesTo(n, p) {
		r.lie(n, p)
		return
	}
	if r.hooks.Duplicate != nil && r.hasTaken(n, p.Flood) {
		r.hooks.Duplicate(n, p)
	}
	if p.Dst != n && p.TTL == 1 || slices.Contains(p.Path, n) {
		return
	}
	seen, _ := r.seen.Visit(n, p.Src, p.Flood)
	if seen == nil {
		return
	}
	hopeless := r.metric.NeverRises && seen.taken > 0 && !r.fields.Of(p).score.beats(seen.best)
	if hopeless || int(seen.taken) == r.maxCopies || !r.accepts(n, p) {
		return
	}
	summary, ok := r.metric.Extend(n, p, *r.summary.Of(p))
	if !ok {
		return
	}
	if wanted := r.fields.Of(p).sequence; wanted >= firstForged && p.Dst == n {
		r.sequence[n] = max(r.sequence[n], nextEven(wanted))
	}
	switch rank := r.score(&summary, p.Hops); {
	case p.Dst == n && r.metric.SourceChooses:
		r.answerEach(n, p, rank, seen)
	case p.Dst == n:
		r.consider(n, p, rank, seen)
	case seen.taken == 0 || rank.beats(seen.best):
		seen.best = rank
		seen.taken++
		if int(seen.taken) == r.maxCopies && r.hooks.Duplicate == nil {
			r.net.MuteFlood(n, p.Flood, kernel.Forever)
		}
		r.passOn(n, p, summary, rank)
	}
}

// hasTaken reports whether node n has passed on a copy of a request, or has one to answer.
func (r *scoredSearch[S]) hasTaken(n kernel.Node, flood kernel.Flood) bool {
	seen := r.seen.Note(n, flood)
	return seen != nil && (seen.taken > 0 || seen.sequence != 0 || r.drafts.Get(n, flood) != nil)
}

func (r *scoredSearch[S]) passOn(n kernel.Node, p *kernel.Packet, summary S, rank score) {
	onward := r.net.Copy(n, p)
	onward.TTL--
	onward.Path, onward.Size = append(onward.Path, n), onward.Size+r.addressSize()
	*r.summary.Of(onward), r.fields.Of(onward).score = summary, rank
	r.askBeyondLies(n, onward)
	r.relay(n, onward)
}

// answerEach makes a reply to every copy that comes within the destination's window, to leave at its end.
func (r *scoredSearch[S]) answerEach(n kernel.Node, request *kernel.Packet, rank score, seen *copies) {
	now := r.net.Now()
	if seen.sequence == 0 {
		seen.sequence, seen.closes = r.renew(n), now+r.window
	}
	if r.window > 0 && now > seen.closes {
		return
	}
	this := offer{score: rank, sequence: seen.sequence}
	if best, _ := r.answered.Ensure(request.Src, r.fields.Of(request).key); this.beats(best) {
		*best = this
	}
	r.answer(n, r.draftReply(n, request, rank), seen.sequence, seen.closes-now)
}

// consider keeps, at the destination, a reply to the best copy so far. Fewer hops break a tie.
func (r *scoredSearch[S]) consider(n kernel.Node, request *kernel.Packet, rank score, seen *copies) {
	if seen.sequence != 0 {
		return
	}
	draft, first := r.drafts.Ensure(n, request.Flood)
	if first {
		r.answerDue.After(n, r.window, int64(request.Flood))
	} else {
		best := r.fields.Of(*draft).score
		if !rank.beats(best) && (rank != best || len(request.Path) >= len((*draft).Path)) {
			return
		}
		r.net.Drop(*draft, kernel.NoRoute)
	}
	*draft = r.draftReply(n, request, rank)
}

// answerBest ends the destination's wait.
func (r *scoredSearch[S]) answerBest(n kernel.Node, arg int64) {
	flood, sequence := kernel.Flood(arg), r.renew(n)
	if seen := r.seen.Note(n, flood); seen != nil {
		seen.sequence = sequence
	}
	r.answer(n, *r.drafts.Get(n, flood), sequence, 0)
	r.drafts.Delete(n, flood)
}
