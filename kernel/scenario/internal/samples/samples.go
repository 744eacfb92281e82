// Package samples makes movement of the positions that a file lists from time to time. A node goes in
// a straight line from one sample to its next.
package samples

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/track"
)

// A Set collects the samples of a file.
type Set struct {
	roster.Roster
	Bounds      track.Box // in the file's own units
	First, Last time.Duration
	Count       int

	lines    *lines.Reader
	nodes    []node
	repeated lines.Tally
}

type node struct {
	series
	held     Sample // the latest, which one of the same time may replace
	goesBack int    // the first line on which its time does
}

// New returns an empty set for a file.
func New(l *lines.Reader) *Set {
	return &Set{lines: l, Bounds: track.Nowhere(), First: limit.Never}
}

// Add takes a sample from the current line.
func (s *Set) Add(id string, sample Sample) error {
	at := sample.At
	if err := track.CheckCoordinate(max(at.X, at.Y, at.Z)); err != nil {
		return err
	} else if err := track.CheckCoordinate(min(at.X, at.Y, at.Z)); err != nil {
		return err
	}
	s.Count++
	if s.Count > limit.Moves {
		return fmt.Errorf("the file has more than the limit of %d positions", limit.Moves)
	}
	place, isNew, err := s.Place(id)
	if err != nil {
		return err
	}
	s.Bounds, s.First, s.Last = s.Bounds.With(at), min(s.First, sample.Time), max(s.Last, sample.Time)
	if isNew {
		s.nodes = append(s.nodes, node{held: sample})
		return nil
	}
	n := &s.nodes[place]
	if sample.Time != n.held.Time {
		n.add(n.held)
	} else {
		sample.Jump = n.held.Jump
		if sample != n.held {
			s.repeated.Add(s.lines.Number)
		}
	}
	if sample.Time < n.held.Time && n.goesBack == 0 {
		n.goesBack = s.lines.Number
	}
	n.held = sample
	return nil
}

// Close ends the collecting, and puts each node's samples in order.
func (s *Set) Close() error {
	if len(s.nodes) == 0 {
		return s.lines.ErrorAt(0, "lists no position")
	}
	for place := range s.nodes {
		n := &s.nodes[place]
		n.add(n.held)
		if n.goesBack == 0 {
			continue
		}
		sorted := slices.AppendSeq(make([]Sample, 0, n.count), n.all())
		slices.SortStableFunc(sorted, func(a, b Sample) int { return cmp.Compare(a.Time, b.Time) })
		n.series = series{data: n.data[:0]}
		for i, sample := range sorted {
			if i == 0 || sample.Time != sorted[i-1].Time {
				n.add(sample)
			} else if sample.At != sorted[i-1].At {
				return s.lines.ErrorAt(n.goesBack, "time goes back, and %s is at two places at %.12g s; does the file hold more than one run?",
					lines.Excerpt(s.IDs[place]), sample.Time.Seconds())
			}
		}
	}
	s.lines.WarnOf(&s.repeated, "line", "a node is at two places at one time; the later line counts")
	return nil
}

// Samples gives a node's samples, once the set is closed.
func (s *Set) Samples(place int) iter.Seq[Sample] { return s.nodes[place].all() }

// Movement returns the movement of a closed set. Presence is by place in the roster, or nil. If degrees
// is set, X is a longitude and Y a latitude.
func (s *Set) Movement(presence [][]track.Stay, degrees bool) (*track.Movement, error) {
	p := &packed{series: make([]series, len(s.nodes)), presence: presence}
	for place := range s.nodes {
		p.series[place] = s.nodes[place].series
	}
	if degrees {
		projection, err := s.projection()
		if err != nil {
			return nil, err
		}
		p.project = projection.of
	}
	return &track.Movement{Packed: p, Presence: presence, Projected: degrees, Begins: s.First, Ends: s.Last}, nil
}

// Renumber gives a closed set's nodes their own ids as numbers, if those are 0, 1, 2 and so on in some
// order.
func (s *Set) Renumber() {
	numbers := s.Numbers()
	if numbers == nil || slices.Max(numbers) != len(numbers)-1 || len(slices.Compact(slices.Sorted(slices.Values(numbers)))) != len(numbers) {
		return
	}
	nodes, ids := slices.Clone(s.nodes), slices.Clone(s.IDs)
	for place, number := range numbers {
		nodes[number], ids[number] = s.nodes[place], s.IDs[place]
	}
	s.nodes, s.Roster = nodes, roster.Roster{IDs: ids}
}

type packed struct {
	series   []series
	presence [][]track.Stay
	project  func(track.Point) track.Point // nil for metres
}

func (p *packed) Nodes() int { return len(p.series) }

func (p *packed) Legs(node int) iter.Seq[track.Leg] {
	return func(yield func(track.Leg) bool) {
		stays := []track.Stay{{Stop: limit.Never}}
		if p.presence != nil {
			stays = p.presence[node]
		}
		var last track.Leg
		started := false
		give := func(leg track.Leg) bool {
			if started && leg == track.Resting(leg.Start, last.From()) && last.Velocity() == (track.Point{}) {
				return true // it rests there already
			}
			last, started = leg, true
			return yield(leg)
		}
		from, first := Sample{}, true
		for to := range p.series[node].all() {
			if p.project != nil {
				to.At = p.project(to.At)
			}
			if first {
				from.At, first = to.At, false
			}
			for len(stays) > 0 && stays[0].Stop <= from.Time {
				stays = stays[1:]
			}
			leg := track.Resting(from.Time, from.At)
			if to.Time > from.Time {
				if !to.Jump && len(stays) > 0 && to.Time <= stays[0].Stop {
					leg = track.Joining(from.Time, from.At, to.At, float64(to.Time-from.Time)/1e9)
				}
				if !give(leg) {
					return
				}
			}
			from = to
		}
		give(track.Resting(from.Time, from.At))
	}
}
