package propagation

// AtLeast returns the lanes in which the powers of some frames, plus a multiple of one more frame's, come to a
// level or more. Every path adds in that order, so leaving out a frame never raises a sum.
func (m *Medium) AtLeast(level float32, frames []*Arrivals, factor float32, last *Arrivals) uint64 {
	return atLeast(m.path, frames, last, factor, level)
}

func atLeastPortable(frames []*Arrivals, last *Arrivals, factor, level float32) (lanes uint64) {
	for lane := range GroupSize {
		var sum float32
		for _, frame := range frames {
			sum += frame.Power[lane]
		}
		if sum+float32(factor*last.Power[lane]) >= level {
			lanes |= 1 << lane
		}
	}
	return lanes
}
