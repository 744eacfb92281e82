package kernel

import "time"

// A routedTally tells the packets that a source has found a route for, or kept, from those that it has
// dropped at once. ns-3's FlowMonitor sees only the former, so its figures cannot be had without this.
type routedTally struct {
	unrouted    int64
	anyRouted   bool
	firstRouted time.Duration
}

// originate gives the protocol a new packet of a flow.
func (net *Net) originate(n Node, p *Packet) {
	j := p.journey
	net.protocol.Originate(n, p)
	if !j.counted {
		return
	}
	// A journey that has ended keeps its fields until the next packet is generated.
	tally := &net.sources[j.flow].routedTally
	if j.copies == 0 && j.cause == NoRoute {
		tally.unrouted++
	} else if !tally.anyRouted {
		tally.anyRouted, tally.firstRouted = true, net.link.Now
	}
}

func (sim *Simulator) measureRouted() {
	r := &sim.result
	for i := range r.Flows {
		s, flow := &sim.net.sources[i], &r.Flows[i]
		flow.Unrouted = s.unrouted
		flow.FirstRouted, flow.LastDelivered = secondsIf(s.anyRouted, s.firstRouted), secondsIf(s.delivered > 0, s.lastDelivered)
		r.Unrouted += s.unrouted
	}
}
