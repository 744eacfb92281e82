package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

const (
	logSpan          = 50 // values that differ by this factor get a logarithmic scale
	padding          = 0.05
	mostValueTicks   = 10
	mostCategoryName = 130 // points
	mostCategories   = mostCategoryHeight / rowHeight
)

// A scale is the range and the ticks of one axis.
type scale struct {
	label    string
	min, max float64
	log      bool
	ticks    []plot.Tick
}

func (s scale) defined(value float64) bool { return !math.IsNaN(value) && (!s.log || value > 0) }
func (s scale) holds(value float64) bool   { return value >= s.min && value <= s.max }

// place gives a value's coordinate. Logarithms are taken here, since gonum/plot misjudges the room for
// a label on a logarithmic axis of its own.
func (s scale) place(value float64) float64 {
	if !s.log {
		return value
	} else if value <= 0 {
		value = s.min
	}
	return math.Log(value)
}

func (s scale) apply(axis *plot.Axis) {
	ticks := slices.Clone(s.ticks)
	for i := range ticks {
		ticks[i].Value = s.place(ticks[i].Value)
	}
	axis.Min, axis.Max, axis.Padding = s.place(s.min), s.place(s.max), 0
	axis.Tick.Marker, axis.Tick.Label.Font, axis.Tick.Length = plot.ConstantTicks(ticks), tickStyle().Font, 3
}

// admits reports that a value is within the limits that were asked for.
func (a Axis) admits(value float64) bool {
	return !math.IsNaN(value) && (a.Min == nil || value >= *a.Min) && (a.Max == nil || value <= *a.Max) && (a.Scale != Log || value > 0)
}

// mayBeLog reports that the data may choose a logarithmic scale.
func (a Axis) mayBeLog() bool {
	return a.Scale == "" && !a.Ratio && !a.Zero && (a.Min == nil || *a.Min > 0) && (a.Max == nil || *a.Max > 0)
}

func (f *Figure) scales() (x, y scale) {
	var xs, means, ends []float64
	asked := f.Y
	for line := range f.lines {
		for _, point := range line.Points {
			if !f.X.admits(point.X) {
				continue
			}
			xs = append(xs, point.X)
			if f.Y.admits(point.Y) {
				means = append(means, point.Y)
				if line.Form != Scatter && !math.IsNaN(point.Low) {
					ends = append(ends, point.Low, point.High)
				}
			}
		}
		if asked.Scale == "" && line.Form == Band && len(line.Points) > mostValueTicks {
			asked.Scale = Linear
		}
	}
	y = asked.meanScale(means, ends)
	if f.Categories != nil {
		return categoryScale(f.Categories, mostCategoryName), y
	}
	slices.Sort(xs)
	return f.X.valueScale(slices.Compact(xs)), y
}

// meanScale covers the means and, as far as makes sense, the ends of their intervals.
func (a Axis) meanScale(means, ends []float64) scale {
	if means == nil {
		return a.span(1, 1, a.Scale == Log)
	}
	least, most := slices.Min(means), slices.Max(means)
	all := slices.Concat(means, ends)
	low, high := slices.Min(all), slices.Max(all)
	if a.Ratio && a.Max == nil && most <= 1 && (a.Min == nil || *a.Min < 1) {
		a.Max, high = new(1.0), 1
	}
	switch {
	case a.Scale == Log, a.mayBeLog() && least > 0 && most/least >= logSpan:
		return a.span(max(low, least/3), high, true)
	case a.Zero:
		low, high = min(low, 0), max(high, 0)
	case least >= 0: // an interval may reach below zero, where the metric cannot
		low = max(low, 0)
	}
	return a.span(low, high, false)
}

// valueScale puts its ticks at the values, which are sorted, if their labels have room there.
func (a Axis) valueScale(values []float64) scale {
	if len(values) == 0 {
		return a.span(1, 1, a.Scale == Log)
	}
	first, last := values[0], values[len(values)-1]
	s := a.span(first, last, a.Scale == Log)
	if a.mayBeLog() && first > 0 && last/first >= 10 {
		if log := a.span(first, last, true); log.unevenness(values) < s.unevenness(values)/2 {
			s = log
		}
	}
	var ticks []plot.Tick
	var longest int
	for _, v := range values {
		ticks = append(ticks, plot.Tick{Value: v, Label: tickLabel(v, last)})
		longest = max(longest, len(ticks[len(ticks)-1].Label))
	}
	const character, typed = 0.027, 6 // a share of a small panel's width; the characters of a value that someone chose
	if len(values) <= mostValueTicks && longest <= typed && s.tightest(values) >= character*float64(longest+1) && a.Min == nil && a.Max == nil {
		s.ticks = ticks
	}
	return s
}

// span makes a scale around some data, but ends it exactly at the limits that were asked for.
func (a Axis) span(low, high float64, log bool) scale {
	if a.Min != nil {
		low, high = *a.Min, max(high, *a.Min)
	}
	if a.Max != nil {
		low, high = min(low, *a.Max), *a.Max
	}
	s := scale{label: a.Label, log: log}
	size := max(math.Abs(low), math.Abs(high))
	switch lone := high-low <= 1e-8*size; {
	case log && lone:
		s.min, s.max = low/2, high*2
	case log:
		pad := math.Pow(high/low, padding)
		s.min, s.max = low/pad, high*pad
	case size == 0:
		s.min, s.max = -padding, 1+padding
	case lone: // a lone value is shown against zero
		s.min, s.max = min(low, 0)-padding*size, max(high, 0)+padding*size
	default:
		s.min, s.max = low-padding*(high-low), high+padding*(high-low)
	}
	if a.Min != nil {
		s.min = *a.Min
	}
	if a.Max != nil {
		s.max = *a.Max
	}
	s.ticks = s.linearTicks()
	if log && s.max/s.min >= 8 {
		s.ticks = s.logTicks()
	}
	if log && !a.Verbatim {
		s.label += ", log scale"
	}
	return s
}

func categoryScale(names []string, width vg.Length) scale {
	s := scale{min: -0.5, max: float64(len(names)) - 0.5}
	for i := 0; i < len(names); i += 1 + (len(names)-1)/mostCategories {
		s.ticks = append(s.ticks, plot.Tick{Value: float64(i), Label: wrapInTwo(names[i], tickStyle(), width)})
	}
	return s
}

// share is where a value stands along the axis, from 0 to 1.
func (s scale) share(value float64) float64 {
	return (s.place(value) - s.place(s.min)) / (s.place(s.max) - s.place(s.min))
}

// tightest is the least distance between neighbouring values, as a share of the axis.
func (s scale) tightest(values []float64) float64 {
	least := 1.0
	for i := 1; i < len(values); i++ {
		least = min(least, s.share(values[i])-s.share(values[i-1]))
	}
	return least
}

// unevenness is the farthest that one of some sorted values stands from where even spacing would put it.
func (s scale) unevenness(values []float64) (most float64) {
	first, last := s.share(values[0]), s.share(values[len(values)-1])
	for i, value := range values {
		most = max(most, math.Abs(s.share(value)-first-(last-first)*float64(i)/float64(len(values)-1)))
	}
	return most + 0.01 // two values are even on any scale, but for rounding
}
