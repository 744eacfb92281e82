package propagation

import (
	"slices"
	"time"

	"manetsweep/kernel/internal/geometry"
)

// A Row is what one frame is to one block of radios.
type Row struct {
	// Beyond the lanes of Heard, a power is any number that is not negative.
	Power  [geometry.Lanes]float32
	Travel [geometry.Lanes]int32
	Heard  uint64
	// The frame's start and end at its sender, and a time by which it has ended at every lane.
	Start, End, Over time.Duration
}

// AppendRow appends the row for one of the group's blocks.
func (g *Group) AppendRow(rows []Row, part int, start, end time.Duration) []Row {
	rows = slices.Grow(rows, 1)[:len(rows)+1]
	row, first := &rows[len(rows)-1], part%blocksInGroup*geometry.Lanes
	row.Power, row.Travel = [geometry.Lanes]float32(g.Power[first:]), [geometry.Lanes]int32(g.Travel[first:])
	row.Heard, row.Start, row.End, row.Over = g.Heard>>first, start, end, end+time.Duration(g.Longest)
	return rows
}

// Loud returns the lanes in which the powers of some rows, at least one, sum to a level or more.
func (m *Medium) Loud(rows []Row, level float32) uint64 { return loud(m.path, rows, level) }

func loudPortable(rows []Row, level float32) (lanes uint64) {
	for lane := geometry.Lanes - 1; lane >= 0; lane-- {
		var sum float32
		for i := range rows {
			sum += rows[i].Power[lane]
		}
		lanes <<= 1
		if sum >= level {
			lanes |= 1
		}
	}
	return lanes
}
