package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"manetsweep/analysis/internal/figure"
	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/stats"
	"manetsweep/store"
)

const (
	mostCurvePoints = 200 // more than the eye can follow on one line
	mostListed      = 12  // values in a caption
)

// A chart is a figure with what the page says of it.
type chart struct {
	figure.Figure
	name    string // of its files
	caption []string
}

func plotted(x float64, sample stats.Sample) figure.Point {
	low, high := sample.Interval()
	return figure.Point{X: x, Y: sample.Mean(), Low: low, High: high}
}

// chart draws the view's panels, taking each line's points from draw.
func (v *view) chart(name string, draw func(line) figure.Line) chart {
	c := chart{name: name}
	for _, p := range v.panels {
		drawn := figure.Panel{Title: p.title}
		for _, l := range p.lines {
			drawn.Lines = append(drawn.Lines, draw(l))
		}
		c.Panels = append(c.Panels, drawn)
	}
	return c
}

// metricChart plots a metric against the view's axis.
func (v *view) metricChart(metric store.Column, samples []stats.Sample) chart {
	axis := &v.Axes[v.x]
	name := metric.Name + "-by-" + axis.Name
	if v.x == results.Protocol {
		return v.protocolChart(name, metric, samples)
	}
	position := func(level int) float64 {
		if axis.Numbers == nil {
			return float64(level)
		}
		return axis.Numbers[level]
	}
	var anyLevel bool
	c := v.chart(name, func(l line) figure.Line {
		drawn := figure.Line{Name: l.name, Style: l.style, Band: !v.placed(l.points[0])}
		if drawn.Band {
			anyLevel = true
			for level := range axis.Values {
				drawn.Points = append(drawn.Points, plotted(position(level), samples[l.points[0]]))
			}
			return drawn
		}
		for _, point := range l.points {
			drawn.Points = append(drawn.Points, plotted(position(v.Levels[point][v.x]), samples[point]))
		}
		return drawn
	})
	c.XLabel, c.YLabel = label(axis.Column), label(metric)
	if axis.Numbers == nil {
		c.XLabel = title(axis.Column)
		for level := range axis.Values {
			c.Categories = append(c.Categories, axis.Quantity(level))
		}
	}
	c.caption = append(c.caption, fmt.Sprintf("%s against %s.", title(metric), axis.Key))
	for _, follower := range v.followers[v.x] {
		c.XLabel += ", with " + v.Axes[follower].Key
		c.caption = append(c.caption, v.following(follower))
	}
	if anyLevel {
		c.caption = append(c.caption, "What does not have this key is repeated across it, for reference.")
	}
	c.caption = append(c.caption, v.cut...)
	return c
}

// following says which values a zipped axis takes along the abscissa.
func (v *view) following(follower int) string {
	values := make([]string, len(v.Axes[v.x].Values))
	for point, levels := range v.Levels {
		if v.placed(point) && levels[follower] != results.Absent {
			values[levels[v.x]] = v.Axes[follower].Quantity(levels[follower])
		}
	}
	if len(values) > mostListed || slices.Contains(values, "") {
		return v.Axes[follower].Key + " changes with it."
	}
	return fmt.Sprintf("With it, %s is %s.", v.Axes[follower].Key, list(values))
}

// protocolChart gives each line a row of its own, which needs no legend.
func (v *view) protocolChart(name string, metric store.Column, samples []stats.Sample) chart {
	var rows []string
	c := v.chart(name, func(l line) figure.Line {
		if !slices.Contains(rows, l.name) {
			rows = append(rows, l.name)
		}
		return figure.Line{Style: l.style, Points: []figure.Point{plotted(float64(slices.Index(rows, l.name)), samples[l.points[0]])}}
	})
	c.Categories, c.YLabel, c.caption = rows, label(metric), []string{title(metric) + " by protocol."}
	return c
}

// curveChart plots a curve for each point of a view that has no abscissa.
func (v *view) curveChart(name, xLabel, yLabel, caption string, curves results.Curves) chart {
	c := v.chart(name, func(l line) figure.Line {
		drawn, curve := figure.Line{Name: l.name, Style: l.style, Band: true}, curves[l.points[0]]
		xs := curve.Xs()
		stride := int(math.Ceil(float64(len(xs)) / mostCurvePoints))
		for i, x := range xs {
			if i%stride == 0 || i == len(xs)-1 {
				drawn.Points = append(drawn.Points, plotted(x, *curve[x]))
			}
		}
		return drawn
	})
	c.XLabel, c.YLabel, c.caption = xLabel, yLabel, append([]string{caption}, v.cut...)
	return c
}

// curveCharts draws what the series and nodes tables hold, if the study has them.
func (d design) curveCharts() (charts []chart, err error) {
	v, wanted := d.view(noAxis), map[int]bool{}
	for _, p := range v.panels {
		for _, l := range p.lines {
			wanted[l.points[0]] = true
		}
	}
	if d.Stored.Table("series") != nil {
		alive, err := d.NodesAlive(wanted)
		if err != nil {
			return nil, err
		}
		charts = append(charts, v.curveChart("nodes_alive-over-time", "Time (s)", "Nodes alive", "Nodes with energy left, over time.", alive))
	}
	if d.Stored.Table("nodes") != nil {
		energy, err := d.NodeEnergy(wanted)
		if err != nil {
			return nil, err
		}
		charts = append(charts,
			v.curveChart("energy_used_j-by-rank", "Nodes, most drained first", "Energy used (J)",
				"Energy used by each run's nodes, sorted within the run. A flatter curve is a more even drain.", energy.Ranked),
			v.curveChart("energy_used_j-by-node", "Node", "Energy used (J)",
				"Energy used, by node number. Nodes differ only by chance, unless the scenario fixes their places or flows.", energy.Used),
			v.curveChart("energy_left_j-by-node", "Node", "Energy left (J)", "Energy left at the end, by node number.", energy.Left))
	}
	return charts, nil
}

func (c *chart) text() string { return strings.Join(c.caption, " ") }
