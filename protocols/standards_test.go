package protocols_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/internal/testkit/pin"
	"manetsweep/internal/testkit/scenarios"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols"
	"manetsweep/protocols/aodv"
)

var standards = []string{"802.11a", "802.11b", "802.11g", "802.11p"}

// on moves a scenario to a standard, with a power that carries some 250 m.
func on(standard string, c kernel.Config, change func(*kernel.Config)) kernel.Config {
	c.UseStandard(standard)
	c.Radio.TxDBm = 36.6
	change(&c)
	return c
}

// The bases use all that a link layer offers, so their variants need no pins of their own.
func TestDigestsOnTheStandards(t *testing.T) {
	cases := []kernel.Config{
		on("802.11a", scenarios.Field(120, 1500, 1500, 10, 16*time.Second), func(c *kernel.Config) { c.MAC.DataRate, c.Depth = 24e6, 50 }),
		on("802.11b", scenarios.Stressed(), func(c *kernel.Config) {
			c.Radio.Fading, c.MAC.RTSThreshold, c.MAC.DataRate, c.Power.Overhearing = "shadowing", 0, 11e6, "decoded"
		}),
		on("802.11g", scenarios.Field(15, 800, 400, 20, 12*time.Second), func(c *kernel.Config) {
			c.Radio.Model, c.Radio.TxDBm, c.Radio.Fading, c.Radio.NakagamiM, c.MAC.DataRate = "two-ray", 10, "nakagami", 1.5, 9e6
		}),
		on("802.11p", scenarios.Field(20, 800, 800, 30, 12*time.Second), func(c *kernel.Config) {
			c.Radio.Model, c.Radio.TxDBm, c.Traffic.Rate, c.MAC.RTSThreshold, c.NS3Quirks = "free-space", 15, 100, 300, true
		}),
	}
	for _, protocol := range protocols.Builtin() {
		if !slices.Contains([]string{"aodv", "dsr", "aomdv", "olsr", "oracle", "aodv-ns3", "dsdv-ns3"}, protocol.Name()) {
			continue
		}
		t.Run(protocol.Name(), func(t *testing.T) {
			var lines strings.Builder
			for _, config := range cases {
				r := build(t, config, protocol).Run(1, 0)
				fmt.Fprintf(&lines, "%s %016x delivered=%d/%d control=%d frames=%d\n", config.MAC.Standard, r.Digest, r.Delivered, r.Generated, r.ControlTx, r.MACFrames)
			}
			pin.Check(t, "testdata/digests/standards/"+protocol.Name()+".txt", lines.String())
		})
	}
}

func TestEveryProtocolRelaysOnEveryStandard(t *testing.T) {
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		for _, standard := range standards {
			places := []simtest.Point{{0, 0}, {150, 0}, {300, 0}, {450, 0}}
			config := on(standard, scenarios.Placed(places, 120*time.Second, [2]int{0, 3}), func(c *kernel.Config) {
				c.Radio.Fading, c.Radio.NakagamiM, c.Warmup = "nakagami", 20, 60*time.Second
			})
			if r := build(t, config, protocol).Run(1, 0); !(r.OfferedPDR > 0.7 && r.HopsMean > 2) {
				t.Errorf("%s: %d of %d packets arrive, in %g hops", standard, r.Delivered, r.Generated, r.HopsMean)
			}
		}
	})
}

func TestEveryKeyOfTheStandardsAtItsLimits(t *testing.T) {
	declared, err := keys.Of(new(kernel.Config))
	if err != nil {
		t.Fatal(err)
	}
	for i, variant := range [][2]string{{"log-distance", "shadowing"}, {"two-ray", "nakagami"}, {"free-space", "none"}} {
		base := on(standards[i], scenarios.Stressed(), func(c *kernel.Config) {
			c.Radio.Model, c.Radio.Fading, c.Duration = variant[0], variant[1], 5*time.Second
		})
		for _, key := range declared {
			if table, _, _ := strings.Cut(key.Name, "."); table != "radio" && table != "mac" || !base.Applies(key.Name) {
				continue
			}
			for _, value := range extremes(key) {
				config := base
				key.Set(&config, value)
				var refusal *keys.Error
				if sim, err := kernel.New(config, aodv.Definition, nil); err == nil {
					simtest.CheckAccounts(t, sim.Run(1, 0))
				} else if !errors.As(err, &refusal) {
					t.Errorf("%s = %v is refused without naming a key: %v", key.Name, value, err)
				}
			}
		}
	}
}
