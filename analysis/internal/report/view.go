package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"manetsweep/analysis/internal/results"
)

const (
	noAxis = -1 // in place of an abscissa, when each point has a curve of its own

	mostPanels    = 9
	mostLines     = 21
	mostPromotion = 7 // values of an axis that may get a line each, for want of protocols
)

// A view places points in the panels and lines of a figure. It never pools points: they share
// their scenarios, so an interval over several would be wrong.
type view struct {
	design
	x       int
	applies [][]bool // for each value of x, the axes that apply there
	panels  []panel
	cut     []string // which values are shown of the axes that had too many
}

type panel struct {
	levels []int // of its first point
	title  string
	lines  []line
}

type line struct {
	name   string
	style  int
	points []int // in order of x
}

// view lays out the study against one axis. Protocols and their own keys make lines, and the other
// axes panels.
func (d design) view(x int) view {
	lineAxes, panelAxes := d.roles(x)
	v := view{design: d, x: x}
	order := lineAxes
	if x != noAxis {
		order, v.applies = append(slices.Clone(order), x), d.Applicable(x)
	}
	points := results.Sorted(d.Levels, order)
	points = v.thin(points, lineAxes, func(points []int) bool { return len(d.styles(points, lineAxes)) <= mostLines })
	points = v.thin(points, panelAxes, func(points []int) bool { return len(v.emptyPanels(points, panelAxes)) <= mostPanels })
	v.panels = v.emptyPanels(points, panelAxes)

	styles := d.styles(points, lineAxes)
	for i := range v.panels {
		p := &v.panels[i]
		for _, point := range points {
			if !v.belongs(point, p.levels, panelAxes) {
				continue
			}
			style := styles[results.Key(d.Levels[point], lineAxes)]
			if len(p.lines) == 0 || p.lines[len(p.lines)-1].style != style {
				p.lines = append(p.lines, line{name: strings.Join(d.Describe(d.Levels[point], d.withFollowers(lineAxes)), ", "), style: style})
			}
			last := &p.lines[len(p.lines)-1]
			last.points = append(last.points, point)
		}
	}
	return v
}

func (d design) roles(x int) (lineAxes, panelAxes []int) {
	lineAxes = []int{results.Protocol}
	for _, axis := range d.free {
		switch {
		case axis == x:
		case d.Axes[axis].Own:
			lineAxes = append(lineAxes, axis)
		default:
			panelAxes = append(panelAxes, axis)
		}
	}
	if len(d.Axes[results.Protocol].Values) == 1 {
		if i := slices.IndexFunc(panelAxes, func(axis int) bool { return len(d.Axes[axis].Values) <= mostPromotion }); i >= 0 {
			lineAxes = append(lineAxes, panelAxes[i])
			panelAxes = slices.Delete(panelAxes, i, i+1)
		}
	}
	return lineAxes, panelAxes
}

// styles gives a protocol the same look in every figure, and its further variants the looks left.
func (d design) styles(points, lineAxes []int) map[string]int {
	styles, taken, spare := map[string]int{}, map[int]bool{}, len(d.Axes[results.Protocol].Values)
	for _, point := range points {
		key, style := results.Key(d.Levels[point], lineAxes), d.Levels[point][results.Protocol]
		if _, known := styles[key]; known {
			continue
		}
		if taken[style] {
			style, spare = spare, spare+1
		}
		styles[key], taken[style] = style, true
	}
	return styles
}

// placed reports that a point has a value on the abscissa. One that has none, such as a protocol
// without that key, is drawn as a level line in panels that exist for other points.
func (v *view) placed(point int) bool { return v.x == noAxis || v.Levels[point][v.x] != results.Absent }

// thin drops points until they fit. From the last of the given axes back, it keeps
// the first, middle and last value; if that is not enough, only the middle one.
func (v *view) thin(points, axes []int, fit func(points []int) bool) []int {
	kept := map[int][]int{}
	for _, keep := range []int{3, 1} {
		for _, axis := range slices.Backward(axes) {
			if fit(points) {
				break
			}
			levels := v.levelsOf(points, axis)
			if axis == results.Protocol || len(levels) <= keep {
				continue
			}
			if kept[axis] = []int{levels[(len(levels)-1)/2]}; keep == 3 {
				kept[axis] = []int{levels[0], kept[axis][0], levels[len(levels)-1]}
			}
			points = slices.DeleteFunc(points, func(point int) bool {
				level := v.Levels[point][axis]
				return level != results.Absent && !slices.Contains(kept[axis], level)
			})
		}
	}
	for _, axis := range axes {
		var values []string
		for _, level := range kept[axis] {
			values = append(values, v.Axes[axis].Quantity(level))
		}
		if values != nil {
			v.cut = append(v.cut, fmt.Sprintf("Of the %d values of %s, this shows %s.", len(v.Axes[axis].Values), v.Axes[axis].Key, list(values)))
		}
	}
	return points
}

func (v *view) levelsOf(points []int, axis int) (levels []int) {
	for _, point := range points {
		if level := v.Levels[point][axis]; level != results.Absent && v.placed(point) {
			levels = append(levels, level)
		}
	}
	slices.Sort(levels)
	return slices.Compact(levels)
}

// emptyPanels returns the panels that some points need, but gives up once they are too many.
func (v *view) emptyPanels(points, axes []int) (panels []panel) {
	// Points to which more of the axes apply go first, so that the others find their panels made.
	applying := func(point int) (n int) {
		for _, axis := range axes {
			if v.Levels[point][axis] != results.Absent {
				n++
			}
		}
		return n
	}
	for _, point := range slices.SortedStableFunc(slices.Values(points), func(a, b int) int { return applying(b) - applying(a) }) {
		if v.placed(point) && !slices.ContainsFunc(panels, func(p panel) bool { return v.belongs(point, p.levels, axes) }) {
			title := strings.Join(v.Describe(v.Levels[point], v.withFollowers(axes)), "\n")
			if panels = append(panels, panel{levels: v.Levels[point], title: title}); len(panels) > mostPanels {
				break
			}
		}
	}
	slices.SortFunc(panels, func(a, b panel) (order int) {
		for _, axis := range axes {
			order = cmp.Or(order, a.levels[axis]-b.levels[axis])
		}
		return order
	})
	return panels
}

// belongs reports that a point agrees with a panel on each of its axes, or that the point's x rules
// the axis out: against mobility.model, the static point is in the panel of every speed.
func (v *view) belongs(point int, panel, axes []int) bool {
	levels := v.Levels[point]
	return !slices.ContainsFunc(axes, func(axis int) bool {
		ruledOut := v.x != noAxis && v.placed(point) && !v.applies[levels[v.x]][axis]
		return levels[axis] != panel[axis] && !ruledOut
	})
}
