package results

import (
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"manetsweep/internal/canon"
)

// A zip is some axes that move together. Its steps cannot always be told from the points: if it joins a key
// of one protocol with a key of another, no point has both.
type zip struct {
	axes  []int
	steps [][]int // for each step, its level on each of axes; Absent if no chosen point has the value
	at    [][]int // for each point, the steps that agree with it; nil if it has none of axes
}

// zips reads them from the study's grid.
func (s *Study) zips() (found []zip) {
	var grid map[string]any
	if !strings.Contains(s.Stored.Grid, "\nzip = ") || toml.Unmarshal([]byte(s.Stored.Grid), &grid) != nil {
		return nil
	}
	groups, _ := grid["zip"].([]any)
	for _, group := range groups {
		var z zip
		names, _ := group.([]any)
		for _, name := range names {
			axis := slices.IndexFunc(s.Axes, func(a Axis) bool { return a.Key == name })
			if axis >= 0 {
				z.addAxis(axis, s.listedLevels(grid, axis))
			}
		}
		z.place(s.Levels)
		found = append(found, z)
	}
	return found
}

// listedLevels returns an axis's values in the order of the grid, as levels.
func (s *Study) listedLevels(grid map[string]any, axis int) (levels []int) {
	key, levelOf := s.Axes[axis].Key, map[string]int{}
	for level, text := range s.Axes[axis].Values {
		levelOf[text] = level
	}
	for _, file := range s.Stored.Files { // the grid names the folder's copies
		level, chosen := levelOf[file.Name]
		if chosen && file.Key == key {
			levelOf[file.Copy] = level
		}
	}
	var value any = grid
	for part := range strings.SplitSeq(key, ".") {
		table, _ := value.(map[string]any)
		value = table[part]
	}
	values, _ := value.([]any)
	for _, value := range values {
		level, chosen := levelOf[canon.Text(value)]
		if !chosen {
			level = Absent
		}
		levels = append(levels, level)
	}
	return levels
}

func (z *zip) addAxis(axis int, levels []int) {
	if z.axes == nil {
		z.steps = make([][]int, len(levels))
	}
	if len(levels) != len(z.steps) {
		return
	}
	z.axes = append(z.axes, axis)
	for step, level := range levels {
		z.steps[step] = append(z.steps[step], level)
	}
}

func (z *zip) place(points [][]int) {
	known := map[string][]int{}
	for _, levels := range points {
		key := Key(levels, z.axes)
		if _, seen := known[key]; !seen {
			known[key] = z.stepsOf(levels)
		}
		z.at = append(z.at, known[key])
	}
}

func (z *zip) stepsOf(levels []int) (steps []int) {
	if !slices.ContainsFunc(z.axes, func(axis int) bool { return levels[axis] != Absent }) {
		return nil
	}
	for step, wanted := range z.steps {
		agrees := true
		for i, axis := range z.axes {
			agrees = agrees && (levels[axis] == Absent || levels[axis] == wanted[i])
		}
		if agrees {
			steps = append(steps, step)
		}
	}
	return steps
}

// parts reports that two points are at different steps.
func (z *zip) parts(a, b int) bool {
	shared := slices.ContainsFunc(z.at[a], func(step int) bool { return slices.Contains(z.at[b], step) })
	return z.at[a] != nil && z.at[b] != nil && !shared
}

// Aligned returns the study as figures lay it out. Where a zip joins keys that apply to different points, each
// point also takes the values that go with its own, so that all can share an abscissa.
func (s *Study) Aligned() *Study {
	aligned := *s
	for _, z := range s.zips() {
		if slices.ContainsFunc(z.axes, func(axis int) bool { return z.alwaysHas(s.Levels, axis) }) {
			continue // that axis leads, and the others follow it
		}
		aligned.Axes, aligned.Levels = slices.Clone(aligned.Axes), slices.Clone(aligned.Levels)
		for i := range z.axes {
			z.fill(&aligned, i)
		}
	}
	return &aligned
}

// alwaysHas reports that an axis applies to every point that has a part in the zip.
func (z *zip) alwaysHas(points [][]int, axis int) bool {
	for point, levels := range points {
		if z.at[point] != nil && levels[axis] == Absent {
			return false
		}
	}
	return true
}

// fill gives every point of the zip its level on the ith axis, unless that is not certain for some.
func (z *zip) fill(s *Study, i int) {
	for _, steps := range z.at {
		if slices.ContainsFunc(steps, func(step int) bool { return z.steps[step][i] != z.steps[steps[0]][i] || z.steps[step][i] == Absent }) {
			return
		}
	}
	axis := z.axes[i]
	for point, steps := range z.at {
		if steps != nil {
			s.Levels[point] = slices.Clone(s.Levels[point])
			s.Levels[point][axis] = z.steps[steps[0]][i]
		}
	}
	s.Axes[axis].Own = slices.ContainsFunc(s.Applicable(Protocol), func(applies []bool) bool { return !applies[axis] && slices.Contains(applies, true) })
}
