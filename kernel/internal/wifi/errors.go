package wifi

import (
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/wifi/phy"
	"manetsweep/portable"
)

// hazard returns minus the logarithm of the chance that a part of the held frame has no error. The part is cut
// into chunks wherever another frame starts or ends. Each chunk has one SINR, and the chunks' hazards add up.
func (r *receiver) hazard(held *signal, coding *phy.Coding, from, to time.Duration) (hazard float64) {
	if sinr(held.power, r.sum-held.power) >= coding.Certain { // even against all at once
		return 0
	}
	for from < to {
		sum, next := int64(0), to
		for i := range r.signals {
			if s := &r.signals[i]; s.start > from {
				next = min(next, s.start)
			} else if s.end > from {
				sum, next = sum+s.power, min(next, s.end)
			}
		}
		hazard += coding.Hazard(sinr(held.power, sum-held.power), next-from)
		from = next
	}
	return hazard
}

// A part of a frame has a draw of its own.
type part uint64

const (
	header part = iota
	payload
)

// survives draws whether a part of a frame comes through. The draw is a hash of the frame, the node and the part.
// So it does not matter when it is made, or whether other draws are left out.
func survives(n link.Node, s *signal, p part, hazard float64) bool {
	if hazard == 0 {
		return true
	}
	draw := float64(float64(random.Mix(uint64(s.key)<<32|uint64(n)<<1|uint64(p))>>11+1) * 0x1p-53)
	return exceeds(draw, hazard)
}

// exceeds reports whether minus the logarithm of a draw is greater than a hazard. It lies between 1 - draw and
// (1 - draw) / draw, which mostly settles the question.
func exceeds(draw, hazard float64) bool {
	const margin = 1.001 // for rounding
	least := 1 - draw
	switch {
	case least > hazard*margin:
		return true
	case least*margin < hazard*draw:
		return false
	}
	return -portable.Log(draw) > hazard
}
