package samples

import (
	"encoding/binary"
	"iter"
	"math"
	"time"

	"manetsweep/kernel/scenario/internal/track"
)

// A Sample says where a node is at a time.
type Sample struct {
	Time time.Duration
	At   track.Point
	Jump bool // the node stays at its previous sample until this time, and then is here at once

	NoHeight bool // the file leaves it out; Close takes it from the node's other samples
}

// A series holds one node's samples in about a fifth of the memory that its legs would take. It stores how
// each sample differs from the one before, as integers of variable length. Coordinates are in billionths.
type series struct {
	data   []byte
	count  int
	cursor cursor
}

// A cursor holds the previous sample, and the time between that and the one before it.
type cursor struct {
	time, gap time.Duration
	at        [3]int64
}

// A sample begins with a byte that says which numbers follow. Its low three bits are for the axes.
const (
	newGap = 8 << iota
	jump
	noHeight
)

const billion = 1e9

func (s *series) add(sample Sample) {
	c, head := &s.cursor, len(s.data)
	s.data = append(s.data, 0)
	if sample.Jump {
		s.data[head] = jump
	}
	if sample.NoHeight {
		s.data[head] |= noHeight
	}
	if gap := sample.Time - c.time; gap != c.gap {
		s.data, c.gap = binary.AppendVarint(s.data, int64(gap)), gap
		s.data[head] |= newGap
	}
	for axis, value := range [...]float64{sample.At.X, sample.At.Y, sample.At.Z} {
		if whole := int64(math.Round(value * billion)); whole != c.at[axis] {
			s.data, c.at[axis] = binary.AppendVarint(s.data, whole-c.at[axis]), whole
			s.data[head] |= 1 << axis
		}
	}
	c.time = sample.Time
	s.count++
}

func (s *series) all() iter.Seq[Sample] {
	return func(yield func(Sample) bool) {
		var c cursor
		data := s.data
		next := func() int64 {
			value, size := binary.Varint(data)
			data = data[size:]
			return value
		}
		for len(data) > 0 {
			head := data[0]
			data = data[1:]
			if head&newGap != 0 {
				c.gap = time.Duration(next())
			}
			for axis := range c.at {
				if head&(1<<axis) != 0 {
					c.at[axis] += next()
				}
			}
			c.time += c.gap
			at := track.Point{X: float64(c.at[0]) / billion, Y: float64(c.at[1]) / billion, Z: float64(c.at[2]) / billion}
			if !yield(Sample{c.time, at, head&jump != 0, head&noHeight != 0}) {
				return
			}
		}
	}
}
