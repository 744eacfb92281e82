package propagation

import "math/bits"

// An Occupancy says for how long frames have occupied each radio of a group, and up to when. Times are in
// nanoseconds from any one instant.
type Occupancy struct {
	Total, Until [GroupSize]int32
}

// Add adds a frame to one lane, but for its overlap with earlier ones. It returns what it added.
func (o *Occupancy) Add(lane uint8, start, end int32) int32 {
	added := max(end-max(o.Until[lane], start), 0)
	o.Total[lane], o.Until[lane] = o.Total[lane]+added, max(o.Until[lane], end)
	return added
}

// Occupy adds the frame that has begun to the lanes in which it is strong. Its start must not be negative.
func (m *Medium) Occupy(o *Occupancy, a *Arrivals, start, end int32) {
	occupy(m.path, o, a, m.frame.strong, start, end)
}

func occupyPortable(o *Occupancy, a *Arrivals, start, end int32) {
	for lanes := a.Strong; lanes != 0; lanes &= lanes - 1 {
		o.Add(uint8(bits.TrailingZeros64(lanes)), start, end)
	}
}
