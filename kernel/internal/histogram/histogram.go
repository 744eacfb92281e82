// Package histogram finds percentiles of durations, to within 0.4%, in constant memory.
package histogram

import (
	"math"
	"math/bits"
	"time"
)

const precision = 7 // a doubling is cut into 2^7 buckets

// A Histogram counts durations that are not negative. Its zero value is empty.
type Histogram struct {
	total       int64
	least, most time.Duration
	counts      [(64 - precision) << precision]int64
}

func bucket(d time.Duration) int {
	shift := max(bits.Len64(uint64(d))-precision-1, 0)
	return shift<<precision + int(d>>shift)
}

func middle(bucket int) time.Duration {
	shift := max(bucket>>precision-1, 0)
	return time.Duration(bucket-shift<<precision)<<shift + 1<<shift/2
}

// Reset empties the histogram.
func (h *Histogram) Reset() {
	clear(h.counts[bucket(h.least) : bucket(h.most)+1])
	h.total, h.least, h.most = 0, 0, 0
}

// Add counts one duration.
func (h *Histogram) Add(d time.Duration) {
	h.total++
	if h.total == 1 {
		h.least = d
	}
	h.least, h.most = min(h.least, d), max(h.most, d)
	h.counts[bucket(d)]++
}

// Percentile returns, in seconds, the least duration that at least percent of all do not exceed.
// It is NaN if there are none.
func (h *Histogram) Percentile(percent int64) float64 {
	if h.total == 0 {
		return math.NaN()
	}
	b := bucket(h.least)
	for rank := (percent*h.total + 99) / 100; rank > h.counts[b]; b++ {
		rank -= h.counts[b]
	}
	return min(max(middle(b), h.least), h.most).Seconds()
}
