package results

import (
	"math"
	"slices"

	"manetsweep/analysis/internal/stats"
	"manetsweep/store"
)

// heldValues bounds the baseline's values that are in memory at once. Beyond it, the metrics take
// turns, each turn reading only its own columns.
var heldValues = 8 << 20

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
	c := &Comparison{Study: s, Pairing: pairing, Metrics: metrics}
	isBase := make([]bool, len(s.Levels))
	var bases int
	for _, pair := range c.Pairs {
		if !isBase[pair.Base] {
			isBase[pair.Base] = true
			bases++
		}
	}
	for turn := range slices.Chunk(columnNames(metrics), max(1, heldValues/(bases*s.Stored.Replications))) {
		held, err := c.hold(isBase, turn)
		if err == nil {
			err = c.subtract(held, turn)
		}
		if err != nil {
			return nil, err
		}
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
	var err error
	c.Progress, err = s.progress(c.Runs)
	return c, err
}

// heldRuns are the rows of one point of the baseline.
type heldRuns struct {
	stored []bool    // by replication
	values []float64 // by replication, then metric
}

func (c *Comparison) hold(isBase []bool, metrics []string) ([]heldRuns, error) {
	held := make([]heldRuns, len(c.Levels))
	c.Runs = make([]int, len(c.Levels))
	err := c.scan(runsTable, metrics, func(point, replication int, values []float64) {
		c.Runs[point]++
		if !isBase[point] {
			return
		}
		runs := &held[point]
		if runs.stored == nil {
			runs.stored = make([]bool, c.Stored.Replications)
			runs.values = make([]float64, c.Stored.Replications*len(metrics))
		}
		runs.stored[replication] = true
		copy(runs.values[replication*len(metrics):], values)
	})
	return held, err
}

func (c *Comparison) subtract(held []heldRuns, metrics []string) error {
	pairsOf := make([][]int, len(c.Levels))
	for i, pair := range c.Pairs {
		pairsOf[pair.Point] = append(pairsOf[pair.Point], i)
	}
	first := len(c.Differences)
	for range metrics {
		c.Differences = append(c.Differences, make([]Difference, len(c.Pairs)))
	}
	c.Matched = make([]int, len(c.Pairs))
	return c.scan(runsTable, metrics, func(point, replication int, values []float64) {
		for _, pair := range pairsOf[point] {
			base := &held[c.Pairs[pair].Base]
			if base.stored == nil || !base.stored[replication] {
				continue
			}
			c.Matched[pair]++
			for metric, value := range values {
				if baseValue := base.values[replication*len(values)+metric]; !math.IsNaN(value - baseValue) {
					difference := &c.Differences[first+metric][pair]
					difference.Add(value - baseValue)
					difference.baseSum += baseValue
				}
			}
		}
	})
}
