package samples

import (
	"slices"
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/track"
)

// InSteps returns the presence in a file that lists, at each of its steps, all who are there. A node
// leaves at the first step without it. Steps are in order, and end with one past the file's last.
func (s *Set) InSteps(steps []time.Duration) [][]track.Stay {
	presence := make([][]track.Stay, len(s.nodes))
	for place := range presence {
		rest := steps
		for sample := range s.Samples(place) {
			if rest[0] != sample.Time {
				skip, _ := slices.BinarySearch(rest, sample.Time)
				rest = rest[skip:]
			}
			rest = rest[1:]
			presence[place] = track.WithStay(presence[place], track.Stay{Start: sample.Time, Stop: rest[0]})
		}
	}
	return presence
}

// A rhythm says how much time passes between a node's samples.
type rhythm struct {
	gap     time.Duration // the median; 0 for a single sample
	regular bool
}

func (s *Set) rhythm(place int, gaps []time.Duration) rhythm {
	before := limit.Never
	for sample := range s.Samples(place) {
		if before != limit.Never {
			gaps = append(gaps, sample.Time-before)
		}
		before = sample.Time
		if len(gaps) == cap(gaps) {
			break
		}
	}
	if len(gaps) == 0 {
		return rhythm{}
	}
	slices.Sort(gaps)
	median, near := gaps[(len(gaps)-1)/2], 0
	for _, gap := range gaps {
		if (gap - median).Abs() <= median/10 {
			near++
		}
	}
	return rhythm{median, near >= 2 && 3*near >= 2*len(gaps)}
}

// Logged returns the presence in a file that does not mark its steps, or nil if all are there
// throughout, and the file's step: the shortest usual time between a node's samples.
//
// The rules are:
//   - A node is present from its first sample to its last.
//   - If it begins or ends less than a step from the file's first or last time, it is present up to that time.
//   - A node with one sample, at the file's first time, stays for good.
//   - A node that is sampled at a regular period stays for one period more. It is absent where it lacks two
//     samples or more and then turns up elsewhere.
func (s *Set) Logged() (presence [][]track.Stay, step time.Duration) {
	rhythms, scratch := make([]rhythm, len(s.nodes)), make([]time.Duration, 0, 1000)
	for place := range rhythms {
		rhythms[place] = s.rhythm(place, scratch)
		if rhythms[place].gap > 0 && (step == 0 || rhythms[place].gap < step) {
			step = rhythms[place].gap
		}
	}
	if step == 0 {
		return nil, 0
	}
	presence = make([][]track.Stay, len(s.nodes))
	changing := false
	for place, r := range rhythms {
		stays := s.stays(place, r, step)
		presence[place], changing = stays, changing || s.Transient(stays)
	}
	if !changing && s.First <= step {
		return nil, step
	}
	return presence, step
}

// IsFixture reports whether a node is placed once, at the start, as a ground station is.
func (s *Set) IsFixture(place int) bool { return s.nodes[place].cursor.time == s.First }

// Transient reports whether a node's stays leave out any of the file's time.
func (s *Set) Transient(stays []track.Stay) bool {
	return stays[0].Start > s.First || stays[0].Stop != limit.Never
}

func (s *Set) stays(place int, r rhythm, step time.Duration) (stays []track.Stay) {
	// Loggers' clocks wander, so nine tenths of a step count as a whole step.
	nearly := func(d time.Duration) time.Duration { return d - d/10 }
	var stay track.Stay
	var last Sample
	first := true
	for sample := range s.Samples(place) {
		switch {
		case first && sample.Time-s.First >= nearly(step):
			stay.Start = sample.Time
		case first && s.First > step:
			stay.Start = s.First
		case !first && r.regular && (sample.Time-last.Time)/5 > r.gap/2 && sample.At != last.At:
			stays = append(stays, track.Stay{Start: stay.Start, Stop: last.Time + r.gap})
			stay.Start = sample.Time
		}
		last, first = sample, false
	}
	switch left := s.Last - last.Time; {
	case left < nearly(step), s.IsFixture(place), r.regular && left < nearly(r.gap):
		stay.Stop = limit.Never
	case r.regular:
		stay.Stop = last.Time + r.gap
	case r.gap == 0:
		stay.Stop = last.Time + step
	default:
		stay.Stop = last.Time
	}
	return append(stays, stay)
}
