// Package limit holds the limits of a scenario, which models and files alike keep to.
package limit

import (
	"math"
	"time"
)

// Duration, Nodes, Flows and Payload are also the largest values of their keys.
const (
	Duration = 1e6 * time.Second
	Nodes    = 50_000
	Flows    = 100_000
	Payload  = 2304       // bytes in a packet
	Span     = 1e5        // metres; the kernel holds positions in single precision
	Moves    = 50_000_000 // in one file
	Switches = 10_000_000 // starts and stops of nodes in one file
)

// Never is later than the end of any run.
const Never = time.Duration(math.MaxInt64)

// FromSeconds converts a time that is not negative. One after the longest run is Never.
func FromSeconds(seconds float64) time.Duration {
	if seconds > Duration.Seconds() {
		return Never
	}
	return time.Duration(math.Round(seconds * 1e9))
}

// Clock is the latest time that a file may give, in seconds. It leaves room for Unix time.
const Clock = 4e9
