package results

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestADistributionIsSmallAndExactAtItsBins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, draw := range map[string]func() float64{
		"long tail": func() float64 { return math.Exp(2*random.NormFloat64() - 4) },
		"narrow":    func() float64 { return 0.99 + random.Float64()/100 },
		"signed":    random.NormFloat64,
		"whole":     func() float64 { return float64(random.IntN(200)) },
	} {
		var d Distribution
		values := make([]float64, 50_000)
		for i := range values {
			values[i] = draw()
			d.Add(values[i])
		}
		d.Add(math.NaN())
		slices.Sort(values)
		bins, below := d.Bins(), 0
		if len(bins) > mostBins || d.Values != len(values) || d.Nulls != 1 {
			t.Errorf("%s: %d values and %d nulls in %d bins", name, d.Values, d.Nulls, len(bins))
		}
		for _, bin := range bins {
			if bin.Low != values[below] || bin.High != values[below+bin.Count-1] || bin.Count > len(values)/50 {
				t.Fatalf("%s: the bin %+v follows %d values", name, bin, below)
			}
			below += bin.Count
		}
	}
}
