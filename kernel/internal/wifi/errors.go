package wifi

import (
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/wifi/phy"
	"manetsweep/portable"
)

// hazard adds up the chunks of a part of the held frame, which is cut wherever another starts or ends.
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

// survives draws against a hazard. The draw depends on no other, so one that cannot fail is not made.
func survives(n link.Node, s *signal, p part, hazard float64) bool {
	if hazard == 0 {
		return true
	}
	draw := random.Mix(uint64(s.key)<<32|uint64(n)<<1|uint64(p))>>11 + 1
	return -portable.Log(float64(draw)*0x1p-53) > hazard
}
