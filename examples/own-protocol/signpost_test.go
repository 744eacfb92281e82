package main

import (
	"testing"
	"time"

	"manetsweep/protocols/conformance"
)

func TestSignpostConforms(t *testing.T) { conformance.Check(t, signpostProtocol) }

func TestSignpostRelaysAsFarAsItsTTL(t *testing.T) {
	config := relayed()
	config.Duration, config.Warmup = 30*time.Second, 10*time.Second
	for ttl, want := range map[int]float64{2: 1, 1: 0} {
		r := simulate(t, config, signpostProtocol, func(p *signpostParams) { p.TTL = ttl })
		if r.PDR != want {
			t.Errorf("with a TTL of %d, the delivery ratio over two hops is %g, want %g", ttl, r.PDR, want)
		}
	}
}
