package scenario

import (
	"time"

	"manetsweep/internal/random"
)

// restricted reports whether traffic.from or traffic.to says where the flows end.
func (t *Traffic) restricted() bool { return t.Model != fromFile && (t.From != "" || t.To != "") }

// dependsOn reports whether the flows can only be drawn once the nodes of an honest class are known.
func (t *Traffic) dependsOn(c *Class) bool {
	named := t.From == c.Name || t.To == c.Name || t.From == Ordinary || t.To == Ordinary
	return t.restricted() && named && !c.Attack.Any()
}

// admits reports whether the honest nodes of a class may be one end of a flow. Own is the value of that
// end's key, traffic.from or traffic.to, and other that of the other end's. An end that is left open
// is any node outside the class that the other end names.
func admits(own, other, class string) bool {
	if own != "" {
		return class == own
	}
	return class != other || other == Ordinary
}

// drawClassFlows makes the flows of a scenario with classes, and notes which nodes are their ends.
func (in *Instance) drawClassFlows(s *Settings, from streams) {
	m := &in.classes
	if s.Traffic.Model == fromFile {
		in.drawFlows(s, from)
	} else {
		in.drawAmongHonest(s, from)
	}
	if s.Traffic.restricted() {
		in.replaceEnds(s, from, func(*Flow) bool { return true })
	}
	m.isEnd = resized(m.isEnd, len(in.Tracks))
	clear(m.isEnd)
	for i := range in.Flows {
		m.isEnd[in.Flows[i].Source], m.isEnd[in.Flows[i].Destination] = true, true
	}
}

// drawAmongHonest draws the flows as if the attackers that classes add did not exist.
func (in *Instance) drawAmongHonest(s *Settings, from streams) {
	m, presence := &in.classes, in.Presence
	m.honest, m.honestPresence = m.honest[:0], m.honestPresence[:0]
	for node := range in.Tracks {
		if !in.attacks(s, node) {
			m.honest, m.honestPresence = append(m.honest, node), append(m.honestPresence, m.presence[node])
		}
	}
	m.part, in.Presence = *s, nil
	m.part.Nodes, m.part.Classes = len(m.honest), nil
	if s.anyMovement((*Mobility).givesPresence) && !s.Traffic.restricted() {
		in.Presence = m.honestPresence
	}
	in.drawFlows(&m.part, from)

	m.flows = append(m.flows[:0], in.Flows...)
	in.Flows, in.Presence = m.flows, presence
	for i := range in.Flows {
		f := &in.Flows[i]
		f.Source, f.Destination = m.honest[f.Source], m.honest[f.Destination]
	}
	in.resetPacers(&s.Traffic, from) // they must follow these copies, whose spells may still change
}

// replaceEnds draws new ends for some of the drawn flows.
func (in *Instance) replaceEnds(s *Settings, from streams, unfit func(*Flow) bool) {
	in.pairs.reset(len(in.Flows))
	for i := range in.Flows {
		if f := &in.Flows[i]; !unfit(f) {
			in.pairs.add(f.Source, f.Destination)
		}
	}
	listed := false
	for i := range in.Flows {
		f := &in.Flows[i]
		if !unfit(f) {
			continue
		}
		if !listed {
			in.listEnds(s)
			listed = true
		}
		stream := from.of(random.ClassEnds, i)
		in.placeFlow(s, f, &stream)
	}
}

// listEnds lists the nodes that may be the source of a drawn flow, and those that may be its destination.
func (in *Instance) listEnds(s *Settings) {
	m, t := &in.classes, &s.Traffic
	m.sources, m.destinations = m.sources[:0], m.destinations[:0]
	for node := range in.Tracks {
		if in.attacks(s, node) {
			continue
		}
		class := Ordinary
		if c := in.ClassOf(s, node); c != nil && (c.Added || t.dependsOn(c)) {
			class = c.Name
		}
		if admits(t.From, t.To, class) {
			m.sources = append(m.sources, node)
		}
		if t.Pattern == toSink && node == 0 || t.Pattern != toSink && admits(t.To, t.From, class) {
			m.destinations = append(m.destinations, node)
		}
	}
}

