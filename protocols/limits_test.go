package protocols_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/internal/testkit/scenarios"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

func TestOddScenariosEndCleanly(t *testing.T) {
	with := func(c kernel.Config, change func(*kernel.Config)) kernel.Config {
		change(&c)
		return c
	}
	islands := []simtest.Point{{0, 0}, {100, 0}, {5000, 0}, {5100, 0}}
	cases := []struct {
		name   string
		config kernel.Config
		holds  func(*kernel.Result) bool // beyond what holds for every result
	}{
		{"two nodes", scenarios.Placed(islands[:2], 30*time.Second, [2]int{0, 1}, [2]int{1, 0}),
			func(r *kernel.Result) bool { return r.OfferedPDR > 0.75 && r.HopsMean == 1 }},
		{"two nodes apart", scenarios.Placed(islands[1:3], 120*time.Second, [2]int{0, 1}),
			func(r *kernel.Result) bool { return r.Delivered == 0 && r.InFlight < r.Generated/2 }},
		{"split", scenarios.Placed(islands, 60*time.Second, [2]int{0, 3}, [2]int{2, 3}),
			func(r *kernel.Result) bool { return r.Flows[0].Delivered == 0 && r.Flows[1].Delivered > 150 }},
		{"born dead", with(scenarios.Stressed(), func(c *kernel.Config) { c.Batteries.InitialMin, c.Batteries.InitialMax = 0, 0 }),
			func(r *kernel.Result) bool { return r.Generated > 0 && r.Sent == 0 && r.MACFrames == 0 }},
		{"all die", with(scenarios.Field(10, 300, 300, 5, 60*time.Second), func(c *kernel.Config) {
			c.Traffic.Flows, c.Power.Idle, c.Batteries.InitialMin, c.Batteries.InitialMax = 90, 0.3, 4, 4
		}), func(r *kernel.Result) bool { return r.NodesAlive <= 1 }},
		{"one cell", with(scenarios.Field(200, 150, 150, 2, 6*time.Second), func(c *kernel.Config) { c.Traffic.Flows, c.Traffic.StartMax = 3, 4*time.Second }), nil},
		{"one spot", scenarios.Placed(make([]simtest.Point, 6), 20*time.Second, [2]int{0, 5}),
			func(r *kernel.Result) bool { return r.Delivered > 0 }},
		{"long chain", scenarios.Placed(simtest.Chain(300), 12*time.Second, [2]int{0, 299}, [2]int{100, 140}, [2]int{200, 217}), nil},
		{"no traffic", with(scenarios.Stressed(), func(c *kernel.Config) { c.Traffic.Flows = 0 }),
			func(r *kernel.Result) bool { return r.Generated == 0 && r.Discoveries == 0 }},
		{"one instant", with(scenarios.Stressed(), func(c *kernel.Config) { c.Duration, c.Traffic.StartMin, c.Traffic.StartMax = time.Millisecond, 0, 0 }), nil},
		{"bullets", with(scenarios.Stressed(), func(c *kernel.Config) { c.Mobility.MinSpeed, c.Mobility.MaxSpeed = 500, 1000 }), nil},
		{"overload", with(scenarios.Field(12, 700, 300, 10, 8*time.Second), func(c *kernel.Config) {
			c.Traffic.Rate, c.Traffic.PacketSize, c.Traffic.StartMax, c.MAC.Queue = 500, 2304, 2*time.Second, 2
		}), nil},
		{"slow radio, tiny packets", with(scenarios.Stressed(), func(c *kernel.Config) { c.MAC.DataRate, c.MAC.BasicRate, c.Traffic.PacketSize = 1e5, 1e5, 1 }), nil},
	}
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		for _, s := range cases {
			for _, s.config.NS2Quirks = range []bool{false, true} {
				t.Run(fmt.Sprint(s.name, ",quirks=", s.config.NS2Quirks), func(t *testing.T) {
					r := build(t, s.config, protocol).Run(1, 0)
					simtest.CheckAccounts(t, r)
					if s.holds != nil && !s.holds(r) {
						t.Errorf("unexpected: %.900s", everything(r))
					}
				})
			}
		}
	})
}

// extremes returns a number's two limits, or every value of another kind of key.
func extremes(key keys.Key) (values []any) {
	switch key.Kind {
	case keys.Int:
		return []any{int64(key.Min), int64(key.Max)}
	case keys.Float:
		return []any{key.Min, key.Max}
	case keys.Bool:
		return []any{false, true}
	}
	for _, choice := range key.Choices {
		values = append(values, choice)
	}
	return values
}

func TestEveryKeyAtItsLimits(t *testing.T) {
	config := scenarios.Stressed()
	config.Duration, config.Batteries.InitialMin = 10*time.Second, 0.5
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		declared, err := keys.Of(protocol.Params())
		if err != nil {
			t.Fatal(err)
		}
		for i, key := range declared {
			if key.Doc == "" || slices.ContainsFunc(declared[:i], func(k keys.Key) bool { return k.Name == key.Name }) {
				t.Errorf("the key %s has no meaning, or is declared twice", key.Name)
			}
			for j, value := range extremes(key) {
				t.Run(fmt.Sprint(key.Name, "=", value), func(t *testing.T) {
					config.NS2Quirks = (i+j)%2 == 0
					sim, err := buildWith(config, protocol, declared, key, value)
					var refusal *keys.Error
					if err == nil {
						simtest.CheckAccounts(t, sim.Run(1, 0))
					} else if !errors.As(err, &refusal) {
						t.Errorf("refused without naming a key: %v", err)
					}
				})
			}
		}
	})
}

// buildWith sets one key. If the value does not go with the defaults, as when a lower bound passes
// an upper one, it moves one other key to a limit as well.
func buildWith(config kernel.Config, protocol kernel.Definition, declared []keys.Key, key keys.Key, value any) (*kernel.Simulator, error) {
	params := protocol.Params()
	key.Set(params, value)
	sim, refusal := kernel.New(config, protocol, params)
	if refusal == nil {
		return sim, nil
	}
	for _, other := range declared {
		for _, otherValue := range extremes(other) {
			params := protocol.Params()
			other.Set(params, otherValue)
			key.Set(params, value)
			if sim, err := kernel.New(config, protocol, params); err == nil {
				return sim, nil
			}
		}
	}
	return nil, refusal
}
