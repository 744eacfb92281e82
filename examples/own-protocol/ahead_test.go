package main

import (
	"testing"
	"time"

	"manetsweep/protocols/gpsr"
)

func TestAheadLeavesARelayBeforeItsLinkBreaks(t *testing.T) {
	// Node 2 is the greedy choice, but drives out of node 0's range at 8 s. Node 3 stays.
	config := scene([2]float64{0, 0}, [2]float64{420, 0}, [2]float64{210, 0}, [2]float64{200, 50})
	config.Mobility.Given.Tracks[2][0].VX = 5
	config.Duration, config.Warmup = 20*time.Second, 3*time.Second
	plain := simulate(t, config, gpsr.Definition, func(*gpsr.Params) {})
	r := simulate(t, config, aheadGPSR, func(*aheadParams) {})
	if plain.LinkBreaks == 0 || r.LinkBreaks > 0 || r.PDR != 1 || r.Nodes[2].Forwarded == 0 {
		t.Errorf("%d links broke, and %d under GPSR; the pdr is %g, and node 2 relayed %d", r.LinkBreaks, plain.LinkBreaks, r.PDR, r.Nodes[2].Forwarded)
	}
}
