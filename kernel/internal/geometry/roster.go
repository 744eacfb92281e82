package geometry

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
	nobody    *Lane   // stands for each node that has no lane; it is off
}

func newRoster(transient bool) roster {
	return roster{transient: transient, nobody: new(Block).Lane(0)}
}

func (f *Field) resetRoster(entries []Entry) {
	l := &f.layout
	f.roster.entries, l.order = entries, l.order[:0]
	f.clear(f.roster.nobody, -1)
	for node := range int32(len(f.lanes)) {
		f.lanes[node] = f.roster.nobody
		if !f.roster.transient || !l.sorted() {
			f.seat(node)
		}
	}
	f.seatEntrants()
	l.resize()
	f.emptyRest()
}

// renewRoster takes the lanes of the nodes that are off and whose radios are silent, and gives some to the
// nodes that will enter in the epoch that begins.
func (f *Field) renewRoster() {
	l := &f.layout
	if !f.roster.transient || !l.sorted() {
		return
	}
	before := len(l.order)
	for i, node := range slices.Backward(l.order) {
		if lane := f.lanes[node]; lane.off() && f.radios.Silent(lane) {
			f.unseat(i)
		}
	}
	stayed := len(l.order)
	f.seatEntrants()
	if stayed != before || stayed != len(l.order) {
		l.resize()
	}
}

// seatEntrants gives lanes to the nodes that enter in this epoch. An entry at the turn of two epochs is in both.
func (f *Field) seatEntrants() {
	r := &f.roster
	for len(r.entries) > 0 && r.entries[0].At < f.base {
		r.entries = r.entries[1:]
	}
	for _, entry := range r.entries {
		if entry.At > f.base+Epoch {
			return
		}
		if f.lanes[entry.Node] == r.nobody {
			f.seat(entry.Node)
		}
	}
}

// seat gives a node the first free lane.
func (f *Field) seat(node int32) {
	l := &f.layout
	lane := l.lane(len(l.order))
	f.clear(lane, node)
	if f.roster.transient {
		lane.x = nowhere
	}
	f.lanes[node], l.order = lane, append(l.order, node)
}

// unseat frees a lane, and moves the last node into it.
func (f *Field) unseat(i int) {
	l := &f.layout
	node, last := l.order[i], l.order[len(l.order)-1]
	l.lane(i).copyFrom(f.lanes[last])
	f.lanes[last], l.order[i] = l.lane(i), last
	f.lanes[node], l.order = f.roster.nobody, l.order[:len(l.order)-1]
}

// clear gives a lane to a node, or empties it if the node is -1.
func (f *Field) clear(lane *Lane, node int32) {
	lane.x, lane.y, lane.z, lane.vx, lane.vy, lane.vz = 0, 0, 0, 0, 0, 0
	lane.Node, lane.nearEnd = node, 0
	if node < 0 {
		lane.x = nowhere
	}
	f.radios.Clear(lane)
}

// Seated lists the nodes that have a lane in this epoch.
func (f *Field) Seated() []int32 { return f.layout.order }

// SwitchOff takes a node out of everyone's range, for good or until it enters again.
func (f *Field) SwitchOff(node int32) { f.lanes[node].x = nowhere }

// Enter puts a node on the air, at one of the entries given to [Field.Reset]. While it was off it
// needed no [Field.Turn].
func (f *Field) Enter(node int32, now time.Duration) {
	lane := f.lanes[node]
	f.motion.leg[node], lane.x = int32(LegAt(f.motion.tracks[node], now)), 0
	f.anchor(lane)
}