// placeFlow gives a flow a pair that has no flow yet and is present at its start, until either of the two
// leaves. Where there is no such pair, the flow waits for one. If none comes, it has no spell.
func (in *Instance) placeFlow(s *Settings, f *Flow, stream *random.Stream) {
	m := &in.classes
	if len(f.Spells) > 0 {
		for now := f.Spells[0].Start; now < never; now = in.nextEntry(now, s.Duration) {
			sources, destinations := m.sources, m.destinations
			if in.Presence != nil {
				m.presentSources = in.presentAt(now, m.sources, m.presentSources[:0])
				m.presentDestinations = in.presentAt(now, m.destinations, m.presentDestinations[:0])
				sources, destinations = m.presentSources, m.presentDestinations
			}
			found := in.drawFreePair(f, sources, destinations, stream)
			if found {
				in.keepWithin(f, Spell{Start: now, Stop: min(in.leaves(f.Source, now), in.leaves(f.Destination, now))})
				return
			}
		}
	}
	f.Spells = nil
	in.drawFreePair(f, m.sources, m.destinations, stream) // even a flow that never starts has two ends
}

// drawFreePair gives a flow two different nodes that no flow joins yet, if there are any.
func (in *Instance) drawFreePair(f *Flow, sources, destinations []int, stream *random.Stream) (found bool) {
	// Random tries nearly always succeed. After them, going through all the pairs finds any that is left.
	const randomTries = 64
	pairs := int64(len(sources)) * int64(len(destinations))
	var pair int64
	for try := int64(0); pairs > 0 && try < randomTries+pairs; try++ {
		if try < randomTries {
			pair = stream.Below(pairs)
		} else {
			pair = (pair + 1) % pairs
		}
		source, destination := sources[pair%int64(len(sources))], destinations[pair/int64(len(sources))]
		if source == destination {
			continue
		}
		isNew := in.pairs.add(source, destination)
		if isNew {
			f.Source, f.Destination = source, destination
			return true
		}
	}
	return false
}

// presentAt appends to present those of some nodes that are present at a time.
func (in *Instance) presentAt(at time.Duration, nodes, present []int) []int {
	for _, node := range nodes {
		if in.Present(node, at) {
			present = append(present, node)
		}
	}
	return present
}

// nextEntry returns when a node next enters, or never if none does before the end.
func (in *Instance) nextEntry(now, end time.Duration) time.Duration {
	next := never
	for _, spells := range in.Presence {
		for _, spell := range spells {
			if spell.Start > now && spell.Start < end {
				next = min(next, spell.Start)
			}
		}
	}
	return next
}

// leaves returns when a node that is present leaves.
func (in *Instance) leaves(node int, now time.Duration) time.Duration {
	if in.Presence != nil {
		for _, spell := range in.Presence[node] {
			if spell.Stop > now {
				return spell.Stop
			}
		}
	}
	return never
}

// limitFlows keeps each drawn flow within the time in which the classes of both its ends are present.
func (in *Instance) limitFlows(s *Settings) {
	for i := range in.Flows {
		f := &in.Flows[i]
		if len(f.Spells) == 0 {
			continue
		}
		limit := f.Spells[0]
		for _, node := range [...]int{f.Source, f.Destination} {
			if c := in.ClassOf(s, node); c != nil {
				limit = overlap(limit, c.stay())
			}
		}
		in.keepWithin(f, limit)
	}
}

// keepWithin moves the one spell of a drawn flow into a limit, which does not begin earlier. The flow keeps
// the phase of its packets, as flows that wait for the same node would otherwise send in step.
func (in *Instance) keepWithin(f *Flow, limit Spell) {
	start := limit.Start
	if wait := limit.Start - f.Spells[0].Start; f.Interval > 0 {
		start += (f.Interval - wait%f.Interval) % f.Interval
	}
	f.Spells = in.classes.within(always, Spell{Start: start, Stop: limit.Stop})
}
