package geometry

import (
	"slices"
	"time"
)

// SetRanges gives each node the range of its class. None may be longer than the field's.
func (f *Field) SetRanges(classOf []uint8, metres []float64) {
	f.ranges2 = f.ranges2[:0]
	for _, class := range classOf {
		f.ranges2 = append(f.ranges2, Range2(metres[class]))
	}
}

// reaches reports whether a node's frames carry over a squared distance. They do not if that is NaN.
func (f *Field) reaches(node int32, distance2 float32) bool {
	if f.ranges2 == nil {
		return distance2 <= f.range2
	}
	return distance2 <= f.ranges2[node]
}

// InRange reports whether two nodes are on, and each reaches the other. A link needs both, since a
// unicast must be acknowledged.
func (f *Field) InRange(a, b int32, now time.Duration) bool {
	from, to, seconds := f.lanes[a], f.lanes[b], f.seconds(now)
	x, y := from.Position(seconds)
	distance2 := to.Distance2(x, y, seconds)
	if f.deep {
		distance2 += to.Rise2(from.Height(seconds), seconds)
	}
	return f.reaches(a, distance2) && f.reaches(b, distance2)
}

// Neighbours lists, in no set order, a node and all that are [Field.InRange] of it, or nobody if it is off.
// The list is valid until the next call.
func (f *Field) Neighbours(node int32, now time.Duration) []int32 {
	lane, seconds := f.lanes[node], f.seconds(now)
	if lane.off() {
		return nil
	}
	x, y := lane.Position(seconds)
	var count int
	if f.deep {
		count = f.path.nearbyDeep(f.Near(lane), x, y, lane.Height(seconds), seconds, f.range2, f.found)
	} else {
		count = f.path.nearby(f.Near(lane), x, y, seconds, f.range2, f.found)
	}
	if f.ranges2 != nil {
		return slices.DeleteFunc(f.found[:count], func(other int32) bool { return !f.InRange(node, other, now) })
	}
	return f.found[:count]
}

// nearbyPortable writes to nodes those within a squared distance of a point, as seen from above.
func nearbyPortable(blocks []*Block, x, y, seconds, limit2 float32, nodes []int32) (count int) {
	for _, b := range blocks {
		for i := range Lanes {
			nodes[count] = b.Node[i]
			if b.Lane(i).Distance2(x, y, seconds) <= limit2 {
				count++
			}
		}
	}
	return count
}

// nearbyDeepPortable is nearbyPortable in three dimensions.
func nearbyDeepPortable(blocks []*Block, x, y, z, seconds, limit2 float32, nodes []int32) (count int) {
	for _, b := range blocks {
		for i := range Lanes {
			nodes[count] = b.Node[i]
			lane := b.Lane(i)
			if flat2 := lane.Distance2(x, y, seconds); flat2 <= limit2 && flat2+lane.Rise2(z, seconds) <= limit2 {
				count++
			}
		}
	}
	return count
}
