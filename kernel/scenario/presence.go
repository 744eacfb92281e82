package scenario

import (
	"sort"
	"time"
)

// Present reports whether a node takes part at a time.
func (in *Instance) Present(node int, at time.Duration) bool {
	return in.Presence == nil || overlaps(in.Presence[node], Spell{Start: at, Stop: at + 1})
}

// overlaps reports whether any of the spells, which are in order, shares time with another.
func overlaps(spells []Spell, other Spell) bool {
	next := sort.Search(len(spells), func(i int) bool { return spells[i].Stop > other.Start })
	return next < len(spells) && spells[next].Start < other.Stop
}

// Flat reports whether every leg of every replication has Z and VZ at 0.
func (s *Settings) Flat() bool {
	return !s.anyMovement(func(m *Mobility) bool {
		if m.Model == fromFile {
			return !m.Given.flat()
		}
		return s.Depth != 0
	})
}

// Transient reports whether the replications have a [Instance.Presence], so that nodes may be absent.
func (s *Settings) Transient() bool {
	comesOrGoes := func(c *Class) bool { return c.stay().Start > 0 || c.stay().Stop < s.Duration }
	return s.anyMovement((*Mobility).givesPresence) || s.nodesIn(comesOrGoes) > 0
}

// givesPresence reports whether a file says when the nodes enter and leave.
func (m *Mobility) givesPresence() bool { return m.Model == fromFile && m.Given.Presence != nil }
