package results

import (
	"math"
	"slices"

	"manetsweep/analysis/internal/stats"
	"manetsweep/store"
)

// heldValues bounds the values that are in memory at once. Beyond it, the metrics take
// turns, each turn reading only its own columns.
var heldValues = 13 << 20

// A Comparison has each metric's differences from a baseline.
type Comparison struct {
	*Study
	*Pairing
	Progress
	Metrics     []store.Column
	Matched     []int          // for each pair, the replications that both its points have
	Differences [][]Difference // by metric, then pair
}

// A Difference is a sample of a point's values less the baseline's, over the replications in which
// both have a value.
type Difference struct {
	stats.Sample
	PHolm   float64 // corrected for all the pairs of one metric
	baseSum float64
}

// BaseMean is the baseline's mean over the same replications.
func (d Difference) BaseMean() float64 { return d.baseSum / float64(d.N()) }

// Change is the mean difference as a share of the baseline's mean.
func (d Difference) Change() float64 { return d.Mean() / math.Abs(d.BaseMean()) }

// Compare takes the differences within each pair.
func (s *Study) Compare(pairing *Pairing, metrics []store.Column) (*Comparison, error) {
	planned, err := s.planned()
	if err != nil {
		return nil, err
	}
	c := &Comparison{Study: s, Pairing: pairing, Metrics: metrics, Matched: make([]int, len(pairing.Pairs))}
	c.Progress = Progress{Runs: make([]int, len(planned)), Planned: planned}
	held := make([]heldRuns, len(s.Levels))
	for turn := range slices.Chunk(columnNames(metrics), max(1, heldValues/Sum(planned))) {
		if err := c.hold(held, turn); err != nil {
			return nil, err
		}
		c.subtract(held, len(turn))
	}
	for _, differences := range c.Differences {
		p := make([]float64, len(differences))
		for i, difference := range differences {
			p[i] = difference.P()
		}
		for i, corrected := range stats.Holm(p) {
			differences[i].PHolm = corrected
		}
	}
	return c, s.requireRuns(c.Runs)
}

// AsStudy returns a study whose points are the pairs, for figures of the differences. It cannot read rows.
func (c *Comparison) AsStudy() *Study {
	return &Study{Stored: c.Stored, Axes: slices.Clone(c.Axes), Levels: c.Places}
}

// Samples returns a metric's differences, by pair.
func (c *Comparison) Samples(metric int) (samples []stats.Sample) {
	for _, difference := range c.Differences[metric] {
		samples = append(samples, difference.Sample)
	}
	return samples
}

// heldRuns are the rows of one point.
type heldRuns struct {
	replications []int32   // in order
	values       []float64 // by run, then metric
}

// hold reads some metrics into the memory of the turn before.
func (c *Comparison) hold(held []heldRuns, metrics []string) error {
	clear(c.Runs)
	columns, from := c.sources(c.protocol, metrics)
	return c.scanRuns(columns, func(point, replication int, values []float64) {
		runs := &held[point]
		if c.Runs[point] == 0 {
			runs.replications = slices.Grow(runs.replications[:0], c.Planned[point])
			runs.values = slices.Grow(runs.values[:0], c.Planned[point]*len(metrics))
		}
		c.Runs[point]++
		runs.replications = append(runs.replications, int32(replication))
		for _, column := range from[c.Levels[point][Protocol]] {
			runs.values = append(runs.values, values[column])
		}
	})
}

// subtract adds the differences in the metrics that are held.
func (c *Comparison) subtract(held []heldRuns, metrics int) {
	first := len(c.Differences)
	for range metrics {
		c.Differences = append(c.Differences, make([]Difference, len(c.Pairs)))
	}
	clear(c.Matched)
	for i, pair := range c.Pairs {
		own, base := held[pair.Point], held[pair.Base]
		for run, replication := range own.replications {
			baseRun, found := slices.BinarySearch(base.replications, replication)
			if !found {
				continue
			}
			c.Matched[i]++
			for metric := range metrics {
				c.Differences[first+metric][i].add(own.values[run*metrics+metric], base.values[baseRun*metrics+metric])
			}
		}
	}
}

func (d *Difference) add(value, base float64) {
	if !math.IsNaN(value - base) {
		d.Add(value - base)
		d.baseSum += base
	}
}
