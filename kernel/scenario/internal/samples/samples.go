// Package samples makes movement of the positions that a file lists from time to time. A node goes in
// a straight line from one sample to its next.
package samples

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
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
	goesBack int    // the first line on which its time goes back

	forward, back int           // how many of its rows are later than the one before, and earlier
	farthestBack  time.Duration // the longest step back
	lacksHeight   bool          // in some sample
}

// nodeOf returns the node that has some samples, which are in order.
func nodeOf(samples []Sample) (n node) {
	for _, sample := range samples {
		n.add(sample)
	}
	n.held = samples[len(samples)-1]
	return n
}

// recount brings the set's totals up to date after samples were left out.
func (s *Set) recount() {
	s.Bounds, s.First, s.Last, s.Count = track.Nowhere(), limit.Never, 0, 0
	for place := range s.nodes {
		for sample := range s.Samples(place) {
			s.Bounds, s.First, s.Last = s.Bounds.With(sample.At), min(s.First, sample.Time), max(s.Last, sample.Time)
			s.Count++
		}
	}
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
		s.nodes = append(s.nodes, node{held: sample, lacksHeight: sample.NoHeight})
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
	if sample.Time > n.held.Time {
		n.forward++
	} else if sample.Time < n.held.Time {
		n.back++
		n.goesBack, n.farthestBack = cmp.Or(n.goesBack, s.lines.Number), max(n.farthestBack, n.held.Time-sample.Time)
	}
	n.held, n.lacksHeight = sample, n.lacksHeight || sample.NoHeight
	return nil
}

// clockJumps reports whether a node's rows are in order of time, oldest or newest first, but for a few.
// Rows in no order at all are no sign of a faulty clock.
func (n *node) clockJumps() bool {
	few, most := min(n.forward, n.back), max(n.forward, n.back)
	return few > 0 && 3*few <= most
}

// BackByMostOfADay returns a line from which on a node's time seems to have passed midnight, or 0.
func (s *Set) BackByMostOfADay() int {
	for i := range s.nodes {
		if n := &s.nodes[i]; n.farthestBack > 20*time.Hour && n.forward > 0 && (n.back == 1 || n.clockJumps()) {
			return n.goesBack
		}
	}
	return 0
}

// fillHeights gives each sample with no height that of the one before it. Those at the start take the first
// height that there is.
func (n *node) fillHeights() {
	all, height := slices.Collect(n.all()), 0.0
	if first := slices.IndexFunc(all, func(s Sample) bool { return !s.NoHeight }); first >= 0 {
		height = all[first].At.Z
	}
	n.series = series{data: n.data[:0]}
	for _, sample := range all {
		if !sample.NoHeight {
			height = sample.At.Z
		}
		sample.At.Z, sample.NoHeight = height, false
		n.add(sample)
	}
}

// Close ends the collecting, and puts each node's samples in order.
func (s *Set) Close() error {
	if len(s.nodes) == 0 {
		return s.lines.ErrorAt(0, "lists no position")
	}
	var jumps lines.Tally
	for place := range s.nodes {
		n := &s.nodes[place]
		n.add(n.held)
		if n.lacksHeight {
			n.fillHeights()
		}
		if n.goesBack == 0 {
			continue
		}
		if n.clockJumps() {
			jumps.Add(n.goesBack)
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
	s.lines.WarnOf(&s.repeated, "line", "a node is at two places at one time; the later line counts. If two movers share an id, give each its own")
	s.lines.WarnOf(&jumps, "line", "a node's time goes backwards, and its rows are sorted by time; that is wrong if the clock was reset or passed midnight")
	return nil
}

// Samples gives a node's samples, once the set is closed.
func (s *Set) Samples(place int) iter.Seq[Sample] { return s.nodes[place].all() }

// Movement returns the movement of a closed set. Presence is by place in the roster, or nil. If degrees
// is set, X is a longitude and Y a latitude.
func (s *Set) Movement(presence [][]track.Stay, degrees bool) *track.Movement {
	m := &track.Movement{Presence: presence, Projected: degrees, Begins: s.First, Ends: s.Last, Last: s.Last}
	m.Packed, m.TooWide = s.pack(presence, degrees)
	m.Origin = m.Packed.Origin()
	m.Within = func(run track.Stay) (track.Packed, error) { return s.within(run, presence, degrees) }
	return m
}

// pack leaves degrees as they are if they cannot be projected, and then returns an error as well.
func (s *Set) pack(presence [][]track.Stay, degrees bool) (track.Packed, error) {
	p := &packed{series: make([]series, len(s.nodes)), presence: presence}
	for place := range s.nodes {
		p.series[place] = s.nodes[place].series
	}
	if !degrees {
		return p, nil
	}
	projection, err := s.projection()
	if err == nil {
		p.project, p.origin = projection.of, projection.origin()
	}
	return p, err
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

// Unname leaves the nodes with only their numbers.
func (s *Set) Unname() {
	ids := make([]string, len(s.nodes))
	for place := range ids {
		ids[place] = strconv.Itoa(place)
	}
	s.Roster = roster.Roster{IDs: ids}
}

// packed gives the legs of nodes from their samples, as they are asked for.
type packed struct {
	series   []series
	presence [][]track.Stay
	project  func(track.Point) track.Point // nil for metres
	origin   *track.Origin
}

func (p *packed) Origin() *track.Origin { return p.origin }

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
