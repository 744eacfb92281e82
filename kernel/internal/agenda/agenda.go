// Package agenda orders future events. The few that the link layer has pending are kept apart from
// the many slow timers, because nearly every event is one of the few.
package agenda

import "math"

// Steps is a priority queue of a few distinct or equal keys, each below [None].
type Steps struct {
	keys []uint64 // falling; the first is a sentinel
}

// None is the next key of empty [Steps].
const None = math.MaxInt64

// Reset empties the queue.
func (s *Steps) Reset() { s.keys = append(s.keys[:0], None) }

// Next returns the least key.
func (s *Steps) Next() uint64 { return s.keys[len(s.keys)-1] }

// Pop removes the least key.
func (s *Steps) Pop() { s.keys = s.keys[:len(s.keys)-1] }

// Push adds a key.
func (s *Steps) Push(key uint64) {
	i := len(s.keys)
	if i > few && key > s.keys[i/2] {
		s.pushLate(key)
		return
	}
	s.keys = append(s.keys, key)
	for keys := s.keys; keys[i-1] < key; i-- {
		keys[i], keys[i-1] = keys[i-1], key
	}
}

// A large network has more than a few frames on the air, and a new one mostly ends after the others.
const few = 12

func (s *Steps) pushLate(key uint64) {
	i := 1
	for s.keys[i] > key {
		i++
	}
	s.keys = append(s.keys, 0)
	copy(s.keys[i+1:], s.keys[i:])
	s.keys[i] = key
}

// Lower subtracts from every key.
func (s *Steps) Lower(by uint64) {
	for i := range s.keys[1:] {
		s.keys[i+1] -= by
	}
}
