package results

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// mostBins bounds the memory of a distribution, however many values it has.
const mostBins = 1024

// A Distribution counts values in bins. At first each distinct value has a bin of its own. Whenever there
// are too many, neighbours are merged by ignoring one more of a number's last bits. So bins are equally
// wide relative to their values, which suits both a linear and a logarithmic scale.
type Distribution struct {
	Values, Nulls int

	bins    map[uint64]Bin
	ignored int // bits
}

// A Bin has some values, which lie from Low to High.
type Bin struct {
	Low, High float64
	Count     int
}

// Add counts a value, or a null for NaN.
func (d *Distribution) Add(value float64) {
	if math.IsNaN(value) {
		d.Nulls++
		return
	}
	if d.bins == nil {
		d.bins = map[uint64]Bin{}
	}
	d.Values++
	d.merge(Bin{value, value, 1})
	for len(d.bins) > mostBins {
		narrow := d.bins
		d.bins, d.ignored = map[uint64]Bin{}, d.ignored+1
		for _, bin := range narrow {
			d.merge(bin)
		}
	}
}

func (d *Distribution) merge(bin Bin) {
	key := math.Float64bits(bin.Low) >> d.ignored
	if other, found := d.bins[key]; found {
		bin = Bin{min(bin.Low, other.Low), max(bin.High, other.High), bin.Count + other.Count}
	}
	d.bins[key] = bin
}

// Bins returns the bins in order.
func (d *Distribution) Bins() []Bin {
	return slices.SortedFunc(maps.Values(d.bins), func(a, b Bin) int { return cmp.Compare(a.Low, b.Low) })
}

// Distributions returns, for each wanted point, that of a metric over the rows that its runs have in a table.
func (s *Study) Distributions(table, metric string, wanted map[int]bool) (map[int]*Distribution, error) {
	byPoint := map[int]*Distribution{}
	for point := range wanted {
		byPoint[point] = new(Distribution)
	}
	return byPoint, s.scan(table, []string{metric}, func(point, _ int, values []float64) {
		if d := byPoint[point]; d != nil {
			d.Add(values[0])
		}
	})
}
