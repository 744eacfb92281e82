package scenario

import (
	"math"
	"time"

	"manetsweep/internal/random"
)

// Gap draws the time from one of a flow's messages to its next: at least a nanosecond.
func (in *Instance) Gap(flow int) time.Duration {
	f := &in.Flows[flow]
	gap := f.Interval
	switch f.Spacing {
	case Jittered:
		gap = gap/2 + time.Duration(in.gaps[flow].Below(int64(gap)+1))
	case Poisson:
		gap = time.Duration(float64(gap) * in.gaps[flow].Exponential())
	}
	return max(gap, 1)
}

func (in *Instance) drawFlows(s *Settings, from streams) {
	t := &s.Traffic
	if t.Model == fromFile {
		in.takeGivenFlows(s, from)
	} else {
		in.resetFlows(t.drawn())
		if in.Presence == nil {
			in.drawAmongAll(s.Nodes, t, from)
		} else {
			in.drawAmong(in.Presence, Spell{0, s.Duration}, t, from)
		}
		in.Flows = in.flows
	}
	in.gaps = resized(in.gaps, len(in.Flows))
	for i := range in.gaps {
		in.gaps[i] = from.of(random.FlowTimes, i)
	}
}

func (in *Instance) resetFlows(flows int) {
	in.flows, in.spells = resized(in.flows, flows), resized(in.spells, flows)
	in.pairs.reset(flows)
}

// drawAmongAll draws the flows of nodes that are present throughout.
func (in *Instance) drawAmongAll(nodes int, t *Traffic, from streams) {
	for i := range in.flows {
		stream, flow := from.of(random.FlowEnds, i), t.drawnFlow(i)
		in.spells[i] = Spell{t.drawStart(&stream), never}
		flow.Spells = in.spells[i : i+1 : i+1]
		for isNew := false; !isNew; isNew = in.pairs.add(flow.Source, flow.Destination) {
			flow.Source, flow.Destination = t.drawPair(&stream, nodes)
		}
		in.flows[i] = flow
	}
}

func (t *Traffic) drawStart(stream *random.Stream) time.Duration {
	return t.StartMin + time.Duration(stream.Below(int64(t.StartMax-t.StartMin)))
}

// pairs counts the ordered pairs that drawPair can return.
func (t *Traffic) pairs(nodes int) int {
	if t.Pattern == toSink {
		return nodes - 1
	}
	return nodes * (nodes - 1)
}

func (t *Traffic) drawPair(stream *random.Stream, nodes int) (source, destination int) {
	if t.Pattern == toSink {
		return 1 + int(stream.Below(int64(nodes-1))), 0
	}
	source = int(stream.Below(int64(nodes)))
	return source, (source + 1 + int(stream.Below(int64(nodes-1)))) % nodes
}

// pattern returns what all drawn flows over UDP have in common.
func (t *Traffic) pattern() Flow {
	flow := Flow{Size: t.PacketSize, Interval: time.Duration(math.Round(1e9 / t.Rate)), Limit: t.Packets}
	switch {
	case t.Model == poisson:
		flow.Spacing = Poisson
	case t.Jitter:
		flow.Spacing = Jittered
	}
	return flow
}

// packetsBefore is the mean number of packets that the flow offers before a time. A bulk flow
// counts none, as the network sets its pace.
func (f *Flow) packetsBefore(end time.Duration) float64 {
	if f.Bulk() {
		return 0
	}
	var messages float64
	for _, spell := range f.Spells {
		messages += math.Ceil(float64(max(min(spell.Stop, end)-spell.Start, 0)) / float64(f.Interval))
	}
	if f.Limit > 0 {
		messages = min(messages, float64(f.Limit))
	}
	if f.Segment > 0 {
		messages *= math.Ceil(float64(f.Size) / float64(f.Segment))
	}
	return messages
}

// A pairSet is a hash table of ordered pairs of nodes. Unlike a map, it never allocates when it is
// filled again. Zero marks a free slot, as no flow leads from node 0 to itself.
type pairSet []uint64

func (p *pairSet) reset(pairs int) {
	*p = resized(*p, 2*pairs)
	clear(*p)
}

// add adds a pair, and reports whether the set lacked it.
func (p pairSet) add(source, destination int) bool {
	pair := uint64(source)<<32 | uint64(destination)
	slot := random.Mix(pair) % uint64(len(p))
	for p[slot] != 0 && p[slot] != pair {
		slot = (slot + 1) % uint64(len(p))
	}
	isNew := p[slot] == 0
	p[slot] = pair
	return isNew
}
