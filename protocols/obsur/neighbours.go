package obsur

import (
	"math/bits"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/estimate"
)

// A status is what a hello says of its sender.
type status struct {
	id           kernel.Node
	number       uint32
	self, factor float64
	bandwidth    float64
	motion       kernel.Motion
}

// A neighbour is a row of the neighbour information table (Table I).
type neighbour struct {
	heard  time.Duration
	strong history
	status
}

// A history says which of a neighbour's hellos came in strong. The newest is its lowest bit.
type history uint64

func (h history) then(lost uint32, strong bool) history {
	h <<= lost + 1
	if strong {
		h |= 1
	}
	return h
}

func (h history) count(latest int) int { return bits.OnesCount64(uint64(h) & (1<<latest - 1)) }

func (r *router) sendHello(n kernel.Node) {
	own, hello := &r.nodes[n], r.hello.New(n, kernel.Broadcast, helloSize+estimate.MotionSize(r.net))
	own.hellos++
	*r.status.Of(hello) = status{n, own.hellos, own.self, own.factor, r.bandwidth.Available(n), r.net.Motion(n)}
	r.net.Send(n, kernel.Broadcast, hello)
}

// helloGap is 0.9 to 1.1 intervals.
func (r *router) helloGap(n kernel.Node) time.Duration {
	interval := r.params.HelloInterval
	return interval*9/10 + r.net.Jitter(n, interval/5)
}

func (r *router) onHello(n kernel.Node, p *kernel.Packet) {
	said := r.status.Of(p)
	other, added := r.neighbours.Ensure(n, p.From)
	if added {
		r.nodes[n].neighbours = append(r.nodes[n].neighbours, other)
	}
	strong := r.params.SignalMargin == 0 || r.net.Signal(n, p) >= r.weakSignal
	other.strong = other.strong.then(said.number-other.number-1, strong)
	other.heard, other.status = r.net.Now(), *said
}

// overdue is how long a neighbour can be silent before its next hello counts as lost.
func (r *router) overdue() time.Duration { return r.params.HelloInterval * 3 / 2 }

// meanSelfStability is the mean in equation 3, or 0 for a node on its own. On the way it forgets the
// neighbours that have been silent for so long that none of their hellos counts any more.
func (r *router) meanSelfStability(n kernel.Node) float64 {
	own, now, sum, degree := &r.nodes[n], r.net.Now(), 0.0, 0
	kept := own.neighbours[:0]
	for _, other := range own.neighbours {
		if silence := now - other.heard; silence <= r.overdue() {
			sum, degree = sum+other.self, degree+1
		} else if silence > time.Duration(r.params.Hellos)*r.overdue() {
			r.neighbours.Delete(n, other.id)
			continue
		}
		kept = append(kept, other)
	}
	own.neighbours = kept
	return sum / float64(max(degree, 1))
}

// steady is the link_stability_status of Algorithm 1.
func (r *router) steady(other *neighbour) bool {
	recent := other.strong.count(1) == 1 && r.net.Now()-other.heard <= r.overdue()
	return recent && other.strong.count(r.params.Hellos) >= r.params.Hellos-r.params.HelloLosses
}

// judge gives a row of the NSQB (Table II): the quality of node n's link to a neighbour, and whether
// a flow may cross it (II.D.1, step 2). A neighbour that has not been heard of is nil.
func (r *router) judge(n kernel.Node, other *neighbour, rate float64) (link quality, fit bool) {
	if other == nil {
		return link, false
	}
	var lasting float64
	if r.steady(other) {
		lasting = r.lasting(n, other)
	}
	link.stability = (other.factor + lasting) / 2 // equation 7
	link.bandwidth = min(r.bandwidth.Available(n), other.bandwidth)
	return link, link.stability > r.params.StabilityThreshold && r.hasRoom(link, rate)
}

func (r *router) hasRoom(q quality, rate float64) bool { return q.bandwidth > r.params.Headroom*rate }
