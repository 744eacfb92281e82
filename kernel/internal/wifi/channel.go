package wifi

import (
	"math/bits"
	"time"

	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/wifi/propagation"
)

// channel holds the latest frame, for the radios that have not been told of it.
//
// A frame is strong at a radio if it alone could be held or sensed there, and otherwise weak. One that begins
// on a quiet channel is at first told only to its addressee. Most such frames end before another begins. Then
// they have done nothing where they are weak, and where they are strong, [Layer.settle] applies their effect.
type channel struct {
	quiet time.Duration // when every frame so far has ended everywhere

	frame signal // as at its sender
	to    link.Node
	alone bool // it began on a quiet channel
	// A radio can join the frame's audience if the frame takes no longer than this to travel there.
	audienceTravel time.Duration
	// The radios that hear the frame. A radio's bit is cleared when it is told, and the list is nil once all are.
	groups []propagation.Group

	hearers []link.Node // room for [Layer.hearers]
}

// transmit puts a frame of node n on the air. It returns when it ends there, and at its addressee if that
// could detect it. Others who decode it must leave the medium free for reserve.
func (l *Layer) transmit(n, to link.Node, kind link.FrameKind, length, reserve time.Duration, p *link.Packet) (end, reached time.Duration) {
	c, s, now := &l.channel, &l.stations[n], l.Now
	end = now + length
	alone := c.quiet <= now
	l.tellAll()
	l.renewBacklog()
	l.startSending(n, end)
	l.Tally.Frames++

	f := &c.frame
	c.alone = alone
	f.start, f.end, f.key, f.from, f.reserve, f.kind = now, end, uint32(s.keys.Uint64()), n, int32(reserve), kind
	c.groups = l.medium.Spread(n, now, f.key, l.formats[kind].floor, float32(l.significant))
	for i := range c.groups {
		c.quiet = max(c.quiet, end+time.Duration(c.groups[i].Longest))
	}
	if !alone {
		l.deferWeak()
	}
	var hearers []link.Node
	if end >= l.WatchFrom {
		hearers = l.hearers()
	}

	c.to, c.audienceTravel = to, 0
	if to != link.Broadcast {
		if heard := l.tellOne(to); heard != nil && heard.power >= l.detect {
			heard.role, reached = addressed, heard.end
			l.Schedule(reached, l.endStep(to, heard), to)
		}
	}
	if to == link.Broadcast {
		l.openAudience(n, p, never)
	} else if kind == link.DataFrame && p.Overhear { // for as long as its sender is sure to have the packet
		l.openAudience(n, p, l.sifs+l.formats[link.ACKFrame].Lead)
	}
	if !alone {
		l.tellGroups()
	}
	if hearers != nil {
		l.Host.Watch(link.Frame{Kind: kind, Sender: n, Addressee: to, End: end, Packet: p, Hearers: hearers})
	}
	return end, reached
}

// hearers lists those who could detect a frame that nobody has been told of.
func (l *Layer) hearers() []link.Node {
	hearers := l.channel.hearers[:0]
	for i := range l.channel.groups {
		g := &l.channel.groups[i]
		for strong := g.Strong; strong != 0; strong &= strong - 1 {
			if at := lowest(strong); int64(g.Power[at]) >= l.detect {
				hearers = append(hearers, g.Node[at])
			}
		}
	}
	return hearers
}

func lowest(set uint64) int { return bits.TrailingZeros64(set) & 63 }

// update brings a radio up to this instant.
func (l *Layer) update(n link.Node, r *receiver) {
	if c := &l.channel; c.groups != nil && n != c.frame.from && n != c.to {
		l.tellOne(n)
	}
	l.catchUp(n, r)
}

// tellOne tells one radio of the latest frame, if the frame is strong there and the radio has not been told.
func (l *Layer) tellOne(n link.Node) *signal {
	for i := range l.channel.groups {
		g := &l.channel.groups[i]
		for strong := g.Strong; strong != 0; strong &= strong - 1 {
			if at := lowest(strong); g.Node[at] == n {
				g.Strong &^= 1 << at
				return l.tell(n, time.Duration(g.Travel[at]), int64(g.Power[at]))
			}
		}
	}
	return nil
}

// tellAll tells the remaining radios of the latest frame.
func (l *Layer) tellAll() {
	if l.channel.quiet > l.Now {
		l.deferWeak()
	}
	l.tellGroups()
}

func (l *Layer) tellGroups() {
	c := &l.channel
	for i := range c.groups {
		g := &c.groups[i]
		l.tellStrong(g)
		if c.quiet > l.Now {
			l.tellWeak(g)
		}
	}
	c.groups = nil
}

