package chart

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"manetsweep/analysis/internal/figure"
	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/words"
)

// NoAxis stands in place of an abscissa, when each point has a curve or a row of its own.
const NoAxis = -1

const (
	mostPanels    = 9
	mostLines     = 21
	mostPromotion = 7 // values of an axis that may get a line each, for want of protocols
)

// Roles says what some axes are to be. The others are given theirs: protocols and their own keys make
// lines, and the rest panels.
type Roles struct {
	X             int
	Lines, Panels []int
}

// A View places points in the panels and lines of a figure. It never pools points for an interval:
// they share their scenarios, so it would be wrong.
type View struct {
	Design
	Cut []string // which values are shown of the axes that had too many

	x       int
	applies [][]bool // for each value of x, the axes that apply there
	panels  []panel
	group   int // of panels that agree on the first of their axes
}

type panel struct {
	levels []int // of its first point
	title  string
	lines  []line
}

type line struct {
	key, name string
	style     figure.Style
	points    []int // in order of x
}

// View lays out the study against one axis.
func (d Design) View(roles Roles) *View {
	lineAxes, panelAxes := d.complete(roles)
	v := &View{Design: d, x: roles.X}
	order := lineAxes
	if v.x != NoAxis {
		order, v.applies = append(slices.Clone(order), v.x), d.Applicable(v.x)
	}
	points := results.Sorted(d.Levels, order)
	points = v.thin(points, lineAxes, func(points []int) bool { return len(d.firsts(points, lineAxes)) <= mostLines })
	points = v.thin(points, panelAxes, func(points []int) bool { return len(v.emptyPanels(points, panelAxes)) <= mostPanels })
	v.panels = v.emptyPanels(points, panelAxes)
	for len(panelAxes) > 0 && v.group < len(v.panels) && v.panels[v.group].levels[panelAxes[0]] == v.panels[0].levels[panelAxes[0]] {
		v.group++
	}

	styles := d.styles(points, lineAxes)
	for i := range v.panels {
		p := &v.panels[i]
		for _, point := range points {
			if !v.belongs(point, p.levels, panelAxes) {
				continue
			}
			key := results.Key(d.Levels[point], lineAxes)
			if len(p.lines) == 0 || p.lines[len(p.lines)-1].key != key {
				p.lines = append(p.lines, line{key: key, name: d.lineName(d.Levels[point], lineAxes), style: styles[key]})
				if last := &p.lines[len(p.lines)-1]; last.name == "" { // the panel names its protocol
					last.style = lookOf(d.protocolOf(point))
				}
			}
			last := &p.lines[len(p.lines)-1]
			last.points = append(last.points, point)
		}
	}
	return v
}

// complete gives a role to each free axis for which the abscissa or another axis does not stand.
func (d Design) complete(roles Roles) (lineAxes, panelAxes []int) {
	asked := slices.Concat(roles.Lines, roles.Panels)
	settled := slices.Clone(asked)
	if roles.X != NoAxis {
		settled = append(settled, d.sources(roles.X)...)
	}
	if !slices.Contains(roles.Panels, results.Protocol) {
		lineAxes = []int{results.Protocol}
	}
	lineAxes = append(lineAxes, slices.DeleteFunc(slices.Clone(roles.Lines), func(axis int) bool { return axis == results.Protocol })...)
	for _, axis := range d.Free {
		switch {
		case slices.Contains(settled, axis):
		case slices.ContainsFunc(asked, func(other int) bool { return other != results.Protocol && d.Decides(other, axis) }):
		case d.Axes[axis].Own && (roles.Lines == nil || !d.oneProtocol()), roles.Panels != nil && roles.Lines == nil:
			lineAxes = append(lineAxes, axis)
		default:
			panelAxes = append(panelAxes, axis)
		}
	}
	if len(asked) == 0 && len(lineAxes) == 1 && d.oneProtocol() {
		if i := slices.IndexFunc(panelAxes, func(axis int) bool { return len(d.Axes[axis].Values) <= mostPromotion }); i >= 0 {
			lineAxes = append(lineAxes, panelAxes[i])
			panelAxes = slices.Delete(panelAxes, i, i+1)
		}
	}
	return lineAxes, slices.Concat(roles.Panels, panelAxes)
}

