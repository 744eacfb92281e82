package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

const (
	logSpan          = 50 // values that differ by this factor get a logarithmic scale
	mostValueTicks   = 10
	mostCategoryName = 190 // points
	mostCategories   = mostCategoryHeight / 10
)

// A scale is the range and the ticks of one axis.
type scale struct {
	min, max float64
	log      bool
	ticks    []plot.Tick
}

// place gives a value's coordinate, at the edge for one beyond it. Logarithms are taken here, since
// gonum/plot misjudges the room for a label on a logarithmic axis of its own.
func (s scale) place(value float64) float64 {
	if value = min(max(value, s.min), s.max); s.log {
		return math.Log(value)
	}
	return value
}

func (s scale) apply(axis *plot.Axis, label string) {
	ticks := slices.Clone(s.ticks)
	for i := range ticks {
		ticks[i].Value = s.place(ticks[i].Value)
	}
	axis.Min, axis.Max, axis.Padding = s.place(s.min), s.place(s.max), 0
	axis.Label.Text, axis.Label.TextStyle.Font, axis.Label.Padding = label, labelStyle().Font, 4
	axis.Tick.Marker, axis.Tick.Label.Font, axis.Tick.Length = plot.ConstantTicks(ticks), tickStyle().Font, 3
	if s.log {
		axis.Label.Text += ", log scale"
	}
}

func (f *Figure) scales() (x, y scale) {
	var xs, means, ends []float64
	banded := false
	for _, panel := range f.Panels {
		for _, line := range panel.Lines {
			for _, point := range line.Points {
				xs = append(xs, point.X)
			}
			banded = banded || line.Band && len(line.Points) > mostValueTicks
		}
	}
	for point := range f.points {
		means = append(means, point.Y)
		if !math.IsNaN(point.Low) {
			ends = append(ends, point.Low, point.High)
		}
	}
	y = meanScale(means, ends, !banded)
	if f.Categories != nil {
		return categoryScale(f.Categories), y
	}
	slices.Sort(xs)
	return valueScale(slices.Compact(xs)), y
}

// meanScale covers the means and, as far as makes sense, the ends of their intervals.
func meanScale(means, ends []float64, mayBeLog bool) scale {
	least, most := slices.Min(means), slices.Max(means)
	all := slices.Concat(means, ends)
	low, high := slices.Min(all), slices.Max(all)
	if mayBeLog && least > 0 && most/least >= logSpan {
		return logScale(max(low, least/3), high)
	}
	if least >= 0 { // an interval may reach below zero, where the metric cannot
		low = max(low, 0)
	}
	return linearScale(low, high)
}

// valueScale puts its ticks at the values, which are sorted, if their labels have room there.
func valueScale(values []float64) scale {
	first, last := values[0], values[len(values)-1]
	s := linearScale(first, last)
	if first > 0 && last/first >= 10 {
		if log := logScale(first, last); log.tightest(values) > 2*s.tightest(values) {
			s = log
		}
	}
	var ticks []plot.Tick
	var longest int
	for _, v := range values {
		ticks = append(ticks, plot.Tick{Value: v, Label: tickLabel(v, last)})
		longest = max(longest, len(ticks[len(ticks)-1].Label))
	}
	const character = 0.027 // of a small panel's width
	if len(values) <= mostValueTicks && s.tightest(values) >= character*float64(longest+1) {
		s.ticks = ticks
	}
	return s
}

func (s scale) widest() (width vg.Length) {
	for _, tick := range s.ticks {
		width = max(width, tickStyle().Width(tick.Label))
	}
	return width
}

// fitted leaves out every other label of a scale that runs across, if they would touch.
func (s scale) fitted(width vg.Length) scale {
	s.ticks = slices.Clone(s.ticks)
	var labelled []*plot.Tick
	var values []float64
	for i := range s.ticks {
		if tick := &s.ticks[i]; tick.Label != "" {
			labelled, values = append(labelled, tick), append(values, tick.Value)
		}
	}
	const gap = 5
	if s.widest()+gap > width*vg.Length(s.tightest(values)) {
		for i := 1; i < len(labelled); i += 2 {
			labelled[i].Label = ""
		}
	}
	return s
}

// tightest is the least distance between neighbouring values, as a share of the axis.
func (s scale) tightest(values []float64) float64 {
	least := 1.0
	for i := 1; i < len(values); i++ {
		least = min(least, (s.place(values[i])-s.place(values[i-1]))/(s.place(s.max)-s.place(s.min)))
	}
	return least
}

func linearScale(low, high float64) scale {
	size := max(math.Abs(low), math.Abs(high))
	if size == 0 {
		high = 1
	} else if high-low < 1e-8*size { // a lone value is shown against zero
		low, high = min(low, 0), max(high, 0)
	}
	pad := 0.05 * (high - low)
	s := scale{min: low - pad, max: high + pad}
	const mostSteps = 8
	rough := (s.max - s.min) / mostSteps
	decade := math.Pow(10, math.Floor(math.Log10(rough)))
	step := 10 * decade
	for _, round := range []float64{5, 2, 1} {
		if round*decade >= rough {
			step = round * decade
		}
	}
	for i := math.Ceil(s.min / step); i*step <= s.max; i++ {
		s.ticks = append(s.ticks, plot.Tick{Value: i * step, Label: steppedLabel(i*step, step, size)})
	}
	return s
}

func logScale(low, high float64) scale {
	pad := math.Pow(high/low, 0.05)
	s := scale{min: low / pad, max: high * pad, log: true}
	labelled := []float64{1}
	if high/low < 300 {
		labelled = []float64{1, 3}
	}
	for decade := math.Pow(10, math.Floor(math.Log10(s.min))); decade <= s.max; decade *= 10 {
		for digit := 1.0; digit < 10; digit++ {
			tick := plot.Tick{Value: digit * decade}
			if slices.Contains(labelled, digit) {
				tick.Label = tickLabel(tick.Value, tick.Value)
			}
			if tick.Value >= s.min && tick.Value <= s.max {
				s.ticks = append(s.ticks, tick)
			}
		}
	}
	return s
}

func categoryScale(names []string) scale {
	s := scale{min: -0.5, max: float64(len(names)) - 0.5}
	for i := 0; i < len(names); i += 1 + (len(names)-1)/mostCategories {
		s.ticks = append(s.ticks, plot.Tick{Value: float64(i), Label: shorten(names[i], tickStyle(), mostCategoryName)})
	}
	return s
}

// steppedLabel is like tickLabel, but gives all multiples of a step the same decimals.
func steppedLabel(value, step, size float64) string {
	if value == 0 || size >= 1e4 {
		return tickLabel(value, size)
	}
	return strconv.FormatFloat(value, 'f', max(0, int(math.Ceil(-math.Log10(step)-1e-9))), 64)
}

// tickLabel writes a value briefly, on an axis whose values reach the given size.
func tickLabel(value, size float64) string {
	var prefix string
	switch {
	case value == 0:
		return "0"
	case size >= 1e6:
		value, prefix = value/1e6, "M"
	case size >= 1e4:
		value, prefix = value/1e3, "k"
	}
	return strconv.FormatFloat(value, 'g', 12, 64) + prefix
}
