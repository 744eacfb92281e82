package histogram

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestPercentilesAreWithinTheStatedError(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	var h Histogram
	for range 200 {
		h.Reset()
		if got := h.Percentile(50); !math.IsNaN(got) {
			t.Fatalf("the median of nothing is %g", got)
		}
		values := make([]time.Duration, 1+rng.IntN(500))
		for i := range values {
			values[i] = time.Duration(rng.Int64N(1 << rng.IntN(51)))
			h.Add(values[i])
		}
		slices.Sort(values)
		for _, percent := range []int{1, 50, 95, 99, 100} {
			want := values[int(math.Ceil(float64(percent*len(values))/100))-1].Seconds()
			if got := h.Percentile(int64(percent)); math.Abs(got-want) > 0.004*want {
				t.Fatalf("percentile %d is %g, want %g", percent, got, want)
			}
		}
	}
}
