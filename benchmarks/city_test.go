package benchmarks

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/protocols"
)

// city has a number of nodes present at all times. Each track is driven by several vehicles in turn, so
// the geometry is the same however many there are. The first ten nodes stay, and carry five flows.
func city(present, turns int, duration time.Duration) kernel.Config {
	const ends = 10
	c := square(present, duration)
	var drawn scenario.Instance
	drawn.Draw(&c.Settings, 1, 0)
	given, stay := &scenario.Movement{}, duration/time.Duration(turns)
	for turn := range turns + 1 { // vehicles are numbered as they enter, as in a trace
		for i, track := range drawn.Tracks {
			stop := stay*time.Duration(turn) + stay*time.Duration(i)/time.Duration(present)
			spell := scenario.Spell{Start: max(stop-stay, 0), Stop: stop}
			if i < ends || turns == 1 {
				spell.Stop = kernel.Forever
				if turn > 0 {
					continue
				}
			}
			given.Tracks, given.Presence = append(given.Tracks, track), append(given.Presence, []scenario.Spell{spell})
		}
	}
	if turns == 1 {
		given.Presence = nil
	}
	c.Nodes, c.Mobility.Model, c.Mobility.Given, c.Traffic.Model = len(given.Tracks), "file", given, "file"
	for flow := range ends / 2 {
		c.Traffic.Given = append(c.Traffic.Given, scenario.Flow{
			Source: 2 * flow, Destination: 2*flow + 1, Size: 512, Interval: time.Second, Spacing: scenario.Jittered,
			Spells: []scenario.Spell{{Start: time.Second, Stop: kernel.Forever}},
		})
	}
	return c
}

// BenchmarkCity sets 500 nodes against 20,000 of which 500 are present at a time.
func BenchmarkCity(b *testing.B) {
	for _, protocol := range protocols.Builtin() {
		if !slices.Contains(strings.Split(*scaled, ","), protocol.Name()) && *scaled != "all" {
			continue
		}
		for _, standard := range []string{"ns-2", "ideal", "802.11p"} {
			for _, turns := range []int{1, 40} {
				config := city(500, turns, 600*time.Second)
				config.UseStandard(standard)
				if standard == "802.11p" {
					config.Radio.TxDBm = 36 // for a range like the others'
				}
				b.Run(fmt.Sprintf("%s/%s/nodes=%d", protocol.Name(), standard, config.Nodes), func(b *testing.B) {
					timeFrames(b, config, protocol)
				})
			}
		}
	}
}

// A periodic timer that is set with At, not After, runs at every node that has yet to enter.
func TestAbsentNodesCostNoEvents(t *testing.T) {
	for _, protocol := range protocols.Builtin() {
		events := func(waiting int) int64 {
			config := city(12, 2, 60*time.Second)
			config.Batteries.InitialMin, config.Batteries.InitialMax, config.Power.Idle = 5, 5, 0.01
			for given := config.Mobility.Given; waiting > 0; waiting-- {
				given.Tracks = append(given.Tracks, given.Tracks[0])
				given.Presence = append(given.Presence, []scenario.Spell{{Start: config.Duration - 1, Stop: kernel.Forever}})
				config.Nodes++
			}
			sim := simulator(t, config, protocol)
			sim.Run(1, 0)
			return sim.Events()
		}
		const waiting = 1000
		if extra := events(waiting) - events(0); extra > 3*waiting {
			t.Errorf("%s: %d nodes that enter at the last instant cost %d events", protocol.Name(), waiting, extra)
		}
	}
}
