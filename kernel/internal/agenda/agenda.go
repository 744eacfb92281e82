// Package agenda orders future events.
//
// A simulation has two kinds. The link layer's steps are microseconds apart, and only a few are pending at
// any time. The protocols' timers are seconds apart, and thousands may be pending. Nearly every event is a
// step, so steps have a tiny queue of their own, [Steps], and timers wait in a [Wheel].
package agenda

import "math"

// Steps is a priority queue of a few distinct or equal keys, each below [None].
type Steps struct {
	// The three least keys in rising order, filled up with None. Min and max keep them sorted without a branch.
	first [3]uint64
	rest  []uint64 // the other keys in falling order, after one None
}

// None is the next key of empty [Steps].
const None = math.MaxInt64

// Reset empties the queue.
func (s *Steps) Reset() { s.first, s.rest = [...]uint64{None, None, None}, append(s.rest[:0], None) }

// Next returns the least key.
func (s *Steps) Next() uint64 { return s.first[0] }

// Pop removes the least key.
func (s *Steps) Pop() {
	last := len(s.rest) - 1
	s.first[0], s.first[1], s.first[2] = s.first[1], s.first[2], s.rest[last]
	s.rest = s.rest[:max(last, 1)]
}

// Push adds a key.
func (s *Steps) Push(key uint64) {
	s.first[0], key = min(s.first[0], key), max(s.first[0], key)
	s.first[1], key = min(s.first[1], key), max(s.first[1], key)
	s.first[2], key = min(s.first[2], key), max(s.first[2], key)
	if key != None {
		s.pushRest(key)
	}
}

// A large network has more than a few frames on the air, and a new one mostly ends after the others.
const few = 12

func (s *Steps) pushRest(key uint64) {
	i := len(s.rest)
	s.rest = append(s.rest, key)
	keys := s.rest
	if i <= few || key <= keys[i/2] {
		for ; keys[i-1] < key; i-- {
			keys[i], keys[i-1] = keys[i-1], key
		}
		return
	}
	at := 1
	for keys[at] > key {
		at++
	}
	copy(keys[at+1:], keys[at:])
	keys[at] = key
}

// Lower subtracts from every key.
func (s *Steps) Lower(by uint64) {
	for _, keys := range [...][]uint64{s.first[:], s.rest} {
		for i, key := range keys {
			if key != None {
				keys[i] = key - by
			}
		}
	}
}
