package toolkit

import (
	"time"

	"manetsweep/protocols/search"
)

// A Search is one node's attempts to find one route. The zero value has made none.
type Search struct {
	// Deadline is when the latest request is taken to have failed.
	Deadline time.Duration
	// TTL is the latest request's, and Floods counts the network-wide ones.
	TTL, Floods int32
	// Open is true from the first request until a route is found or the search is given up.
	Open bool
}

// A Step is what a [Search] calls for.
type Step int

// The steps.
const (
	Wait   Step = iota // the latest request may yet be answered
	Begin              // send the first request of a search
	Repeat             // send another
	GiveUp             // drop the packets that wait
)

// Next decides what to do about packets that have no route. LastHops is the length of the route
// when it was lost; if there never was one it is 0, and the search floods at once. Unless the step
// is to wait, the caller sets a new Deadline.
func (s *Search) Next(now time.Duration, ring *search.RingParams, lastHops int) Step {
	if now < s.Deadline {
		return Wait
	}
	if int(s.Floods) >= ring.Floods {
		s.Floods, s.Open = 0, false
		return GiveUp
	}
	if reach := max(int(s.TTL), lastHops); lastHops > 0 && reach < ring.TTLThreshold && reach < ring.Diameter {
		s.TTL = int32(min(reach+ring.TTLIncrement, ring.Diameter))
	} else {
		s.TTL = int32(ring.Diameter)
		s.Floods++
	}
	return s.Ask()
}

// Ask takes the place of Next in a protocol that times its requests itself. It notes that one is sent,
// and returns Begin or Repeat.
func (s *Search) Ask() Step {
	if s.Open {
		return Repeat
	}
	s.Open = true
	return Begin
}

// Found ends the search with a route of some length, from which the next one's rings start.
func (s *Search) Found(hops int) { *s = Search{TTL: int32(hops)} }

// Backoff returns first times factor for each earlier try, but at most limit.
func Backoff(first time.Duration, factor float64, tries int, limit time.Duration) time.Duration {
	wait := float64(first)
	for ; tries > 0 && wait < float64(limit); tries-- {
		wait *= factor
	}
	return time.Duration(min(wait, float64(limit)))
}
