package samples

import (
	"math"
	"slices"
	"time"

	"manetsweep/kernel/scenario/internal/track"
)

// within returns the movement during one run alone. Degrees are projected anew, amid the positions of that
// run. So a trip far away at another time neither widens the field nor distorts it.
func (s *Set) within(run track.Stay, presence [][]track.Stay, degrees bool) (track.Packed, error) {
	part := &Set{nodes: make([]node, len(s.nodes))}
	var anywhere Sample
	for place := range s.nodes {
		kept := s.samplesDuring(place, run, presence, degrees)
		if kept != nil {
			part.nodes[place], anywhere = nodeOf(kept), Sample{At: kept[0].At}
		}
	}
	for place := range part.nodes {
		if part.nodes[place].count == 0 { // it is absent, and waits where it widens nothing
			part.nodes[place] = nodeOf([]Sample{anywhere})
		}
	}
	part.recount()
	return part.pack(presence, degrees)
}

// samplesDuring returns a node's samples in a run, with one more at each end of the run where it is present.
func (s *Set) samplesDuring(place int, run track.Stay, presence [][]track.Stay, degrees bool) (kept []Sample) {
	alone := &packed{series: []series{s.nodes[place].series}}
	if presence != nil {
		alone.presence = presence[place : place+1]
	}
	if degrees { // keep a step across the date line short
		origin := s.nodes[place].held.At.X
		alone.project = func(at track.Point) track.Point {
			at.X = origin + math.Remainder(at.X-origin, 360)
			return at
		}
	}
	addEnd := func(at time.Duration) {
		if presence != nil && !slices.ContainsFunc(presence[place], func(stay track.Stay) bool { return stay.Start <= at && at < stay.Stop }) {
			return
		}
		var current track.Leg
		for leg := range alone.Legs(0) {
			if leg.Start > at {
				break
			}
			current = leg
		}
		kept = append(kept, Sample{Time: at, At: current.At(at)})
	}
	addEnd(run.Start)
	for sample := range s.Samples(place) {
		if sample.Time > run.Start && sample.Time <= run.Stop {
			kept = append(kept, sample)
		}
	}
	if kept == nil || kept[len(kept)-1].Time < run.Stop {
		addEnd(run.Stop)
	}
	return kept
}