// tellStrong tells the radios of a group at which the frame is strong.
func (l *Layer) tellStrong(g *propagation.Group) {
	strong := g.Strong
	g.Strong = 0
	if l.channel.frame.end < l.Now {
		strong = l.settle(g, strong)
	}
	for ; strong != 0; strong &= strong - 1 {
		at := lowest(strong)
		n := g.Node[at]
		if l.tell(n, time.Duration(g.Travel[at]), int64(g.Power[at])).end <= l.Now {
			l.catchUp(n, &l.receivers[n]) // so that the next frame finds it free of signals
		}
	}
}

// settle applies the whole effect of the latest frame, which has ended, to some radios of a group: it froze
// their backoffs, was decoded, and set their NAVs. It returns the radios that need a replay instead, because
// the frame may have had errors there, or they have other signals, or they await an answer.
func (l *Layer) settle(g *propagation.Group, radios uint64) (rest uint64) {
	c, receivers := &l.channel, l.receivers
	f := &c.frame
	sure, over := l.formats[f.kind].sure, l.Now-f.end
	for left := radios; left != 0; left &= left - 1 {
		at := lowest(left)
		r, travel, power := &receivers[g.Node[at]], time.Duration(g.Travel[at]), int64(g.Power[at])
		if power < sure || travel > over || len(r.signals) > 0 || r.deadline != 0 {
			rest |= 1 << at
			continue
		}
		if r.slots > 0 {
			l.countDown(r, f.start+travel+detection)
		}
		// Nothing else was on the air, so all that the radio had sensed ended before this began.
		r.active, r.activeUntil = r.active+f.end-f.start, f.end
		r.busyUntil, r.afterError, r.lastPower = max(r.busyUntil, f.end+travel), 0, power
		if r.fullNAV > r.nav {
			r.confirmNAV(f.start + travel + l.formats[f.kind].Lead)
		}
		if f.reserve > 0 {
			l.reserve(r, f, f.end+travel)
		}
	}
	if c.audienceTravel > 0 {
		a := l.stations[f.from].audience
		for done := radios &^ rest; done != 0; done &= done - 1 {
			if at := lowest(done); time.Duration(g.Travel[at]) <= c.audienceTravel {
				a.decoded = append(a.decoded, g.Node[at])
			}
		}
	}
	return rest
}

// tell adds the latest frame to the signals of a radio at which it is strong.
func (l *Layer) tell(n link.Node, travel time.Duration, power int64) *signal {
	c, r := &l.channel, &l.receivers[n]
	f := &c.frame
	r.addActive(f.start, f.end)
	if len(r.signals) > 0 && r.strongUntil <= f.start || r.needsPruning() {
		l.catchUpTo(n, r, f.start)
	}
	s := r.add(f.start+travel, f.end+travel, power)
	s.key, s.from, s.reserve, s.kind, s.role = f.key, f.from, f.reserve, f.kind, bystander
	r.strongUntil = max(r.strongUntil, s.end)
	if travel <= c.audienceTravel && power >= l.detect {
		a := l.stations[f.from].audience
		s.role, a.hearers = shared, append(a.hearers, n)
	}
	return s
}

// tellWeak tells the remaining radios of a group. None can hold the frame, so it is only a power to them.
func (l *Layer) tellWeak(g *propagation.Group) {
	start, end, receivers := l.channel.frame.start, l.channel.frame.end, l.receivers
	for weak := g.Weak; weak != 0; weak &= weak - 1 {
		at := lowest(weak)
		n, travel := g.Node[at], time.Duration(g.Travel[at])
		r := &receivers[n]
		if r.needsPruning() {
			l.catchUpTo(n, r, start)
		}
		if power := int64(g.Power[at]); r.fitsLast(start + travel) {
			r.addLast(start+travel, end+travel, power)
		} else {
			r.add(start+travel, end+travel, power)
		}
	}
}

// endStep returns the step for the end of a unicast at its addressee. It makes the frame's draws as if there
// were no interference, to tell a collision from a frame that was too weak.
func (l *Layer) endStep(n link.Node, heard *signal) link.Step {
	f := &l.formats[heard.kind]
	if heard.power >= f.sure {
		return unicastEnds
	}
	ratio := sinr(heard.power, 0)
	if survives(n, heard, header, f.Header.Hazard(ratio, f.Lead-f.Preamble)) &&
		survives(n, heard, payload, f.Payload.Hazard(ratio, heard.end-heard.start-f.Lead)) {
		return unicastEnds
	}
	return weakUnicastEnds
}
