package scenario

import (
	"fmt"
	"strings"

	"manetsweep/kernel/scenario/internal/lines"
)

// Summary says in one line what the file was read as. For a movement that is wider than a field, it
// describes the first run that was given the file.
func (f *File) Summary() string {
	switch {
	case f.movement != nil:
		return f.summaryOfMovement()
	case f.flows != nil:
		return f.format + "; " + lines.Count(len(f.flows), "flow")
	case f.joules != nil:
		return fmt.Sprintf("a table of batteries; up to node %d", len(f.joules)-1)
	case f.activity != nil:
		return f.format + "; " + lines.Count(len(f.activity), "node")
	}
	return ""
}

func (f *File) summaryOfMovement() string {
	m, whole := f.movement, f.movement.file
	parts := []string{f.format}
	if whole.Columns != "" {
		parts = append(parts, "columns "+whole.Columns)
	}
	parts = append(parts, lines.Count(m.nodes(), "node"))
	switch {
	case whole.Ends > 0 && whole.Ends != never:
		parts = append(parts, fmt.Sprintf("times from %s to %s s", seconds(whole.Begins), seconds(whole.Last)))
	case whole.lastChange > 0:
		parts = append(parts, fmt.Sprintf("moves from %s to %.6g s", seconds(whole.Begins), whole.lastChange.Seconds()))
	}
	field := "spread over"
	if whole.wide && f.firstPart != nil {
		m, field = f.firstPart, "in the first run, spread over"
	}
	bounds := m.boundsUntil(m.lastChange())
	field += fmt.Sprintf(" %s by %s m", roughly(bounds.Size().X), roughly(bounds.Size().Y))
	if whole.Projected {
		field += ", from degrees"
	}
	if origin := m.file.Origin; origin != nil {
		field += fmt.Sprintf(", with the origin at latitude %.6f, longitude %.6f", origin.Latitude, origin.Longitude)
	}
	parts = append(parts, field)
	if !m.flat() {
		parts = append(parts, fmt.Sprintf("heights from %.4g to %.4g m", bounds.Low.Z, bounds.High.Z))
	}
	if speeds := m.file.speeds; speeds.top == 0 {
		parts = append(parts, "nobody moves")
	} else {
		parts = append(parts, fmt.Sprintf("mean speed while moving %.3g m/s, top speed %.4g m/s", speeds.mean(), speeds.top))
	}
	return strings.Join(parts, "; ")
}

// roughly writes a length in whole metres, unless it is so short that the reader should see it.
func roughly(metres float64) string {
	if metres < 10 {
		return fmt.Sprintf("%.2g", metres)
	}
	return fmt.Sprintf("%.0f", metres)
}
