package scored

import (
	"math"
	"slices"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/aodvbase"
)

// copies is what a node remembers of one request.
type copies struct {
	best     Score
	taken    int32  // at a relay: how many it has forwarded
	sequence uint32 // at the destination: that of its replies, once it has sent one
}

func (r *Router[S]) ask(n kernel.Node, key aodvbase.Key, rt *aodvbase.Route) {
	p := r.request.New(n, r.Destination(key), aodvbase.RequestSize+r.config.RequestExtra)
	p.TTL, p.Flood, p.Path = int(rt.Search.TTL), r.Net.NewFlood(), append(p.Path, n)
	*r.fields.Of(p) = fields{key: key, asked: r.Net.Now(), score: Score{Value: math.Inf(1)}}
	*r.summary.Of(p) = r.metric.Start(n, key)
	r.Net.Send(n, kernel.Broadcast, p)
}

func (r *Router[S]) onRequest(n kernel.Node, p *kernel.Packet) {
	if p.Dst != n && p.TTL == 1 || slices.Contains(p.Path, n) {
		return
	}
	seen, _ := r.seen.Visit(n, p.Flood)
	hopeless := r.config.NeverRises && seen.taken > 0 && !r.fields.Of(p).score.beats(seen.best)
	if hopeless || int(seen.taken) == r.config.MaxCopies {
		return
	}
	summary, score, ok := r.metric.Extend(n, p, *r.summary.Of(p))
	switch {
	case !ok:
	case p.Dst == n && r.config.SourceChooses:
		r.answer(n, r.draftReply(n, p, score), seen)
	case p.Dst == n:
		r.consider(n, p, score, seen)
	case seen.taken == 0 || score.beats(seen.best):
		seen.best = score
		if seen.taken++; int(seen.taken) == r.config.MaxCopies {
			r.seen.Once(n, p.Flood) // all later copies are ignored
		}
		r.relay(n, p, summary, score)
	}
}

func (r *Router[S]) relay(n kernel.Node, p *kernel.Packet, summary S, score Score) {
	onward := r.Net.Copy(n, p)
	onward.TTL--
	onward.Path, onward.Size = append(onward.Path, n), onward.Size+r.addressSize()
	*r.summary.Of(onward), r.fields.Of(onward).score = summary, score
	r.Net.SendAfter(n, kernel.Broadcast, onward, r.Net.Jitter(n, r.Jitter))
}

// consider keeps, at the destination, a reply to the best copy so far. Fewer hops break a tie.
func (r *Router[S]) consider(n kernel.Node, request *kernel.Packet, score Score, seen *copies) {
	if seen.sequence != 0 {
		return
	}
	draft, first := r.drafts.Ensure(n, request.Flood)
	if first {
		r.answerDue.After(n, r.ChoiceWait, int64(request.Flood))
	} else {
		best := r.fields.Of(*draft).score
		if !score.beats(best) && (score != best || len(request.Path) >= len((*draft).Path)) {
			return
		}
		r.Net.Drop(*draft, kernel.NoRoute)
	}
	*draft = r.draftReply(n, request, score)
}

// answerBest ends the destination's wait.
func (r *Router[S]) answerBest(n kernel.Node, arg int64) {
	flood := kernel.Flood(arg)
	seen, _ := r.seen.Visit(n, flood)
	r.answer(n, *r.drafts.Get(n, flood), seen)
	r.drafts.Delete(n, flood)
}
