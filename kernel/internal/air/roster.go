package air

import (
	"slices"
	"time"
)

// An Entry is a time at which a node comes on the air.
type Entry struct {
	At   time.Duration
	Node int32
}

// The roster gives lanes only to the nodes that are on the air at some time in the epoch, so that the
// others cost nothing. In a network of a few blocks, every node keeps its lane.
type roster struct {
	transient bool
	entries   []Entry // from this epoch on
	nobody    *radio  // stands for each node that has no lane; it is off, and has heard nothing
}

func newRoster(transient bool) roster {
	return roster{transient: transient, nobody: new(block).radio(0)}
}

func (c *Channel) resetRoster(entries []Entry) {
	l := &c.layout
	c.roster.entries, l.order = entries, l.order[:0]
	c.roster.nobody.reset(-1)
	for node := range int32(len(c.radios)) {
		c.radios[node] = c.roster.nobody
		if !c.roster.transient || !l.sorted() {
			c.seat(node)
		}
	}
	c.seatEntrants()
	c.fitLanes()
	l.emptyRest()
}

// renewRoster takes the lanes of the radios that are off and long silent, and gives some to the
// nodes that will enter in the epoch that begins.
func (c *Channel) renewRoster() {
	l := &c.layout
	if !c.roster.transient || !l.sorted() {
		return
	}
	before := len(l.order)
	for i, node := range slices.Backward(l.order) {
		if r := c.radios[node]; r.off() && r.lastEnd() == longAgo {
			c.unseat(i)
		}
	}
	stayed := len(l.order)
	c.seatEntrants()
	if stayed != before || stayed != len(l.order) {
		c.fitLanes()
	}
}

// seatEntrants takes an entry at the turn of two epochs to be in both.
func (c *Channel) seatEntrants() {
	r := &c.roster
	for len(r.entries) > 0 && r.entries[0].At < c.base {
		r.entries = r.entries[1:]
	}
	for _, entry := range r.entries {
		if entry.At > c.base+Epoch {
			return
		}
		if c.radios[entry.Node] == r.nobody {
			c.seat(entry.Node)
		}
	}
}

// seat gives a node a fresh radio, in the first free lane.
func (c *Channel) seat(node int32) {
	l := &c.layout
	r := l.lane(len(l.order))
	r.reset(node)
	if c.roster.transient {
		r.x = nowhere
	}
	c.radios[node], l.order = r, append(l.order, node)
}

// unseat frees a lane, and moves the last radio into it.
func (c *Channel) unseat(i int) {
	l := &c.layout
	node, last := l.order[i], l.order[len(l.order)-1]
	copyLane(&l.blocks[i/lanes], i%lanes, c.radios[last])
	c.radios[last], l.order[i] = l.lane(i), last
	c.radios[node], l.order = c.roster.nobody, l.order[:len(l.order)-1]
}

func (c *Channel) fitLanes() {
	c.layout.resize()
	c.resize(len(c.layout.all))
}

// Enter puts a node on the air, at one of the entries given to [Channel.Reset]. While it was off it
// needed no [Channel.Turn].
func (c *Channel) Enter(node int32, now time.Duration) {
	r := c.radios[node]
	c.motion.leg[node], r.x = int32(LegAt(c.motion.tracks[node], now)), 0
	c.anchor(r)
}
