// Package drain estimates how long a node's battery will last, from an exponential average of the
// rate at which it has been drained.
package drain

import (
	"math"
	"time"

	"manetsweep/kernel"
)

// A Meter samples each limited battery at the multiples of an interval. Unlimited batteries last for
// ever at any rate, and cost no events.
type Meter struct {
	net      *kernel.Net
	interval time.Duration
	weight   float64
	sampled  func(kernel.Node)
	timer    kernel.Timer
	nodes    []reading
}

type reading struct {
	used  float64 // joules, at the latest sample
	watts float64
}

// New builds a meter whose average is weight times the newest sample plus 1 - weight times the old
// average, which starts at 0. Sampled, unless nil, is called after each of a node's samples.
func New(net *kernel.Net, interval time.Duration, weight float64, sampled func(n kernel.Node)) *Meter {
	m := &Meter{net: net, interval: interval, weight: weight, sampled: sampled, nodes: make([]reading, net.Nodes())}
	m.timer = net.NewTimer(m.sample)
	return m
}

// Reset starts the sampling of a new replication.
func (m *Meter) Reset() {
	clear(m.nodes)
	for n := range kernel.Node(len(m.nodes)) {
		if !math.IsInf(m.net.Energy(n), 1) {
			m.timer.After(n, m.interval, 0)
		}
	}
}

func (m *Meter) sample(n kernel.Node, _ int64) {
	r, used := &m.nodes[n], m.net.EnergyUsed(n)
	watts := (used - r.used) / m.interval.Seconds()
	r.used, r.watts = used, float64(m.weight*watts)+float64((1-m.weight)*r.watts)
	m.timer.After(n, m.interval, 0)
	if m.sampled != nil {
		m.sampled(n)
	}
}

// Lifetime returns how long node n's battery lasts at its average drain, but at most limit. With no
// drain yet, or an unlimited battery, that is limit.
func (m *Meter) Lifetime(n kernel.Node, limit time.Duration) time.Duration {
	joules, watts := m.net.Energy(n), m.nodes[n].watts
	if joules >= watts*limit.Seconds() {
		return limit
	}
	return time.Duration(joules / watts * float64(time.Second))
}