func (d Design) oneProtocol() bool { return d.taken(results.Protocol) == 1 }

func (d Design) protocolOf(point int) string {
	return d.Axes[results.Protocol].Text(d.Levels[point][results.Protocol])
}

// firsts returns one point of each line, given points that are sorted by line.
func (d Design) firsts(points, lineAxes []int) []int {
	return slices.CompactFunc(slices.Clone(points), func(a, b int) bool {
		return results.Key(d.Levels[a], lineAxes) == results.Key(d.Levels[b], lineAxes)
	})
}

func (d Design) styles(points, lineAxes []int) map[string]figure.Style {
	styles, w := map[string]figure.Style{}, wardrobe{variants: map[string]int{}}
	for n, point := range d.firsts(points, lineAxes) {
		style := numbered(n)
		if slices.ContainsFunc(lineAxes, func(axis int) bool {
			return axis == results.Protocol || d.Axes[axis].Own && d.Levels[point][axis] != results.Absent
		}) {
			style = w.dress(d.protocolOf(point))
		}
		styles[results.Key(d.Levels[point], lineAxes)] = style
	}
	return styles
}

// lineNames lists the lines of all panels, each once.
func (v *View) lineNames() (names []string) {
	for _, p := range v.panels {
		for _, l := range p.lines {
			if !slices.Contains(names, l.name) {
				names = append(names, l.name)
			}
		}
	}
	return names
}

// Shown returns the points that the view has a place for.
func (v *View) Shown() map[int]bool {
	shown := map[int]bool{}
	for _, p := range v.panels {
		for _, l := range p.lines {
			for _, point := range l.points {
				shown[point] = true
			}
		}
	}
	return shown
}

// placed reports that a point has a value on the abscissa. One that has none, such as a protocol
// without that key, is drawn as a level line in panels that exist for other points.
func (v *View) placed(point int) bool { return v.x == NoAxis || v.Levels[point][v.x] != results.Absent }

// thin drops points until they fit. From the last of the given axes back, it keeps
// the first, middle and last value; if that is not enough, only the middle one.
func (v *View) thin(points, axes []int, fit func(points []int) bool) []int {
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
			kept[axis] = []int{levels[(len(levels)-1)/2]}
			if keep == 3 {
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
			values = append(values, v.value(axis, level))
		}
		if values != nil {
			v.Cut = append(v.Cut, fmt.Sprintf("Of the %d values of %s, this shows %s.", len(v.Axes[axis].Values), v.noun(axis), words.List(values, "and")))
		}
	}
	return points
}

func (v *View) levelsOf(points []int, axis int) (levels []int) {
	for _, point := range points {
		if level := v.Levels[point][axis]; level != results.Absent && v.placed(point) {
			levels = append(levels, level)
		}
	}
	slices.Sort(levels)
	return slices.Compact(levels)
}

// emptyPanels returns the panels that some points need, but gives up once they are too many.
func (v *View) emptyPanels(points, axes []int) (panels []panel) {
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
			title := strings.Join(v.phrases(v.Levels[point], axes), "\n")
			panels = append(panels, panel{levels: v.Levels[point], title: title})
			if len(panels) > max(mostPanels, len(v.Axes[results.Protocol].Values)) {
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
func (v *View) belongs(point int, panel, axes []int) bool {
	levels := v.Levels[point]
	return !slices.ContainsFunc(axes, func(axis int) bool {
		ruledOut := v.x != NoAxis && v.placed(point) && !v.applies[levels[v.x]][axis]
		return levels[axis] != panel[axis] && !ruledOut
	})
}
