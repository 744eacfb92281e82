// Package chart arranges a study's samples as figures: what makes a line and what a panel, how each
// looks, and what it is called.
package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"manetsweep/analysis/internal/figure"
	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/stats"
	"manetsweep/analysis/internal/words"
	"manetsweep/store"
)

const (
	mostCurvePoints = 200 // more than the eye can follow on one line
	mostListed      = 12  // values in a caption
)

// A Chart is a figure with what a page says of it.
type Chart struct {
	figure.Figure
	Name    string // of its files
	caption []string
}

// Caption says what the figure shows, and what it leaves out.
func (c *Chart) Caption() string { return strings.Join(c.caption, " ") }

func plotted(x float64, sample stats.Sample) figure.Point {
	low, high := sample.Interval()
	return figure.Point{X: x, Y: sample.Mean(), Low: low, High: high}
}

// chart draws the view's panels, taking each line's points from draw.
func (v *View) chart(name string, draw func(line) figure.Line) Chart {
	c := Chart{Name: name}
	c.Group = v.group
	for _, p := range v.panels {
		drawn := figure.Panel{Title: p.title}
		for _, l := range p.lines {
			if line := draw(l); line.Points != nil {
				drawn.Lines = append(drawn.Lines, line)
			}
		}
		c.Panels = append(c.Panels, drawn)
	}
	return c
}

// Metric plots a metric against the view's axis.
func (v *View) Metric(metric store.Column, samples []stats.Sample) Chart {
	c := v.against(metric.Name, words.Title(metric), samples)
	c.Y = figure.Axis{Label: words.Label(metric), Ratio: metric.Ratio}
	return c
}

// Difference is like [View.Metric], for a view of a comparison's pairs.
func (v *View) Difference(c *results.Comparison, metric int) Chart {
	column, levels := c.Metrics[metric], make([]int, len(c.Axes))
	levels[c.Along] = c.Level
	baseline := v.phrases(levels, []int{c.Along})[0]
	if c.Along != results.Protocol {
		baseline = words.Lower(baseline)
	}
	chart := v.against(column.Name+"-difference", words.Title(column)+", less that of "+baseline+",", c.Samples(metric))
	chart.Y = figure.Axis{Label: words.Label(column) + ",\ndifference from " + baseline, Zero: true}
	return chart
}

func (v *View) against(name, title string, samples []stats.Sample) (c Chart) {
	axis := &v.Axes[v.x]
	name += "-by-" + axis.Name
	if v.x == results.Protocol {
		c = v.byProtocol(name, samples)
	} else {
		c = v.chart(name, func(l line) figure.Line { return v.along(l, samples) })
		c.X.Label = words.Label(axis.Column)
	}
	c.caption = []string{fmt.Sprintf("%s by %s.", title, v.noun(v.x))}
	if v.x != results.Protocol && axis.Numbers == nil {
		for level := range axis.Values {
			c.Categories = append(c.Categories, v.value(v.x, level))
		}
		c.Heading = words.Title(axis.Column)
	}
	for follower := range v.Axes {
		if slices.Contains(v.followers[v.x], follower) || follower != v.x && v.Axes[follower].Derived && !axis.Drawn && v.Decides(v.x, follower) {
			c.caption = append(c.caption, v.following(follower))
		}
	}
	if v.Sampled() {
		c.caption = append(c.caption, "Each mark is the mean at one drawn setting.")
	}
	if slices.ContainsFunc(c.Panels, hasLevelLine) {
		c.caption = append(c.caption, "What does not have this key is repeated across it, for reference.")
	}
	c.caption = append(c.caption, v.Cut...)
	return c
}

func hasLevelLine(p figure.Panel) bool {
	return slices.ContainsFunc(p.Lines, func(l figure.Line) bool { return l.Form == figure.Band })
}

