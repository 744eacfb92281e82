// Package ns2 is ns-2's link layer: a delay either way, ARP, the interface queue, and 802.11's
// distributed coordination function on a radio with sharp ranges. Package air is that radio.
package ns2

import (
	"time"

	"manetsweep/internal/memory"
	"manetsweep/internal/random"
	"manetsweep/kernel/internal/air"
	"manetsweep/kernel/internal/arp"
	"manetsweep/kernel/internal/link"
)

// Config holds the MAC's settings.
type Config struct {
	DataRate, BasicRate float64 // bits per second
	RTSThreshold        int     // bytes
	ARP                 bool
}

// A Layer is the [link.Layer].
type Layer struct {
	*link.Shared
	air      *air.Channel // Shared.Air, one load nearer
	stations []station
	timing   timing
	line     transitLine
	arp      *arp.Resolver // nil if addresses are known

	rtsThreshold int
}

// New returns a layer that needs a reset. The shared channel must have been made with [EIFS].
func New(shared *link.Shared, config Config) *Layer {
	l := &Layer{
		Shared: shared, air: shared.Air, stations: memory.Make[station](len(shared.Off)),
		timing: newTiming(config), rtsThreshold: config.RTSThreshold,
	}
	if config.ARP {
		l.arp = arp.New(shared, l.enqueue)
	}
	return l
}

// Reset implements [link.Layer].
func (l *Layer) Reset(seed int64, replication int) {
	l.line.reset()
	if l.arp != nil {
		l.arp.Reset()
	}
	for n := range l.stations {
		l.stations[n] = station{window: minWindow, backoff: random.New(seed, replication, random.Backoff, n)}
	}
}

// Send implements [link.Layer].
func (l *Layer) Send(p *link.Packet) { l.pass(p, down, 0) }

// SwitchOff implements [link.Layer].
func (l *Layer) SwitchOff(n link.Node) { l.stations[n].dead = true }

// Mute implements [link.Layer].
func (l *Layer) Mute(n link.Node, flood uint32, until time.Duration) {
	if until > l.EpochEnd+linkDelay { // the channel forgets at the epoch's end
		l.air.Mute(n, flood)
	}
}

// KnowsAddress implements [link.Layer].
func (l *Layer) KnowsAddress(n, neighbour link.Node) bool {
	return l.arp == nil || l.arp.Knows(n, neighbour)
}

// Signal implements [link.Layer].
func (l *Layer) Signal(n, from link.Node) float64 { return l.air.Signal(n, from, l.Now) }

// Activity implements [link.Layer].
func (l *Layer) Activity(n link.Node) (sending, busy, until time.Duration) {
	return l.air.SendingTime(n), l.air.BusyTime(n), l.air.BusyUntil(n)
}
