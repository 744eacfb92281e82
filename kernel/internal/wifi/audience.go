package wifi

import (
	"time"

	"manetsweep/kernel/internal/link"
)

// An audience is who gets a broadcast, or overhears a unicast.
type audience struct {
	packet  *link.Packet
	hearers []link.Node // those who have the frame as a signal, and may yet decode it
	decoded []link.Node
}

// audiences is a pool. Every replication uses it in the same order, so a repeated one allocates nothing.
type audiences struct {
	all, free []*audience
	used      int
}

func (as *audiences) reset() { as.free, as.used = as.free[:0], 0 }

func (as *audiences) take(p *link.Packet) (a *audience) {
	if last := len(as.free) - 1; last >= 0 {
		a, as.free = as.free[last], as.free[:last]
	} else {
		if as.used == len(as.all) {
			const usual = 32
			as.all = append(as.all, &audience{hearers: make([]link.Node, 0, usual), decoded: make([]link.Node, 0, usual)})
		}
		a = as.all[as.used]
		as.used++
	}
	a.packet, a.hearers, a.decoded = p, a.hearers[:0], a.decoded[:0]
	return a
}

func (as *audiences) give(a *audience) { as.free = append(as.free, a) }

// openAudience gives node n's frame, which has just begun, an audience. Only radios to which it travels within
// some time can join. They all get the packet at once, when the frame has ended at the farthest.
func (l *Layer) openAudience(n link.Node, p *link.Packet, within time.Duration) {
	c, detect, longest := &l.channel, float32(l.detect), int32(0)
	for i := range c.groups {
		g := &c.groups[i]
		for strong := g.Strong; strong != 0; strong &= strong - 1 {
			if at := lowest(strong); g.Power[at] >= detect && time.Duration(g.Travel[at]) <= within {
				longest = max(longest, g.Travel[at])
			}
		}
	}
	c.audienceTravel, l.stations[n].audience = within, l.audiences.take(p)
	l.Schedule(c.frame.end+time.Duration(longest), audienceEnds, n)
}

// audienceEnds hands up node n's broadcast, or its overheard unicast, at all who have decoded it.
func (l *Layer) audienceEnds(n link.Node) {
	s := &l.stations[n]
	a := s.audience
	if c := &l.channel; c.frame.from == n {
		for i := range c.groups {
			l.tellStrong(&c.groups[i])
		}
	}
	for _, hearer := range a.hearers {
		l.catchUp(hearer, &l.receivers[hearer])
	}
	decoded := l.inOrder(a.decoded)
	switch p := a.packet; {
	case p.To != link.Broadcast:
		l.Host.Overhear(decoded, p)
	case p.Class == link.ARP:
		for _, hearer := range decoded {
			l.arp.Receive(hearer, p)
		}
		l.Host.Release(p)
	default:
		if l.cache != nil {
			l.cache.Refresh(p, decoded...)
		}
		l.Crossed(p, len(decoded))
		l.Host.ReceiveAll(decoded, p)
	}
	l.audiences.give(a)
	if s.phase == broadcasting {
		l.endAttempt(n, s)
	}
}

// inOrder sorts a few nodes, as their order in the channel is no part of the model, and leaves out those that are off.
func (l *Layer) inOrder(nodes []link.Node) []link.Node {
	kept := 0
	for _, n := range nodes {
		if l.Off[n] {
			continue
		}
		at := kept
		for ; at > 0 && nodes[at-1] > n; at-- {
			nodes[at] = nodes[at-1]
		}
		nodes[at] = n
		kept++
	}
	return nodes[:kept]
}
