package positions

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/table"
	"manetsweep/kernel/scenario/internal/track"
)

// Unnamed is a table with no header, or with no known name in it. It is refused until the grid names its
// columns, since some tables put the time first and others the id.
var Unnamed = format.Format[*track.Movement]{Matches: isUnnamed, Read: func(l *lines.Reader) (*track.Movement, error) {
	return nil, l.ErrorAt(l.Number, "%s", NeedsColumns(l))
}}

// isUnnamed leaves a file with nothing but numbers and spaces for BonnMotion's reader to judge.
func isUnnamed(l *lines.Reader) bool {
	const widest = 30 // a line of BonnMotion's with a fault in it is usually wider
	hasOtherSigns := func(row string) bool {
		return strings.Trim(row, "0123456789.+-eE \t") != "" && !strings.Contains(row, "#")
	}
	if !slices.ContainsFunc(l.Ahead(), hasOtherSigns) || strings.ContainsAny(l.Text[:1], "<{[") {
		return false
	}
	t := table.Sketch(l)
	return t != nil && (t.HasHeader() || t.Width() <= widest && t.Even())
}

// NeedsColumns explains why a table that does not name its columns is refused, and what to add.
func NeedsColumns(l *lines.Reader) string {
	advice := howToName("id=?, time=?, x=?, y=?") + "; for degrees, write lat and lon; with mobility.node_files, leave out id"
	t := table.Sketch(l)
	switch {
	case t == nil:
		return fmt.Sprintf("this looks like a table with no header, and begins with %s. %s", lines.Excerpt(l.Text), advice)
	case t.HasHeader():
		return fmt.Sprintf("the header %s needs the columns x and y, or lat and lon. %s", t.Names(), advice)
	case strings.Contains(strings.ToUpper(t.Names()), "POINT"):
		advice += ". Where one column holds both coordinates, " + bothInOneCell
	}
	return fmt.Sprintf("this looks like a table with no header, whose columns are %s. %s", t.Names(), advice)
}