// along draws one line against the abscissa. Points are joined only if nothing else differs between them.
func (v *View) along(l line, samples []stats.Sample) figure.Line {
	axis, drawn := &v.Axes[v.x], figure.Line{Name: l.name, Style: l.style}
	position := func(level int) float64 {
		if axis.Numbers == nil {
			return float64(level)
		}
		return axis.Numbers[level]
	}
	if len(l.points) == 1 && !v.placed(l.points[0]) {
		drawn.Form = figure.Band
		for level := range axis.Values {
			drawn.Points = append(drawn.Points, plotted(position(level), samples[l.points[0]]))
		}
		return drawn
	}
	last := results.Absent
	for _, point := range l.points {
		if level := v.Levels[point][v.x]; level != results.Absent {
			if level == last || v.Sampled() {
				drawn.Form = figure.Scatter
			}
			drawn.Points, last = append(drawn.Points, plotted(position(level), samples[point])), level
		}
	}
	return drawn
}

// following says which values a zipped or derived axis takes along the abscissa.
func (v *View) following(follower int) string {
	values := make([]string, len(v.Axes[v.x].Values))
	for point, levels := range v.Levels {
		if v.placed(point) && levels[follower] != results.Absent {
			values[levels[v.x]] = v.value(follower, levels[follower])
		}
	}
	if len(values) > mostListed || slices.Contains(values, "") {
		return words.Title(v.Axes[follower].Column) + " changes with it."
	}
	return fmt.Sprintf("With it, %s is %s.", v.noun(follower), words.List(values, "and"))
}

// byProtocol gives each line a row of its own, which needs no legend.
func (v *View) byProtocol(name string, samples []stats.Sample) Chart {
	rows := v.lineNames()
	c := v.chart(name, func(l line) figure.Line {
		drawn := figure.Line{Style: l.style}
		if len(l.points) > 1 {
			drawn.Form = figure.Scatter
		}
		for _, point := range l.points {
			drawn.Points = append(drawn.Points, plotted(float64(slices.Index(rows, l.name)), samples[point]))
		}
		return drawn
	})
	c.Categories = rows
	return c
}

// Curves plots a curve for each point of a view that has no abscissa.
func (v *View) Curves(name, xLabel, yLabel, caption string, curves results.Curves) Chart {
	c := v.chart(name, func(l line) figure.Line {
		drawn, curve := figure.Line{Name: l.name, Style: l.style, Form: figure.Band}, curves[l.points[0]]
		xs := curve.Xs()
		stride := int(math.Ceil(float64(len(xs)) / mostCurvePoints))
		for i, x := range xs {
			if i%stride == 0 || i == len(xs)-1 {
				drawn.Points = append(drawn.Points, plotted(x, *curve[x]))
			}
		}
		return drawn
	})
	c.X, c.Y.Label, c.caption = figure.Axis{Label: xLabel, Scale: figure.Linear}, yLabel, append([]string{caption}, v.Cut...)
	return c
}

// A Part is one of the amounts that make up a whole.
type Part struct {
	Name   string
	Colour int       // its place in the palette
	Values []float64 // by point
}

// Parts stacks amounts in a row for each line of a view that has no abscissa. In a sampled study a row
// is the mean over the drawn settings. Parts that are 0 throughout are left out.
func (v *View) Parts(name, label, caption string, parts []Part) Chart {
	c := Chart{Name: name, caption: []string{caption}}
	c.Group = v.group
	c.Categories, c.Y = v.lineNames(), figure.Axis{Label: label, Min: new(0.0), Scale: figure.Linear}
	for _, p := range v.panels {
		drawn, ends := figure.Panel{Title: p.title}, make([]float64, len(p.lines))
		for _, part := range parts {
			blocks := figure.Line{Name: part.Name, Style: numbered(part.Colour), Form: figure.Blocks}
			for i, l := range p.lines {
				var amount stats.Sample
				for _, point := range l.points {
					amount.Add(part.Values[point])
				}
				if start := ends[i]; amount.Mean() > 0 {
					ends[i] += amount.Mean()
					blocks.Points = append(blocks.Points, figure.Point{X: float64(slices.Index(c.Categories, l.name)), Y: ends[i], Low: start, High: ends[i]})
				}
			}
			if slices.ContainsFunc(part.Values, func(value float64) bool { return value > 0 }) {
				drawn.Lines = append(drawn.Lines, blocks)
			}
		}
		c.Panels = append(c.Panels, drawn)
	}
	if v.Sampled() {
		c.caption = append(c.caption, "Each row is the mean over the drawn settings.")
	}
	c.caption = append(c.caption, v.Cut...)
	return c
}
