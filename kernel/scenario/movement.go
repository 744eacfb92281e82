package scenario

import (
	"iter"
	"math"
	"slices"
	"sync"
	"time"
	"weak"

	"manetsweep/internal/memory"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/track"
)

// A survey holds what a movement file says beside its legs, and a summary of the legs. The summary is
// made once, so that checking each point of a grid need not read them all again.
type survey struct {
	*track.Movement
	bounds     track.Box // up to the start of each node's last leg
	endless    []Leg     // the last legs that do not rest
	lastChange time.Duration
	spatial    bool
	speeds     speeds
	numbers    map[string]int // by name

	wide    bool   // it spreads past the largest field; see wide.go
	onlyFor *Spell // the run to which a wide movement was cut
}

// surveyed returns the movement that a file says.
func surveyed(read *track.Movement) *Movement {
	m := &Movement{Tracks: read.Tracks, Presence: read.Presence, file: &survey{Movement: read}, windows: new(windows)}
	m.survey()
	return m
}

func (m *Movement) survey() {
	f := m.file
	f.bounds = track.Nowhere()
	for node := range m.nodes() {
		var last Leg
		for leg := range m.legs(node) {
			f.bounds = f.bounds.With(leg.From())
			if leg.Start > 0 {
				f.bounds = f.bounds.With(last.At(leg.Start))
				f.speeds.add(node, last, leg.Start)
			}
			last, f.spatial = leg, f.spatial || leg.Z != 0 || leg.VZ != 0
		}
		f.lastChange = max(f.lastChange, last.Start)
		if last.Velocity() == (point{}) {
			continue
		}
		f.speeds.add(node, last, last.Start)
		if f.Unending {
			f.endless = append(f.endless, last)
		} else { // it is on its way to a point, but too slow to arrive in any run
			f.bounds = f.bounds.With(last.At(maxDuration))
		}
	}
	f.numbers = make(map[string]int, len(f.Names))
	for node, name := range slices.Backward(f.Names) {
		f.numbers[roster.Plain(name)] = node
	}
}

func (m *Movement) packed() bool { return m.file != nil && m.file.Packed != nil }

func (m *Movement) nodes() int {
	if m.packed() {
		return m.file.Packed.Nodes()
	}
	return len(m.Tracks)
}

func (m *Movement) legs(node int) iter.Seq[Leg] {
	if m.packed() {
		return m.file.Packed.Legs(node)
	}
	return func(yield func(Leg) bool) {
		for _, leg := range m.Tracks[node] {
			if !yield(leg) {
				return
			}
		}
	}
}

// numberOf returns the node that has a name in the movement's file.
func (m *Movement) numberOf(name string) (node int, known bool) {
	if m != nil && m.file != nil {
		node, known = m.file.numbers[name]
	}
	return node, known
}

func (m *Movement) flat() bool {
	if m.file != nil {
		return !m.file.spatial
	}
	return !slices.ContainsFunc(m.Tracks, func(legs []Leg) bool {
		return slices.ContainsFunc(legs, func(leg Leg) bool { return leg.Z != 0 || leg.VZ != 0 })
	})
}

// boundsUntil returns a box that holds the movement until a time, if not longer.
func (m *Movement) boundsUntil(until time.Duration) track.Box {
	if m.file == nil {
		return boundsOf(m.Tracks, until)
	}
	bounds := m.file.bounds
	for _, leg := range m.file.endless {
		bounds = bounds.With(leg.At(max(until, leg.Start)))
	}
	return bounds
}

// boundsOf returns the smallest box that holds the tracks until a time.
func boundsOf(tracks [][]Leg, until time.Duration) track.Box {
	bounds := track.Nowhere()
	for _, legs := range tracks {
		for i, leg := range legs {
			if leg.Start > until {
				break
			}
			bounds = bounds.With(leg.At(leg.Start)).With(leg.At(endOf(legs, i, until)))
		}
	}
	return bounds
}

// lastChange returns when the last leg starts. In most files, that is when all have come to rest.
func (m *Movement) lastChange() (last time.Duration) {
	if m.file != nil {
		return m.file.lastChange
	}
	for _, legs := range m.Tracks {
		if len(legs) > 0 {
			last = max(last, legs[len(legs)-1].Start)
		}
	}
	return last
}

// Extent returns the number of nodes and the size of a field that holds the movement: the one that
// its file declares, or else the smallest in whole metres. The field has a corner at the origin,
// unless coordinates are negative or far from it.
func (m *Movement) Extent() (nodes int, width, height float64) {
	var declared point
	if m.file != nil {
		declared = m.file.Field
	}
	b := m.boundsUntil(m.lastChange())
	return m.nodes(), side(b.Low.X, b.High.X, declared.X), side(b.Low.Y, b.High.Y, declared.Y)
}

func side(low, high, declared float64) float64 {
	if low > 0 && high <= maxSpan {
		low = 0
	}
	needed := high - low - rounding
	if declared >= max(needed, 1) && declared <= maxSpan {
		return declared
	}
	return max(math.Ceil(needed), 1)
}

// rounding is how far, in metres, a file's printed numbers may put a node outside its field.
const rounding = 1e-3

// A window is the stretch of a movement that one run covers. Simulators with the same stretch share it. The
// pointers are weak, so a window's memory is freed once no simulator uses it.
type windows struct {
	mutex sync.Mutex
	cut   map[Spell]weak.Pointer[Movement]
}

// window returns the movement during a spell, on a clock that starts with it.
func (m *Movement) window(spell Spell) *Movement {
	switch {
	case spell.Start == 0 && !m.packed():
		return m
	case m.windows == nil:
		return m.cut(spell)
	}
	m.windows.mutex.Lock()
	defer m.windows.mutex.Unlock()
	part := m.windows.cut[spell].Value()
	if part == nil {
		part = m.cut(spell)
		if m.windows.cut == nil {
			m.windows.cut = map[Spell]weak.Pointer[Movement]{}
		}
		m.windows.cut[spell] = weak.Make(part)
	}
	return part
}

func (m *Movement) cut(spell Spell) *Movement {
	part := &Movement{Tracks: make([][]Leg, m.nodes())}
	if m.Presence != nil {
		part.Presence = make([][]Spell, len(m.Presence))
	}
	for node, stays := range m.Presence {
		for _, stay := range stays {
			if stay.Stop <= spell.Start || stay.Start > spell.Stop {
				continue
			}
			stay.Start = max(stay.Start-spell.Start, 0)
			if stay.Stop != never {
				stay.Stop -= spell.Start
			}
			part.Presence[node] = append(part.Presence[node], stay)
		}
	}
	for node := range part.Tracks {
		// Counting first spares the garbage of growing slices, which would double the memory.
		var count int
		for range m.legsDuring(node, spell) {
			count++
		}
		part.Tracks[node] = slices.AppendSeq(memory.Make[Leg](count)[:0], m.legsDuring(node, spell))
	}
	return part
}

func (m *Movement) legsDuring(node int, spell Spell) iter.Seq[Leg] {
	return func(yield func(Leg) bool) {
		var held Leg
		give := func() bool {
			leg := held.Since(max(held.Start, spell.Start))
			leg.Start -= spell.Start
			return yield(leg)
		}
		for leg := range m.legs(node) {
			if leg.Start > spell.Stop {
				break
			}
			if leg.Start > spell.Start && !give() {
				return
			}
			held = leg
		}
		give()
	}
}
