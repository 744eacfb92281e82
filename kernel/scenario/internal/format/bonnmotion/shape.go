package bonnmotion

import (
	"math"
	"slices"
)

// A shape tells BonnMotion's lines from the rows of a table with no header, which can have the same
// count of numbers.
type shape struct {
	width   int
	ragged  bool
	columns [2][]float64 // the first two, one of which holds a table's ids, and the other its times
}

func (s *shape) add(values []float64) {
	const widestTable = 30
	if s.width == 0 {
		s.width = len(values)
	}
	s.ragged = s.ragged || len(values) != s.width || s.width < 3 || s.width > widestTable
	if !s.ragged {
		s.columns[0], s.columns[1] = append(s.columns[0], values[0]), append(s.columns[1], values[1])
	}
}

// couldBeTable reports whether there are rows, and all of one width.
func (s *shape) couldBeTable() bool { return !s.ragged && len(s.columns[0]) > 1 }

// isTable reports whether the lines are more likely a table's rows. BonnMotion's lines nearly all begin with
// the same time, and none of their first two numbers counts through the nodes.
func (s *shape) isTable() bool {
	if !s.couldBeTable() {
		return false
	}
	first := s.columns[0]
	earliest, early := slices.Min(first), 0
	for _, time := range first {
		if time == earliest {
			early++
		}
	}
	return counts(first) || counts(s.columns[1]) || s.width == 3 && early < len(first) || len(first) >= 4 && 2*early <= len(first)
}

// counts reports whether values are the whole numbers from 0 or 1 up to some other, each at least once.
func counts(values []float64) bool {
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	low := distinct[0]
	return len(distinct) > 1 && (low == 0 || low == 1) && distinct[len(distinct)-1]-low == float64(len(distinct)-1) &&
		!slices.ContainsFunc(distinct, func(value float64) bool { return value != math.Trunc(value) })
}
