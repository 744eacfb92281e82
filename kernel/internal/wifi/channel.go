package wifi

import (
	"math/bits"
	"time"

	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/wifi/propagation"
)

// channel holds the latest frame, for the radios that have not been told of it.
//
// A frame that begins on a quiet channel is told to nobody but its addressee at first. If it ends alone, as
// most do, it has done nothing where it is weak, and elsewhere is settled without becoming a signal.
type channel struct {
	quiet time.Duration // when every frame so far has ended everywhere

	frame signal // as at its sender
	to    link.Node
	alone bool // it began on a quiet channel
	// Those who can decode it within this time of its end join its audience.
	sharedWithin time.Duration
	// A radio's bits are cleared as it is told. The list is nil once all are.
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
	c.groups = l.medium.Spread(n, now, f.key, l.formats[kind].floor, float32(l.notable))
	for i := range c.groups {
		c.quiet = max(c.quiet, end+time.Duration(c.groups[i].Longest))
	}
	if !alone {
		l.spare()
	}
	var hearers []link.Node
	if end >= l.WatchFrom {
		hearers = l.hearers()
	}

	c.to, c.sharedWithin = to, 0
	if to != link.Broadcast {
		if heard := l.tellOne(to); heard != nil && heard.power >= l.detect {
			heard.role, reached = addressed, heard.end
			l.Schedule(reached, l.prospect(to, heard), to)
		}
	}
	if to == link.Broadcast {
		l.gather(n, p, never)
	} else if kind == link.DataFrame && p.Overhear { // for as long as its sender is sure to have the packet
		l.gather(n, p, l.sifs+l.formats[link.ACKFrame].Lead)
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

// tellOne tells a radio of the latest frame, if that is still to do and the frame is strong there.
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
		l.spare()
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

// settle does at once all that a frame has done to some radios, if it is over and was alone. It returns
// those for which there is more to it: a draw, another signal or a time-out.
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
	if c.sharedWithin > 0 {
		a := l.stations[f.from].audience
		for done := radios &^ rest; done != 0; done &= done - 1 {
			if at := lowest(done); time.Duration(g.Travel[at]) <= c.sharedWithin {
				a.given = append(a.given, g.Node[at])
			}
		}
	}
	return rest
}

// tell adds the latest frame to the signals of a radio at which it is strong.
func (l *Layer) tell(n link.Node, travel time.Duration, power int64) *signal {
	c, r := &l.channel, &l.receivers[n]
	f := &c.frame
	r.cover(f.start, f.end)
	if len(r.signals) > 0 && r.strongUntil <= f.start || r.crowded() {
		l.catchUpTo(n, r, f.start)
	}
	s := r.add(f.start+travel, f.end+travel, power)
	s.key, s.from, s.reserve, s.kind, s.role = f.key, f.from, f.reserve, f.kind, foreign
	r.strongUntil = max(r.strongUntil, s.end)
	if travel <= c.sharedWithin && power >= l.detect {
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
		if r.crowded() {
			l.catchUpTo(n, r, start)
		}
		if power := int64(g.Power[at]); r.fitsLast(start + travel) {
			r.addLast(start+travel, end+travel, power)
		} else {
			r.add(start+travel, end+travel, power)
		}
	}
}

// prospect returns the step for the end of a unicast at its addressee.
func (l *Layer) prospect(n link.Node, heard *signal) link.Step {
	f := &l.formats[heard.kind]
	if heard.power >= f.sure {
		return reachSound
	}
	ratio := sinr(heard.power, 0)
	if survives(n, heard, header, f.Header.Hazard(ratio, f.Lead-f.Preamble)) &&
		survives(n, heard, payload, f.Payload.Hazard(ratio, heard.end-heard.start-f.Lead)) {
		return reachSound
	}
	return reachUnsound
}
