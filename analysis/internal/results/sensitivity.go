package results

import (
	"math"
	"slices"

	"manetsweep/analysis/internal/stats"
)

// A Sensitivity says how a metric's difference from the baseline behaves over the drawn settings. Each
// setting counts once, with its mean difference.
type Sensitivity struct {
	Place         []int // on the listed axes; Absent on the others
	Settings      int   // those that have a difference
	Higher, Lower int   // than the baseline
	Keys          []Dependence
}

// A Dependence is the partial rank correlation of the difference with a drawn key.
type Dependence struct {
	Axis int
	stats.Correlation
}

// Listed keeps those of some axes whose values the grid lists.
func (s *Study) Listed(axes []int) []int {
	return slices.DeleteFunc(slices.Clone(axes), func(axis int) bool { return !s.Axes[axis].Listed() })
}

// Sensitivities has one entry for each combination of the listed axes, in reading order.
func (c *Comparison) Sensitivities(metric int) (found []Sensitivity) {
	listed := c.Listed(c.ReadingOrder())
	for order := Sorted(c.Places, listed); len(order) > 0; {
		key, end := Key(c.Places[order[0]], listed), 1
		for end < len(order) && Key(c.Places[order[end]], listed) == key {
			end++
		}
		found, order = append(found, c.sensitivity(metric, order[:end], listed)), order[end:]
	}
	return found
}

func (c *Comparison) sensitivity(metric int, pairs, listed []int) Sensitivity {
	s := Sensitivity{Place: slices.Repeat([]int{Absent}, len(c.Axes))}
	for _, axis := range listed {
		s.Place[axis] = c.Places[pairs[0]][axis]
	}
	var differences []float64
	var places [][]int
	for _, pair := range pairs {
		difference := c.Differences[metric][pair].Mean()
		if math.IsNaN(difference) {
			continue
		}
		differences, places = append(differences, difference), append(places, c.Places[pair])
		s.Settings++
		if difference > 0 {
			s.Higher++
		} else if difference < 0 {
			s.Lower++
		}
	}
	var inputs [][]float64
	for axis := range c.Axes {
		var levels []float64 // they rise with the values, so they have the same ranks
		for _, place := range places {
			levels = append(levels, float64(place[axis]))
		}
		if c.Axes[axis].Drawn && levels != nil && !slices.Contains(levels, Absent) && slices.Min(levels) < slices.Max(levels) {
			s.Keys, inputs = append(s.Keys, Dependence{Axis: axis}), append(inputs, levels)
		}
	}
	for i, correlation := range stats.PartialRanks(inputs, differences) {
		s.Keys[i].Correlation = correlation
	}
	return s
}

// On returns the correlation with a drawn key: undefined if it does not vary over these settings.
func (s Sensitivity) On(axis int) stats.Correlation {
	for _, key := range s.Keys {
		if key.Axis == axis {
			return key.Correlation
		}
	}
	return stats.Correlation{R: math.NaN(), P: math.NaN()}
}

// Share is a count of settings as a share of all.
func (s Sensitivity) Share(count int) float64 { return float64(count) / float64(s.Settings) }

// DrawnAxes lists the drawn axes that apply to some chosen point.
func (s *Study) DrawnAxes() []int {
	return slices.DeleteFunc(s.GridOrder(), func(axis int) bool { return !s.Axes[axis].Drawn || s.Axes[axis].Values == nil })
}
