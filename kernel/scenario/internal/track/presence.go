package track

import (
	"cmp"
	"slices"
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/parts"
)

// A Stay is a spell during which a node is present.
type Stay = parts.Spell

// WithStay adds a stay that starts no earlier than the others, and joins it to one that it touches.
func WithStay(stays []Stay, stay Stay) []Stay {
	switch last := len(stays) - 1; {
	case stay.Stop <= stay.Start:
	case last >= 0 && stay.Start <= stays[last].Stop:
		stays[last].Stop = max(stays[last].Stop, stay.Stop)
	default:
		stays = append(stays, stay)
	}
	return stays
}

// A Switch makes a node enter or leave.
type Switch struct {
	At time.Duration
	On bool
}

// Stays sorts a node's switches, and returns when they leave it present. It is present from the
// start, unless its first switch makes it enter.
func Stays(switches []Switch) (stays []Stay) {
	slices.SortStableFunc(switches, func(a, b Switch) int { return cmp.Compare(a.At, b.At) })
	var since time.Duration
	on := len(switches) == 0 || !switches[0].On
	for _, s := range switches {
		switch {
		case s.On && !on:
			since = s.At
		case on && !s.On:
			stays = WithStay(stays, Stay{Start: since, Stop: s.At})
		}
		on = s.On
	}
	if on {
		stays = WithStay(stays, Stay{Start: since, Stop: limit.Never})
	}
	return stays
}

// During appends a track that follows the legs while the node is present, and rests while it is absent.
// Some files park absent nodes far away, and this keeps those places from widening the field.
func During(track, legs []Leg, stays []Stay) []Leg {
	const placing = 1e6 // m/s; such a leg only brings the node to where it enters
	next := 0
	for _, stay := range stays {
		for next+1 < len(legs) && legs[next+1].Start <= stay.Start {
			next++
		}
		for next+1 < len(legs) && legs[next].Velocity().Length() >= placing {
			next++
		}
		leg := legs[next].Since(max(stay.Start, legs[next].Start))
		if len(track) == 0 {
			track = append(track, Resting(0, leg.From()))
		}
		if leg.Start > stay.Start {
			track = Extended(track, Resting(stay.Start, leg.From()))
		}
		for leg.Start < stay.Stop {
			track = Extended(track, leg)
			if next+1 == len(legs) || legs[next+1].Start >= stay.Stop {
				track = Extended(track, Resting(stay.Stop, leg.At(stay.Stop)))
				break
			}
			next++
			leg = legs[next]
		}
	}
	return track
}
