package protocols_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"manetsweep/internal/testkit/pin"
	"manetsweep/internal/testkit/scenarios"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

func TestDigestsOfTCP(t *testing.T) {
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		var lines strings.Builder
		for i, variant := range []string{"tahoe", "reno", "newreno"} {
			c := scenarios.Field(20, 900, 400, 20, 25*time.Second)
			c.Traffic.Flows, c.Traffic.TCPFlows, c.Traffic.TCP = 2, 3, variant
			c.Traffic.TCPAckDelay, c.NS2Quirks = time.Duration(i%2)*100*time.Millisecond, i == 0
			r := build(t, c, protocol).Run(1, 0)
			fmt.Fprintf(&lines, "%-8s %016x delivered=%d/%d again=%d timeouts=%d frames=%d\n",
				variant, r.Digest, r.Delivered, r.Generated, r.Retransmissions, r.Timeouts, r.MACFrames)
		}
		pin.Check(t, "testdata/digests/tcp/"+protocol.Name()+".txt", lines.String())
	})
}

// ACKs need a route of their own, and admission where there is any.
func TestTransferEndsOverThreeHops(t *testing.T) {
	const segments, duration = 200, 150
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		places := []simtest.Point{{0, 0}, {150, 0}, {300, 0}, {450, 0}}
		r := simtest.New(t, protocol, places...).Add(scenario.Flow{
			Destination: 3, Size: 512, Limit: segments, TCP: scenario.TCP{Variant: "newreno"},
			Spells: []scenario.Spell{{Start: 60 * time.Second, Stop: kernel.Forever}},
		}).Run(duration)
		if r.Throughput != segments*512*8.0/duration || r.Generated != segments+r.Retransmissions {
			t.Errorf("%g distinct segments arrived; %d were offered, %d of them again", r.Throughput*duration/512/8, r.Generated, r.Retransmissions)
		}
	})
}

// The sizes were measured on ns-2.35. Those of DSR are without its header.
func TestSizesOfTCPUnderQuirks(t *testing.T) {
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		extra, measured := map[string]int{"aodv": 0, "dsdv": 20, "aomdv": 20, "dsr": 20}[protocol.Name()]
		for quirks, want := range map[bool]int{false: 0, true: extra} {
			if !measured {
				return
			}
			r := simtest.New(t, protocol, simtest.Chain(2)...).Quirks(quirks).Add(scenario.Flow{
				Destination: 1, Size: 512, Limit: 50, TCP: scenario.TCP{Variant: "tahoe"},
				Spells: []scenario.Spell{{Start: 20 * time.Second, Stop: kernel.Forever}},
			}).Run(25)
			if segment, ack := r.Sends("data")[49].Size, r.Sends("tcp-ack")[50].Size; segment != 552+want || ack != 40+want {
				t.Errorf("quirks %t: a segment has %d B, and an ACK %d", quirks, segment, ack)
			}
		}
	})
}
