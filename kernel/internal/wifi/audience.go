package wifi

import (
	"time"

	"manetsweep/kernel/internal/link"
)

// An audience is who gets a broadcast, or overhears a unicast.
type audience struct {
	packet  *link.Packet
	epoch   time.Duration // of the rows, which are void in any other
	rows    []*row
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
	a.packet, a.rows, a.hearers, a.decoded = p, a.rows[:0], a.hearers[:0], a.decoded[:0]
	return a
}

func (as *audiences) give(a *audience) { as.free = append(as.free, a) }

// openAudience gives node n's frame, which has just begun, an audience. Only radios to which it travels within
// some time can join. They all get the packet at once, when the frame has ended at the farthest.
func (l *Layer) openAudience(n link.Node, p *link.Packet, rows []*row, within time.Duration) {
	a, longest := l.audiences.take(p), int32(0)
	a.epoch = l.logs.epoch
	for _, w := range rows {
		lanes := l.detectable(w) &^ w.addressee
		for left := lanes; left != 0; left &= left - 1 {
			if lane := lowest(left); time.Duration(w.Travel[lane]) <= within {
				longest = max(longest, w.Travel[lane])
			} else {
				lanes &^= 1 << lane
			}
		}
		if lanes != 0 {
			w.audience, a.rows = lanes, append(a.rows, w)
		}
	}
	l.stations[n].audience = a
	l.Schedule(rows[0].frame.end+time.Duration(longest), audienceEnds, n)
}

// gather completes the list of those who have decoded a frame that has ended. A radio that has not read the frame
// does so only if the powers leave its fate in doubt.
func (l *Layer) gather(a *audience) {
	for _, n := range a.hearers {
		l.update(n, &l.receivers[n])
	}
	if a.epoch != l.logs.epoch { // all have read the frame, at the turn of the epoch
		return
	}
	p := a.packet
	// The receptions of relayed data are counted, and ns-3's ARP learns from every packet.
	mayMute := p.Flood != 0 && p.To == link.Broadcast && !p.Relayed && l.cache == nil
	for _, w := range a.rows {
		if mayMute {
			w.audience &^= l.muted(w, p.Flood)
		}
		if w.audience == 0 {
			continue
		}
		sure := w.audience & l.sureToDecode(w)
		w.audience &^= sure
		for ; sure != 0; sure &= sure - 1 {
			a.decoded = append(a.decoded, w.log.nodes[lowest(sure)])
		}
		for left := w.audience; left != 0; left &= left - 1 {
			if lane := lowest(left); l.sureToMiss(w, lane) {
				w.audience &^= 1 << lane
			}
		}
		l.updateLanes(w.log, w.audience)
	}
}

// sureToMiss reports whether a radio loses a frame whatever it did before: because it sends meanwhile, or because
// other frames drown this one at the end of its detection window.
func (l *Layer) sureToMiss(w *row, lane uint8) bool {
	start, end := w.times(lane)
	decided, others := start+detection, int64(0)
	for _, other := range w.log.rows[w.first-w.log.dropped:] {
		if other.frame.start >= end {
			break
		}
		if other.sender>>lane&1 != 0 && other.frame.end > start {
			return true
		}
		if otherStart, otherEnd := other.times(lane); other != w && otherStart <= decided && decided < otherEnd {
			others += other.power(lane)
		}
	}
	return sinr(w.power(lane), others) < l.detectSINR
}

// muted returns the lanes of a row's audience that ignore a flood.
func (l *Layer) muted(w *row, flood uint32) (lanes uint64) {
	for left := w.audience; left != 0; left &= left - 1 {
		lane := lowest(left)
		if s := &l.stations[w.log.nodes[lane]]; s.muted == flood && s.mutedUntil > l.Now {
			lanes |= 1 << lane
		}
	}
	return lanes
}

// sureToDecode returns lanes that decode a frame which they can detect, whatever their radios did before. Such a
// radio does not send during the frame, and no frame that it could hold comes first. So it is free to hold this
// one, which is strong enough to survive all that overlap it at once.
func (l *Layer) sureToDecode(w *row) uint64 {
	f := &l.formats[w.frame.kind]
	if w.frame.start < l.logs.unknownUntil {
		return 0
	}
	others, occupied := l.logs.summed[:0], uint64(0)
	arrived := w.frame.start + time.Duration(w.Longest)
	for _, other := range w.log.rows[w.first-w.log.dropped:] {
		if other.frame.start >= w.over {
			break
		}
		if other == w || other.over <= w.frame.start {
			continue
		}
		others, occupied = append(others, &other.Arrivals), occupied|other.sender
		if other.frame.start < arrived {
			occupied |= other.Strong
		}
	}
	l.logs.summed = others
	if len(others) == 0 && f.sure <= l.detect {
		return allLanes
	}
	// With a ratio of at least 1, it is also the strongest in its detection window.
	ratio := max(f.sureSINR, 1) / rounding
	_, tooWeak := l.medium.AtLeast(-noise, others, -1/ratio, &w.Arrivals)
	return ^(occupied | tooWeak)
}

// audienceEnds hands up node n's broadcast, or its overheard unicast, at all who have decoded it.
func (l *Layer) audienceEnds(n link.Node) {
	s := &l.stations[n]
	a := s.audience
	l.gather(a)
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
