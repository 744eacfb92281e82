package ondemand

import (
	"time"

	"manetsweep/kernel"
)

// Seen is each node's memory of the floods that have reached it, with a note V on each: the best
// copy so far, say, or whether it was answered.
type Seen[V any] struct {
	net    *kernel.Net
	memory time.Duration
	floods *kernel.Table[kernel.Flood, sighting[V]]
}

type sighting[V any] struct {
	forgotten time.Duration
	note      V
}

// NewSeen builds a memory that keeps a flood for some time, and then until the next multiple of
// that time, as a periodic sweep would.
func NewSeen[V any](net *kernel.Net, memory time.Duration) *Seen[V] {
	return &Seen[V]{net: net, memory: memory, floods: kernel.NewTable[kernel.Flood, sighting[V]](net)}
}

// Visit returns node n's note on a flood, and whether the flood is new to it; the note is then zero.
func (s *Seen[V]) Visit(n kernel.Node, flood kernel.Flood) (note *V, first bool) {
	seen, first := s.visit(n, flood)
	return &seen.note, first
}

// Once reports whether a flood is new to node n, which must ignore all its later copies.
func (s *Seen[V]) Once(n kernel.Node, flood kernel.Flood) bool {
	seen, first := s.visit(n, flood)
	s.net.MuteFlood(n, flood, seen.forgotten)
	return first
}

// Note returns node n's note on a flood, or nil if it does not remember it.
func (s *Seen[V]) Note(n kernel.Node, flood kernel.Flood) *V {
	if seen := s.floods.Get(n, flood); seen != nil && seen.forgotten > s.net.Now() {
		return &seen.note
	}
	return nil
}

func (s *Seen[V]) visit(n kernel.Node, flood kernel.Flood) (seen *sighting[V], first bool) {
	now := s.net.Now()
	seen = s.floods.Get(n, flood)
	if seen != nil && seen.forgotten > now {
		return seen, false
	}
	for old, seen := range s.floods.All(n) {
		if seen.forgotten > now {
			break
		}
		s.floods.Delete(n, old)
	}
	seen, _ = s.floods.Ensure(n, flood)
	seen.forgotten = NextMultiple(now+s.memory, s.memory)
	return seen, true
}
