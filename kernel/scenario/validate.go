package scenario

import (
	"math"

	"manetsweep/internal/keys"
	"manetsweep/kernel/scenario/internal/limit"
)

// The limits of a scenario.
const (
	maxDuration = limit.Duration
	maxSpan     = limit.Span
	minDepth    = 0.001 // metres, of a field that is not flat
	maxLegs     = 20e6  // drawn for one run
	maxPackets  = 1e9   // offered in one run
)

// never is later than the end of any run.
const never = limit.Never

// Validate says why settings that are each within their range do not fit together.
func (s *Settings) Validate() error {
	// Each check relies on those before it.
	checks := [...]func() error{s.validateMobility, s.validateBatteries, s.validateClasses, s.validateTraffic, s.validateGivenEnds}
	for _, check := range checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Settings) validateTraffic() error {
	t := &s.Traffic
	switch pairs := t.pairs(s.honestNodes()); {
	case t.Model == fromFile:
		return s.validateGivenFlows()
	case t.Flows > pairs && t.Pattern == toSink:
		return keys.Errorf("traffic.flows", "must be at most %d, one from each node but the sink, not %d", pairs, t.Flows)
	case t.Flows > pairs:
		return keys.Errorf("traffic.flows", "must be at most %d, the number of pairs among %d nodes, not %d", pairs, s.honestNodes(), t.Flows)
	case t.drawn() > pairs:
		return keys.Errorf("traffic.tcp_flows", "must be at most %d, the pairs of nodes that traffic.flows leaves, not %d", pairs-t.Flows, t.TCPFlows)
	case t.StartMin > t.StartMax:
		return t.errStarts()
	}
	earliest := t.drawnFlow(0)
	earliest.Spells = []Spell{{Start: t.StartMin, Stop: never}}
	if err := checkModel(&earliest, s.Duration); err != nil {
		return keys.Errorf("traffic.model", "each flow %v", err)
	}
	return checkPackets("traffic.rate", float64(t.Flows)*packetsBefore(&earliest, s.Duration))
}

func (t *Traffic) errStarts() error {
	return keys.Errorf("traffic.start_max", "must be at least traffic.start_min (%g s), not %g", t.StartMin.Seconds(), t.StartMax.Seconds())
}

func checkPackets(key string, packets float64) error {
	if packets > maxPackets {
		return keys.Errorf(key, "the flows would offer about %.3g packets; the limit for a run is %.0f", packets, maxPackets)
	}
	return nil
}

func (s *Settings) validateBatteries() error {
	switch b := &s.Batteries; {
	case len(b.Given) > s.AllNodes():
		return keys.Errorf("energy.file", "%s: names node %d, but the %d nodes are numbered 0 to %d",
			b.placeOfLastNode(), len(b.Given)-1, s.AllNodes(), s.AllNodes()-1)
	case b.InitialMin == b.InitialMax:
		return nil
	case math.IsInf(b.InitialMax, 1):
		return keys.Errorf("energy.initial_min", "needs a finite energy.initial_max as well; give both the same value for equal batteries")
	case math.IsInf(b.InitialMin, 1):
		return keys.Errorf("energy.initial_max", "needs a finite energy.initial_min as well; give both the same value for equal batteries")
	case b.InitialMin > b.InitialMax:
		return keys.Errorf("energy.initial_max", "must be at least energy.initial_min (%g J), not %g", b.InitialMin, b.InitialMax)
	}
	return nil
}

// drawnBatteries counts the nodes whose battery is not given.
func (s *Settings) drawnBatteries() int {
	drawn := s.AllNodes()
	for node := range min(drawn, len(s.Batteries.Given)) {
		if s.Batteries.gives(node) {
			drawn--
		}
	}
	return drawn
}
