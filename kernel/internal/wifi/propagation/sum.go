package propagation

// AtLeast returns the lanes in which the powers of some frames come to a level or more: first without, and then
// with a multiple of one more frame's.
func (m *Medium) AtLeast(level float32, frames []*Arrivals, factor float32, last *Arrivals) (without, with uint64) {
	return atLeast(m.path, frames, last, factor, level)
}

func atLeastPortable(frames []*Arrivals, last *Arrivals, factor, level float32) (without, with uint64) {
	var sums [GroupSize]float32
	for _, frame := range frames {
		for lane := range sums {
			sums[lane] += frame.Power[lane]
		}
	}
	for lane, sum := range sums {
		if sum >= level {
			without |= 1 << lane
		}
		if sum+float32(factor*last.Power[lane]) >= level {
			with |= 1 << lane
		}
	}
	return without, with
}
