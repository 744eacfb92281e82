package main

import (
	"testing"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr"
)

// poorLink loses every other message between nodes 0 and 1.
type poorLink struct {
	kernel.Protocol
	count [2]int
}

func (l *poorLink) AdmitMessage(n kernel.Node, p *kernel.Packet) bool {
	if n > 1 || p.From > 1 {
		return true
	}
	l.count[n]++
	return l.count[n]%2 == 0
}

func TestETXGoesRoundAPoorLink(t *testing.T) {
	// Nodes 0 and 1 are in range, and node 2 stands halfway.
	config := scene([2]float64{0, 0}, [2]float64{240, 0}, [2]float64{120, 0})
	config.Duration, config.Warmup = 60*time.Second, 40*time.Second
	poor := kernel.Wrap("poor", "", etxOLSR, func(_ *kernel.Net, _ *struct{}, inner kernel.Protocol) kernel.Protocol {
		return &poorLink{Protocol: inner}
	})
	for _, c := range []struct {
		name     string
		protocol kernel.Definition
		memory   float64
		hops     float64
	}{
		{"a good link beats two", etxOLSR, 0.9, 1},
		{"two beat one that needs four tries", poor, 0.9, 2},
		{"unless losses are forgotten at once", poor, 0, 1},
	} {
		if r := simulate(t, config, c.protocol, func(p *etxParams) { p.Memory = c.memory }); r.HopsMean != c.hops || r.PDR != 1 {
			t.Errorf("%s: delivered %g of the packets in %g hops, want all in %g", c.name, r.PDR, r.HopsMean, c.hops)
		}
	}
}

func TestETXAddsTheCheapestRelay(t *testing.T) {
	neighbours := []olsr.Neighbour{
		{Node: 1, Cost: 1, Covers: []olsr.Cover{{Node: 4, Cost: 3}}, MPR: true},
		{Node: 2, Cost: 2, Covers: []olsr.Cover{{Node: 4, Cost: 1}}},
		{Node: 3, Cost: 3, Covers: []olsr.Cover{{Node: 4, Cost: 1}}},
	}
	addCheapestRelays(0, neighbours)
	if !neighbours[0].MPR || !neighbours[1].MPR || neighbours[2].MPR {
		t.Errorf("chose %+v", neighbours)
	}
}
