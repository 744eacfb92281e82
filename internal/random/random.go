// Package random gives the streams that a replication draws from. A stream is keyed by seed,
// replication, purpose and index, never by protocol or place in a grid, and gives the same values
// on every CPU.
package random

import "math/bits"

// A Purpose keeps the draws for one part of the model apart from all others. The values are part
// of the model: changing one changes every result.
type Purpose uint64

// The purposes.
const (
	Movement Purpose = iota + 1
	FlowEnds
	FlowTimes
	Battery
	Backoff
	Routing
	Radio
	Addresses
	PositionError
)

// Sample is the purpose of the settings that a grid draws.
const Sample Purpose = 128

// The purposes that classes of node draw for.
const (
	Shares    Purpose = iota + 96 // which nodes a class takes
	ClassEnds                     // the ends of flows from or to a class
	Attack                        // which packets an attacker drops
)

// TCPClock is the purpose of the phases of TCP's clocks.
const TCPClock Purpose = 80

// A Stream is a SplitMix64 generator (Steele, Lea and Flood, "Fast Splittable Pseudorandom Number
// Generators").
type Stream struct{ state uint64 }

const golden = 0x9e3779b97f4a7c15

// New returns the stream for one purpose at one node or flow.
func New(seed int64, replication int, purpose Purpose, index int) Stream {
	var state uint64
	for _, part := range [...]uint64{uint64(seed), uint64(replication), uint64(purpose), uint64(index)} {
		state = Mix(state + golden + part)
	}
	return Stream{state}
}

// Mix scrambles a word, one to one.
func Mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 {
	s.state += golden
	return Mix(s.state)
}

// Below returns a whole number in [0, n), or 0 if n is 0.
func (s *Stream) Below(n int64) int64 {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int64(high)
}

// Float returns a number in [0, 1).
func (s *Stream) Float() float64 { return float64(float64(s.Uint64()>>11) * 0x1p-53) }

// Between returns a number in [low, high).
func (s *Stream) Between(low, high float64) float64 { return low + float64(s.Float()*(high-low)) }
