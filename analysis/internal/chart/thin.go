package chart

import (
	"fmt"
	"slices"

	"manetsweep/analysis/internal/figure"
)

// Thinned returns the chart with only one in so many of each line's marks, and a caption that says so.
// The marks are chosen by their order along x, so the choice favours no value of y.
func (c *Chart) Thinned(stride int) Chart {
	thin := *c
	thin.Panels = slices.Clone(c.Panels)
	for i := range thin.Panels {
		lines := slices.Clone(thin.Panels[i].Lines)
		for j := range lines {
			lines[j].Points = everyNth(lines[j].Points, stride)
		}
		thin.Panels[i].Lines = lines
	}
	thin.caption = append(slices.Clone(c.caption), fmt.Sprintf("This page shows one mark in %d; the files have them all.", stride))
	return thin
}

// everyNth keeps the first point, every nth after it, and the last.
func everyNth(points []figure.Point, n int) (kept []figure.Point) {
	for i, point := range points {
		if i%n == 0 || i == len(points)-1 {
			kept = append(kept, point)
		}
	}
	return kept
}
