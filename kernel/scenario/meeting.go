package scenario

import (
	"cmp"
	"slices"
	"time"

	"manetsweep/internal/random"
)

// A meeting gives drawn flows their ends among nodes that come and go. It goes through the run once in
// order of time, and keeps a list of the nodes that are present. When a flow is due to start, its two
// ends are drawn from that list.
type meeting struct {
	stays   []stay
	changes []change
	present []int // stays, in no order
	running int   // flows between those
	waiting []waitingFlow
}

// A stay is one spell of one node. A node that comes back may be drawn afresh.
type stay struct {
	node   int
	stop   time.Duration
	place  int // in present
	ending int // the flows that stop as it does
}

type change struct {
	at     time.Duration
	stay   int
	enters bool
}

type waitingFlow struct {
	flow   int
	start  time.Duration
	stream random.Stream
}

// reset takes the presence during a run, whose time is given on the clock of the presence.
func (m *meeting) reset(presence [][]Spell, run Spell) {
	m.stays, m.changes, m.running = m.stays[:0], m.changes[:0], 0
	for node, spells := range presence {
		for _, spell := range spells {
			if spell.Stop <= run.Start || spell.Start >= run.Stop {
				continue
			}
			stop := never
			if spell.Stop < run.Stop {
				stop = spell.Stop - run.Start
				m.changes = append(m.changes, change{stop, len(m.stays), false})
			}
			m.changes = append(m.changes, change{spell.Start - run.Start, len(m.stays), true})
			m.stays = append(m.stays, stay{node: node, stop: stop})
		}
	}
	slices.SortFunc(m.changes, func(a, b change) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.stay, b.stay)) })
	m.present = slices.Grow(m.present[:0], len(m.stays))
}

// drawAmong gives each flow a pair that is present at its start and has no flow yet, until either of
// them leaves. Where there is none, the flow waits for one; if none comes, it has no spell.
func (in *Instance) drawAmong(presence [][]Spell, run Spell, t *Traffic, from streams) {
	m := &in.meeting
	m.reset(presence, run)
	m.waiting = resized(m.waiting, len(in.flows))
	for i := range m.waiting {
		stream := from.of(random.FlowEnds, i)
		start := t.drawStart(&stream)
		m.waiting[i], in.flows[i] = waitingFlow{i, start, stream}, t.drawnFlow(i)
		in.flows[i].Source = 1 // even a flow that never starts has two ends
	}
	slices.SortFunc(m.waiting, func(a, b waitingFlow) int { return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.flow, b.flow)) })

	var now time.Duration
	changes, duration, sink := m.changes, run.Stop-run.Start, -1
	for waiting := m.waiting; len(waiting) > 0 && waiting[0].start < duration; {
		w := &waiting[0]
		for now = max(now, w.start); len(changes) > 0 && changes[0].at <= now; changes = changes[1:] {
			sink = m.apply(changes[0], sink)
		}
		if m.running == m.pairs(t, sink) {
			if len(changes) == 0 {
				return
			}
			now = changes[0].at
			continue
		}
		source, destination := m.drawNew(in.pairs, &w.stream, t, sink)
		flow, spell := &in.flows[w.flow], Spell{Start: now, Stop: min(source.stop, destination.stop)}
		if now > w.start { // flows that waited for the same node would else send in step
			spell.Start += time.Duration(w.stream.Below(int64(min(flow.Interval, min(spell.Stop, duration)-now))))
		}
		in.spells[w.flow] = spell
		flow.Source, flow.Destination, flow.Spells = source.node, destination.node, in.spells[w.flow:w.flow+1:w.flow+1]
		waiting = waiting[1:]
	}
}

// apply makes a change, and keeps up sink: the stay of node 0, or -1 while it is absent.
func (m *meeting) apply(c change, sink int) int {
	s := &m.stays[c.stay]
	if c.enters {
		s.place, m.present = len(m.present), append(m.present, c.stay)
	} else {
		last := m.present[len(m.present)-1]
		m.present[s.place], m.stays[last].place = last, s.place
		m.present, m.running = m.present[:len(m.present)-1], m.running-s.ending
	}
	switch {
	case s.node != 0:
		return sink
	case c.enters:
		return c.stay
	}
	return -1
}

// pairs counts those that the pattern allows among the present nodes.
func (m *meeting) pairs(t *Traffic, sink int) int {
	if t.Pattern == toSink && sink < 0 {
		return 0
	}
	return t.pairs(len(m.present))
}

func (m *meeting) drawNew(taken pairSet, stream *random.Stream, t *Traffic, sink int) (source, destination *stay) {
	for {
		a, b := t.drawPair(stream, len(m.present))
		if t.Pattern == toSink { // the pair is drawn as if the sink came first
			b = m.stays[sink].place
			a = (a + b) % len(m.present)
		}
		if !taken.add(m.present[a], m.present[b]) {
			continue
		}
		source, destination = &m.stays[m.present[a]], &m.stays[m.present[b]]
		m.running++
		if source.stop < destination.stop {
			source.ending++
		} else {
			destination.ending++
		}
		return source, destination
	}
}

// warnOfMeetings tries a draw of the flows, as how they fare depends on all of the presence.
func (s *Settings) warnOfMeetings(w *warnings) {
	var trial Instance
	t := &s.Traffic
	trial.resetFlows(t.drawn())
	trial.drawAmong(s.Mobility.Given.Presence[:s.Nodes], s.onFileClock(), t, streams{})
	var started, short int
	for i := range trial.flows {
		if spells := trial.flows[i].Spells; len(spells) > 0 {
			started++
			if spells[0].Stop < s.Duration/2 {
				short++
			}
		}
	}
	ends := "two nodes are"
	if t.Pattern == toSink {
		ends = "node 0 and another are"
	}
	switch {
	case started == 0:
		w.add("no flow sends anything: %s never present together after the flows' start", ends)
	case started < t.drawn():
		w.add("some flows may send nothing: each needs a pair of its own, and too seldom %s present together", ends)
	case 2*short > started && t.StartMax < s.Duration/2:
		w.add("most flows stop in the first half of the run, as one of their ends leaves; a later traffic.start_max spreads them over it")
	}
}
