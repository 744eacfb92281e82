package track

import (
	"fmt"
	"iter"
	"math"
	"time"
)

// Movement is what a movement file says. Its times are on the file's clock.
type Movement struct {
	// Either Tracks or Packed has the nodes' legs.
	Tracks [][]Leg
	Packed Packed

	Presence [][]Stay // nil if the file does not say when nodes come and go
	Names    []string // the id of each node; nil if those are their numbers
	Field    Point    // the size of the field according to the file's header, or zero

	Companions []string // the other files that were read
	Projected  bool     // the file has degrees
	Origin     *Origin  // of the metres that those became; it may be nil
	Unending   bool     // a node's last leg leads to no point, and goes on for good

	Columns  string // of a table: those that were read, for the user
	Logged   bool   // it comes from a table or a GPS log, whose units may have been mistaken
	AboveSea bool   // its heights are of a kind that usually counts from sea level
	OnGround bool   // its nodes drive or walk, so their heights are those of the terrain

	// Begins is the file's first time. Ends is when a file of samples has no more to tell.
	Begins, Ends time.Duration
	Last         time.Duration // the time of the last sample
	// ClockShift was taken off the file's times, as the ONE does.
	ClockShift time.Duration

	// A file of samples may spread wider than a field, as long as each run does not. Within returns the legs
	// of one run. TooWide says why the degrees of the whole file could not be turned into metres.
	Within  func(run Stay) (Packed, error)
	TooWide error

	// Lingering is a warning that holds unless another file says when nodes come and go.
	Lingering string
}

// Packed holds movement in less memory than its legs would take.
type Packed interface {
	Nodes() int

	// Legs gives a node's track, whose first leg starts at 0.
	Legs(node int) iter.Seq[Leg]

	// Origin is nil unless the legs come from degrees.
	Origin() *Origin
}

// An Origin is the place on the globe that has x = 0 and y = 0.
type Origin struct {
	Latitude, Longitude float64
	PerDegree           Point // metres east for a degree of longitude, and north for one of latitude
}

// TooLate is the warning about nodes that move after the longest run.
const TooLate = "times after 1e6 s are beyond the longest run, and are left out; let the file's clock start at 0"

// CheckCoordinate admits map coordinates, yet keeps a micrometre's precision.
func CheckCoordinate(value float64) error {
	const limit = 1e9
	if math.Abs(value) > limit {
		return fmt.Errorf("the coordinate %g is beyond the limit of %g m", value, limit)
	}
	return nil
}
