package scenario

import (
	"slices"

	"manetsweep/internal/random"
)

// classMemory is what drawing a scenario with classes needs. It is kept from one draw to the next.
type classMemory struct {
	added    []Instance // by class: the movement of the nodes that it adds
	part     Settings   // those of the part of the scenario that is being drawn
	tracks   [][]Leg
	presence [][]Spell
	spells   []Spell // all that presence and flows point to
	order    []int   // the ordinary nodes, shuffled
	isEnd    []bool  // by node: it is an end of a flow

	flows                               []Flow
	honest                              []int
	honestPresence                      [][]Spell
	sources, destinations               []int
	presentSources, presentDestinations []int
}

// drawClasses completes a scenario in which only the ordinary nodes' movement has been drawn.
//
// The flows come before the shares, so that they are the same for every share. Attackers are then chosen
// among the nodes that are no end of a flow. Only if those are too few does a flow get other ends.
func (in *Instance) drawClasses(s *Settings, from streams) {
	t := &s.Traffic
	in.classes.spells = in.classes.spells[:0]
	in.addNodes(s, from)

	in.drawShares(s, from, func(c *Class) bool { return t.dependsOn(c) })
	in.drawClassFlows(s, from)
	in.drawShares(s, from, func(c *Class) bool { return c.Attack.Any() })
	in.drawShares(s, from, func(c *Class) bool { return !c.Attack.Any() && !t.dependsOn(c) })
	if t.Model != fromFile {
		in.replaceEnds(s, from, func(f *Flow) bool { return in.attacks(s, f.Source) || in.attacks(s, f.Destination) })
	}

	if in.Presence == nil {
		return
	}
	in.limitPresence(s, 0, s.Nodes)
	if t.Model != fromFile {
		in.limitFlows(s)
	}
}

func (in *Instance) attacks(s *Settings, node int) bool {
	c := in.ClassOf(s, node)
	return c != nil && c.Attack.Any()
}

// addNodes puts the tracks and the presence of the added nodes after those of the ordinary ones.
func (in *Instance) addNodes(s *Settings, from streams) {
	m := &in.classes
	m.tracks, m.presence = m.tracks[:0], m.presence[:0]
	m.take(in)
	m.added = resized(m.added, len(s.Classes))
	for i := range s.Classes {
		c, own, first := &s.Classes[i], &m.added[i], len(m.tracks)
		if !c.Added || c.Count == 0 {
			continue
		}
		m.part = s.alone(c)
		own.drawTracks(&m.part, from, first)
		if c.Mobility.Model != fromFile && s.Mobility.Model == fromFile {
			shift(own.Tracks, s.Mobility.Given.corner())
		}
		m.take(own)
		for node := first; node < len(m.tracks); node++ {
			in.Class[node] = uint8(i + 1)
		}
	}
	in.Tracks, in.Presence = m.tracks, nil
	if s.Transient() {
		in.Presence = m.presence
		in.limitPresence(s, s.Nodes, len(m.tracks))
	}
}

// always is the presence of a node that never leaves. It is only read.
var always = []Spell{{Start: 0, Stop: never}}

// take appends the nodes of one part of the scenario.
func (m *classMemory) take(part *Instance) {
	m.tracks = append(m.tracks, part.Tracks...)
	m.presence = append(m.presence, part.Presence...)
	for len(m.presence) < len(m.tracks) {
		m.presence = append(m.presence, always)
	}
}

// corner returns where the field of [Movement.Extent] begins. That is the origin, unless the coordinates
// are negative or far from it.
func (m *Movement) corner() point {
	begin := func(low, high float64) float64 {
		if low > -rounding && high <= maxSpan {
			return 0
		}
		return low
	}
	bounds := m.boundsUntil(m.lastChange())
	return point{X: begin(bounds.Low.X, bounds.High.X), Y: begin(bounds.Low.Y, bounds.High.Y)}
}

func shift(tracks [][]Leg, by point) {
	for _, track := range tracks {
		for i := range track {
			track[i].X += by.X
			track[i].Y += by.Y
		}
	}
}

// drawShares gives their nodes to the classes that take a share and meet a condition.
//
// A class takes the first free nodes of a shuffled list, so a larger share only adds to a smaller one.
// Two classes use one list from its two ends, so that neither's share changes the other's nodes.
func (in *Instance) drawShares(s *Settings, from streams, meets func(*Class) bool) {
	rank := -1
	for i := range s.Classes {
		c := &s.Classes[i]
		if c.Added {
			continue
		}
		rank++
		wanted := s.NodesOf(c)
		if wanted == 0 || !meets(c) {
			continue
		}
		in.classes.shuffle(s.Nodes, from.of(random.Shares, rank/2), rank%2 == 1)
		for reluctance := 0; wanted > 0; reluctance++ {
			for _, node := range in.classes.order {
				if wanted > 0 && in.Class[node] == 0 && in.reluctance(s, c, node) == reluctance {
					in.Class[node] = uint8(i + 1)
					wanted--
				}
			}
		}
	}
}

// reluctance is 0 for the nodes that a class takes first, and more for those that it takes only if it must.
func (in *Instance) reluctance(s *Settings, c *Class, node int) int {
	isSink := s.Traffic.Model != fromFile && s.Traffic.Pattern == toSink
	_, isStation := s.groundStation()
	switch {
	case node == 0 && isSink:
		return 3
	case c.Attack.Any() && in.classes.isEnd[node]:
		return 2
	case node == 0 && isStation && s.Mobility.Model != fromFile:
		return 1
	}
	return 0
}

// shuffle puts the ordinary nodes in a random order, by the method of Fisher and Yates.
func (m *classMemory) shuffle(nodes int, stream random.Stream, reversed bool) {
	m.order = resized(m.order, nodes)
	for node := range m.order {
		other := stream.Below(int64(node + 1))
		m.order[node] = m.order[other]
		m.order[other] = node
	}
	if reversed {
		slices.Reverse(m.order)
	}
}

// limitPresence applies enter_at and leave_at to the nodes from first until before end.
func (in *Instance) limitPresence(s *Settings, first, end int) {
	for node := first; node < end; node++ {
		if c := in.ClassOf(s, node); c != nil {
			in.Presence[node] = in.classes.within(in.Presence[node], c.stay())
		}
	}
}

// within returns the parts of some spells that lie within a limit.
func (m *classMemory) within(spells []Spell, limit Spell) []Spell {
	first := len(m.spells)
	for _, spell := range spells {
		if part := overlap(spell, limit); part.Start < part.Stop {
			m.spells = append(m.spells, part)
		}
	}
	return slices.Clip(m.spells[first:])
}

// overlap returns the time that two spells have in common. If there is none, it stops before it starts.
func overlap(s, other Spell) Spell {
	return Spell{Start: max(s.Start, other.Start), Stop: min(s.Stop, other.Stop)}
}
