package wifi

import (
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/wifi/propagation"
)

// The backlog holds the weak frames that radios have not been told of.
//
// In a large network, most frames that reach a radio are far too weak to be sensed, even all together. Such
// frames change nothing, so the radio is not told, and is said to be behind. We only keep their powers, as a
// row for each frame and block, which a vector loop can add up. If a new frame raises the sum at a radio to a
// significant level, the radio is told of all the frames on the air there.
type backlog struct {
	blocks []blockBacklog // by block of the field
	// Nodes may change lanes between epochs, which voids the rows. So until the frames of the last epoch have
	// ended, no sum is known, and every radio is told.
	epoch, unknownUntil time.Duration
}

// A blockBacklog is the backlog of one block of radios.
type blockBacklog struct {
	rows   []propagation.Row // the frames that may be on the air there
	behind uint64            // the lanes that have not been told of the latest frame that reached them
	nodes  [geometry.Lanes]link.Node
}

func (b *backlog) reset() {
	b.epoch, b.unknownUntil = 0, 0
	for i := range b.blocks {
		b.blocks[i].rows = b.blocks[i].rows[:0]
	}
}

// deferWeak puts the latest frame in the backlog, and takes out of its groups the radios that need not be told.
func (l *Layer) deferWeak() {
	c, b := &l.channel, &l.backlog
	const rounding = 0.999 // of a sum in single precision
	f, level := &c.frame, float32(l.significant)*rounding
	if f.start < b.unknownUntil {
		level = 0
	}
	past := f.start
	if !c.alone { // a held frame closes the windows of those that come in its last moments
		past -= detection
	}
	for i := range c.groups {
		g := &c.groups[i]
		for part, block := range g.Blocks {
			first := part * geometry.Lanes
			heard := g.Heard >> first & (1<<geometry.Lanes - 1)
			if heard == 0 {
				continue
			}
			p := &b.blocks[block]
			p.expire(past)
			if len(p.rows) == 0 {
				p.behind, p.nodes = 0, [geometry.Lanes]link.Node(g.Node[first:])
			}
			p.rows = g.AppendRow(p.rows, part, f.start, f.end)
			loud := heard & l.medium.Loud(p.rows, level)
			for late := loud & p.behind; late != 0; late &= late - 1 {
				l.tellLate(p.nodes[lowest(late)%geometry.Lanes], lowest(late), p.rows[:len(p.rows)-1])
			}
			p.behind = (p.behind | heard) &^ loud
			g.Weak &^= (heard &^ loud) << first
		}
	}
}

// expire drops the rows of the frames that are over at some time.
func (p *blockBacklog) expire(now time.Duration) {
	for i := len(p.rows) - 1; i >= 0; i-- {
		if last := len(p.rows) - 1; p.rows[i].Over <= now {
			if i < last {
				p.rows[i] = p.rows[last]
			}
			p.rows = p.rows[:last]
		}
	}
}

// tellLate gives a radio that is behind all the frames on the air there. Their sum is not significant,
// so the radio holds none of them, and its old signals can simply be replaced.
func (l *Layer) tellLate(n link.Node, lane int, rows []propagation.Row) {
	r := &l.receivers[n]
	l.catchUp(n, r)
	r.dropSignals()
	for i := range rows {
		if row := &rows[i]; row.Heard>>lane&1 != 0 && row.Start >= r.offAt {
			travel := time.Duration(row.Travel[lane%geometry.Lanes])
			r.add(row.Start+travel, row.End+travel, int64(row.Power[lane%geometry.Lanes]))
		}
	}
}

// renewBacklog empties the backlog if an epoch has begun.
func (l *Layer) renewBacklog() {
	b := &l.backlog
	if b.epoch == l.EpochStart {
		return
	}
	b.epoch, b.unknownUntil = l.EpochStart, l.channel.quiet+detection
	for i := range b.blocks {
		p := &b.blocks[i]
		p.expire(l.Now)
		for late := p.behind; late != 0 && len(p.rows) > 0; late &= late - 1 {
			l.tellLate(p.nodes[lowest(late)], lowest(late), p.rows)
		}
		p.rows = p.rows[:0]
	}
}
