package protocols_test

import (
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/internal/testkit/scenarios"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

// congested is a long network in which floods hold messages in queues for seconds. Its nodes are slow, so
// that most broken links are still there, and stale routes go on working.
func congested(random *rand.Rand) kernel.Config {
	c := scenarios.Field(30, scenarios.OneOf(random, 1300.0, 1600), 300, scenarios.OneOf(random, 2.0, 10), 25*time.Second)
	c.NS2Quirks = scenarios.OneOf(random, false, true)
	c.Traffic.Flows, c.Traffic.Rate, c.Traffic.StartMax = scenarios.OneOf(random, 10, 20), scenarios.OneOf(random, 4.0, 10), 3*time.Second
	c.MAC.DataRate, c.MAC.Queue = 1e6, scenarios.OneOf(random, 10, 50, 50)
	if random.IntN(4) == 0 {
		c.Batteries.InitialMin, c.Batteries.InitialMax = 3, 20
	}
	if random.IntN(5) == 0 {
		c.Mobility.MaxSpeed, c.MAC.BasicRate, c.MAC.Standard = 50, 3e5, scenarios.OneOf(random, "ns-2", "ideal")
	}
	return c
}

// straggler repeats some copies of floods up to 15 s late, as the longest queues do too seldom for a test.
type straggler struct {
	kernel.Protocol
	net    *kernel.Net
	random *rand.Rand
}

func (s straggler) AdmitMessage(n kernel.Node, p *kernel.Packet) bool {
	if p.Flood != 0 && p.To == kernel.Broadcast && p.Dst == n && s.random.IntN(3) > 0 {
		late := s.net.Copy(p.From, p)
		late.Hops--
		s.net.SendAfter(p.From, kernel.Broadcast, late, time.Duration(s.random.Float64()*scenarios.OneOf(s.random, 1e9, 4e9, 15e9)))
	}
	return true
}

func withStragglers(random *rand.Rand, inner kernel.Definition) kernel.Definition {
	return kernel.Wrap(inner.Name(), "", inner, func(net *kernel.Net, _ *struct{}, inner kernel.Protocol) kernel.Protocol {
		return straggler{inner, net, random}
	})
}

// randomValue is any of a key's choices, or a number in its range: up to a hundred times off its default.
func randomValue(random *rand.Rand, key keys.Key) any {
	factor := scenarios.OneOf(random, 0.01, 0.03, 0.1, 0.3, 0.5, 2, 3, 10, 100)
	switch usual := key.Default.(type) {
	case int64:
		return int64(min(max(math.Round(float64(max(usual, 1))*factor), key.Min), key.Max))
	case float64:
		if usual == 0 {
			usual = 1
		}
		return min(max(usual*factor, key.Min), key.Max)
	}
	return scenarios.OneOf(random, append(extremes(key), key.Default)...)
}

// withRandomKeys changes about half of a protocol's keys, but for those that it then refuses. Each key has its
// own draw, so that a new one leaves the rest of a seed's run as it was.
func withRandomKeys(t *testing.T, seed int64, config kernel.Config, protocol kernel.Definition) *kernel.Simulator {
	params := protocol.Params()
	declared, _ := keys.Of(params)
	for _, key := range declared {
		random := rand.New(rand.NewPCG(uint64(seed), uint64(crc32.ChecksumIEEE([]byte(key.Name)))))
		if random.IntN(2) == 0 {
			continue
		}
		key.Set(params, randomValue(random, key))
		if err := keys.Validate(params); err != nil {
			if refusal := (*keys.Error)(nil); !errors.As(err, &refusal) {
				t.Errorf("refused without naming a key: %v", err)
			}
			key.Set(params, key.Default)
		}
		t.Log(key.Name, "=", key.Get(params))
	}
	sim, err := kernel.New(config, protocol, params)
	if err != nil {
		t.Fatal(err)
	}
	return sim
}

var randomSeeds = flag.Int64("seeds", 24, "runs of each protocol with random keys")

func TestRandomKeysInCongestedNetworks(t *testing.T) {
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		for seed := range *randomSeeds {
			t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
				defer func() {
					if fault := recover(); fault != nil {
						t.Errorf("panic: %v", fault)
					}
				}()
				random := rand.New(rand.NewPCG(uint64(seed), 1))
				simtest.CheckAccounts(t, withRandomKeys(t, seed, congested(random), withStragglers(random, protocol)).Run(seed, 0))
			})
		}
	})
}
