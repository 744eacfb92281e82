package wifi

import (
	"math/bits"
	"time"

	"manetsweep/kernel/internal/link"
)

// transmit puts a frame of node n on the air. It returns when it ends there, and at its addressee if that
// could detect it. Others who decode it must leave the medium free for reserve.
func (l *Layer) transmit(n, to link.Node, kind link.FrameKind, length, reserve time.Duration, p *link.Packet) (end, reached time.Duration) {
	end = l.Now + length
	if l.logs.epoch != l.EpochStart {
		l.renewLogs()
	}
	l.startSending(n, end)
	l.Tally.Frames++

	frame := signal{start: l.Now, end: end, key: uint32(l.stations[n].keys.Uint64()), from: n, reserve: int32(reserve), kind: kind}
	rows := l.record(&frame)
	if to == link.Broadcast {
		l.openAudience(n, p, rows, never)
	} else {
		reached = l.awaitEnd(to, rows)
		if kind == link.DataFrame && p.Overhear { // for as long as its sender is sure to have the packet
			l.openAudience(n, p, rows, l.sifs+l.formats[link.ACKFrame].Lead)
		}
	}
	if end >= l.WatchFrom {
		l.Host.Watch(link.Frame{Kind: kind, Sender: n, Addressee: to, End: end, Packet: p, Hearers: l.listHearers(rows)})
	}
	return end, reached
}

// detectable returns the lanes in which a frame is strong enough to be detected.
func (l *Layer) detectable(w *row) uint64 {
	if l.detect == l.significant {
		return w.Strong
	}
	_, lanes := l.medium.AtLeast(float32(l.detect), nil, 1, &w.Arrivals)
	return lanes
}

// listHearers lists those who could detect a frame.
func (l *Layer) listHearers(rows []*row) []link.Node {
	hearers := l.hearers[:0]
	for _, w := range rows {
		for lanes := l.detectable(w); lanes != 0; lanes &= lanes - 1 {
			hearers = append(hearers, w.log.nodes[lowest(lanes)])
		}
	}
	return hearers
}

// lowest returns the first lane of a set that is not empty.
func lowest(set uint64) uint8 { return uint8(bits.TrailingZeros64(set) & 63) }

// awaitEnd schedules the end of a unicast at its addressee, and returns that time. It returns 0 if the
// addressee cannot detect the frame.
func (l *Layer) awaitEnd(to link.Node, rows []*row) time.Duration {
	r := &l.receivers[to]
	for _, w := range rows {
		if w.log != r.log || w.power(r.lane) < l.detect {
			continue
		}
		heard := w.frame
		heard.start, heard.end = w.times(r.lane)
		heard.power, w.addressee = w.power(r.lane), r.bit()
		l.Schedule(heard.end, l.endStep(to, &heard), to)
		return heard.end
	}
	return 0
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
