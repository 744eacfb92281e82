package scenario

import (
	"time"

	"manetsweep/internal/random"
)

// A pacer draws the times of one flow's messages while a replication runs.
type pacer struct {
	*Traffic
	flow   *Flow
	stream random.Stream
	gap    func(*pacer) time.Duration // that of the flow's model, or nil
	left   time.Duration              // the model's to use; 0 when a spell starts
}

func (in *Instance) resetPacers(t *Traffic, from streams) {
	in.pacers = resized(in.pacers, len(in.Flows))
	for i := range in.pacers {
		in.pacers[i] = pacer{Traffic: t, flow: &in.Flows[i], stream: from.of(random.FlowTimes, i)}
		if model := modelOf(&in.Flows[i]); model != nil {
			in.pacers[i].gap = model.model.gap
		}
	}
}

// BeginSpell draws the time of the first message in one of a flow's spells.
func (in *Instance) BeginSpell(flow, spell int) time.Duration {
	p := &in.pacers[flow]
	start := p.flow.Spells[spell].Start
	if p.gap == nil || start > maxDuration {
		return start
	}
	p.left = 0
	return start + p.gap(p)
}

// Gap draws the time from one of a flow's messages to its next: at least a nanosecond.
//
// Deprecated: only sweep itself needs this.
func (in *Instance) Gap(flow int) time.Duration {
	p := &in.pacers[flow]
	gap := p.flow.Interval
	switch {
	case p.gap != nil:
		gap = p.gap(p)
	case p.flow.Spacing == Jittered:
		gap = gap/2 + time.Duration(p.stream.Below(int64(gap)+1))
	case p.flow.Spacing == Poisson:
		gap = time.Duration(float64(gap) * p.stream.Exponential())
	}
	return max(gap, 1)
}
