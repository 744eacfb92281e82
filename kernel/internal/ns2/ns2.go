// Package ns2 is ns-2's link layer: a delay either way, ARP, the interface queue, and 802.11's
// distributed coordination function on a radio with sharp ranges. Package radio is that radio.
package ns2

import (
	"time"

	"manetsweep/internal/memory"
	"manetsweep/internal/random"
	"manetsweep/kernel/internal/arp"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/ns2/radio"
)

// Config holds the MAC's settings.
type Config struct {
	DataRate, BasicRate float64 // bits per second
	RTSThreshold        int     // bytes
	ARP                 bool

	Propagation radio.Propagation
	SenseRange  float64 // metres
}

// A Layer is the [link.Layer].
type Layer struct {
	*link.Shared
	channel  *radio.Channel
	stations []station
	timing   timing
	line     transitLine
	arp      *arp.Resolver // nil if addresses are known

	rtsThreshold int
	propagation  radio.Propagation
}

// New returns a layer that needs a reset.
func New(shared *link.Shared, config Config) *Layer {
	l := &Layer{
		Shared: shared, channel: radio.New(shared.Field, radio.Config{Propagation: config.Propagation, SenseRange: config.SenseRange, EIFS: eifs}),
		stations: memory.Make[station](len(shared.Off)),
		timing:   newTiming(config), rtsThreshold: config.RTSThreshold, propagation: config.Propagation,
	}
	if config.ARP {
		l.arp = arp.New(shared, l.enqueue)
	}
	return l
}

// Reset implements [link.Layer].
func (l *Layer) Reset(seed int64, replication int) {
	l.channel.Reset()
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
func (l *Layer) SwitchOff(n link.Node) {
	l.channel.SwitchOff(n)
	l.stations[n].dead = true
}

// Mute implements [link.Layer].
func (l *Layer) Mute(n link.Node, flood uint32, until time.Duration) {
	if until > l.EpochEnd+linkDelay { // the channel forgets at the epoch's end
		l.channel.Mute(n, flood)
	}
}

// KnowsAddress implements [link.Layer].
func (l *Layer) KnowsAddress(n, neighbour link.Node) bool {
	return l.arp == nil || l.arp.Knows(n, neighbour)
}

// Signal implements [link.Layer].
func (l *Layer) Signal(n, from link.Node) float64 {
	return l.propagation.Signal(l.Field.Distance2(n, from, l.Now))
}

// Activity implements [link.Layer].
func (l *Layer) Activity(n link.Node) (sending, busy, until time.Duration) {
	return l.channel.SendingTime(n), l.channel.BusyTime(n), l.channel.BusyUntil(n)
}
