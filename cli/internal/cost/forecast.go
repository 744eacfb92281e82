package cost

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// A forecast tells what the rest of a trial would take, after it was cut short.
type forecast struct {
	simulator *kernel.Simulator
	scenario  scenario.Instance
	end       time.Duration
}

// rest carries the later half of a trial on, in step with the traffic that is still to come.
func (f *forecast) rest(marks []mark) (seconds float64) {
	last, half := marks[len(marks)-1], marks[0]
	for _, m := range marks[:len(marks)-1] {
		if m.cpu <= (marks[0].cpu+last.cpu)/2 {
			half = m
		}
	}
	rate := (last.cpu - half.cpu) / (last.at - half.at).Seconds()
	past, toCome := scenario.Spell{Start: half.at, Stop: last.at}, scenario.Spell{Start: last.at, Stop: f.end}
	if packets := f.packetRate(past); packets > 0 {
		rate *= f.packetRate(toCome) / packets
	} else if nodes := f.meanPresent(past); nodes > 0 {
		rate *= f.meanPresent(toCome) / nodes
	}
	return rate * f.lifeLeft(last.at)
}

func overlap(a, b scenario.Spell) (seconds float64) {
	return max(min(a.Stop, b.Stop)-max(a.Start, b.Start), 0).Seconds()
}

// packetRate returns the mean packets per second that the flows plan to offer during a time.
func (f *forecast) packetRate(during scenario.Spell) float64 {
	const bulkInterval = 20 * time.Millisecond // roughly, of TCP over a few hops
	var packets float64
	for _, flow := range f.scenario.Flows {
		interval, packetsPerMessage := flow.Interval, 1
		if flow.Bulk() {
			interval = bulkInterval
		} else if flow.Segment > 0 {
			packetsPerMessage = (flow.Size + flow.Segment - 1) / flow.Segment
		}
		var before, within float64
		for _, spell := range flow.Spells {
			before += overlap(spell, scenario.Spell{Stop: during.Start}) / interval.Seconds()
			within += overlap(spell, during) / interval.Seconds()
		}
		if flow.Limit > 0 {
			within = min(within, max(float64(flow.Limit)-before, 0))
		}
		packets += within * float64(packetsPerMessage)
	}
	return packets / (during.Stop - during.Start).Seconds()
}

func (f *forecast) meanPresent(during scenario.Spell) (nodes float64) {
	if f.scenario.Presence == nil {
		return float64(len(f.scenario.Tracks))
	}
	for _, spells := range f.scenario.Presence {
		for _, spell := range spells {
			nodes += overlap(spell, during) / (during.Stop - during.Start).Seconds()
		}
	}
	return nodes
}

// lifeLeft returns the mean seconds that a node has left, if all drain their batteries at the mean rate so far.
func (f *forecast) lifeLeft(now time.Duration) (mean float64) {
	nodes, seconds := float64(len(f.scenario.Joules)), (f.end - now).Seconds()
	var watts float64
	for n := range f.scenario.Joules {
		watts += f.simulator.EnergyUsed(kernel.Node(n)) / now.Seconds() / nodes
	}
	if watts == 0 {
		return seconds
	}
	for n, joules := range f.scenario.Joules {
		left := joules - f.simulator.EnergyUsed(kernel.Node(n))
		mean += min(left/watts, seconds) / nodes
	}
	return mean
}
