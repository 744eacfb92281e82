// Package wifi is the link layer of 802.11a, b, g and p in an ad hoc network: a radio with powers,
// fading, summed interference and error curves, under the distributed coordination function. Its
// rules are those of ns-3, which docs/radio.md states.
//
// A plain simulator has several events for each frame and receiver: the arrival, the end of the preamble, of
// the header, and of the frame. Most of them change nothing that anybody looks at. So here a receiver has
// no events of its own, and the work is put off until its result is needed:
//
//   - When a frame starts, package propagation finds its power at every radio near the sender. The radios are in
//     groups of 64, and each group keeps a log of its frames (log.go, upkeep.go). No radio is told.
//   - When something needs a radio's state, the radio reads the log (reading.go). That happens when it has
//     something to send, or a frame for it ends. It passes over the frames that can no longer matter.
//   - A frame that nothing has disturbed takes effect in one step. The others become signals, which the radio
//     replays in order of time (receiver.go).
//   - Who decodes a broadcast is mostly plain from the powers, for a whole group at once (audience.go).
//
// The MAC is in access.go, which decides when a node may send, and exchange.go, which sends RTS, CTS, data and
// ACK. plain_test.go states the same rules one event at a time, and this package must agree with it.
package wifi

import (
	"time"

	"manetsweep/internal/memory"
	"manetsweep/internal/random"
	"manetsweep/kernel/internal/arp"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/wifi/propagation"
)

// A Layer is the [link.Layer].
type Layer struct {
	*link.Shared
	rules
	config Config

	medium    *propagation.Medium
	receivers []receiver // by node
	stations  []station
	logs      logs
	audiences audiences
	hearers   []link.Node // room for [link.Frame.Hearers]

	intake link.List  // the packets that have been sent at this instant
	arp    resolver   // nil if addresses are known
	cache  *arp.Cache // the resolver, if it is ns-3's
}

// A resolver is one of the models in package arp.
type resolver interface {
	Reset(seed int64, replication int)
	Knows(n, neighbour link.Node) bool
	Ask(p *link.Packet)
	Receive(n link.Node, p *link.Packet)
	Leave(n link.Node)
}

// At one instant, steps come in this order, after all that happens to the radios.
const (
	// A unicast ends at its addressee. A weak one would have been lost there even with no other frame on the
	// air, so its loss is no collision.
	unicastEnds link.Step = iota
	weakUnicastEnds
	// A node's broadcast, or its unicast that is to be overheard, has ended at all who could decode it.
	audienceEnds
	// A node sends the frame that follows another after SIFS.
	respond
	// A node's backoff or time-out may have run out.
	wake
)

// New returns a layer that needs a reset.
func New(shared *link.Shared, config Config) *Layer {
	nodes := len(shared.Off)
	l := &Layer{Shared: shared, rules: config.rules(), config: config, receivers: memory.Make[receiver](nodes), stations: memory.Make[station](nodes)}
	l.medium = propagation.New(shared.Field, config.Radio, l.unit, min(l.formats[link.BroadcastFrame].Floor, l.formats[link.DataFrame].Floor), config.ClassDBm...)
	l.hearers = make([]link.Node, 0, nodes)
	l.logs.groups = make([]log, (nodes+propagation.GroupSize-1)/propagation.GroupSize)
	room := memory.Make[signal](fewSignals * nodes)
	for n := range l.receivers {
		l.receivers[n].signals = room[fewSignals*n:][:0:fewSignals]
	}
	shared.Queues.Plain = true
	if config.ARP && config.ARPCache != nil {
		l.cache = arp.NewCache(shared, *config.ARPCache, l.enqueue)
		l.arp = l.cache
	} else if config.ARP {
		l.arp = arp.NewPatient(shared, l.enqueue)
	}
	return l
}

// Reset implements [link.Layer].
func (l *Layer) Reset(seed int64, replication int) {
	l.medium.Reset(l.Field.Ceiling(l.config.Duration), l.Class)
	l.intake = link.List{}
	l.audiences.reset()
	if l.arp != nil {
		l.arp.Reset(seed, replication)
	}
	for n := range l.stations {
		r, s := &l.receivers[n], &l.stations[n]
		*r = receiver{signals: r.signals[:0], log: &l.logs.none}
		*s = station{
			window: l.minWindow, wakeAt: never,
			backoff: random.New(seed, replication, random.Backoff, n), keys: random.New(seed, replication, random.Radio, n),
		}
		l.backOff(r, s)
	}
	l.resetLogs()
}

// Send implements [link.Layer]. The packet waits for [Layer.Run], at this same instant, so that no
// protocol is called back, or has its queue changed, within its own call.
func (l *Layer) Send(p *link.Packet) { l.intake.PushBack(p) }

// Run implements [link.Layer].
func (l *Layer) Run() {
	for {
		for p := l.intake.PopFront(); p != nil; p = l.intake.PopFront() {
			l.resolve(p)
		}
		next := l.Next()
		if next >= l.Limit {
			return
		}
		l.Pop()
		switch step, n := l.Reach(next); step {
		case unicastEnds, weakUnicastEnds:
			l.endUnicast(n, step == unicastEnds)
		case audienceEnds:
			l.audienceEnds(n)
		case respond:
			l.respond(n)
		case wake:
			l.wake(n)
		}
	}
}

// resolve queues a packet, or holds it until its next hop's address is known.
func (l *Layer) resolve(p *link.Packet) {
	switch {
	case p.Lost:
		l.Host.Release(p)
	case l.Off[p.From]: // it stays with the dead
	case p.To == link.Broadcast || l.arp == nil || l.arp.Knows(p.From, p.To):
		l.enqueue(p)
	default:
		l.arp.Ask(p)
	}
}

// SwitchOff implements [link.Layer].
func (l *Layer) SwitchOff(n link.Node) {
	r := &l.receivers[n]
	l.update(n, r)
	l.dropHeld(r)
	r.dropSignals()
	r.log.forget(r.lane)
	r.inbox.end = 0
	l.stations[n].owed = response{}
}

// Leave implements [link.Layer]. An attempt that is under way runs to its time-out.
func (l *Layer) Leave(n link.Node) {
	l.SwitchOff(n)
	if l.arp != nil {
		l.arp.Leave(n)
	}
	s := &l.stations[n]
	if s.packet != nil && s.phase <= broadcasting {
		l.Host.Release(s.packet)
		l.startAfresh(s)
	}
	if s.phase == contending {
		s.phase, s.wakeAt = resting, never
	}
}

// Enter implements [link.Layer]. All that it needs to know is shared.
func (l *Layer) Enter(link.Node) {}

// Mute implements [link.Layer]. A node's latest flood replaces the one before.
func (l *Layer) Mute(n link.Node, flood uint32, until time.Duration) {
	s := &l.stations[n]
	s.muted, s.mutedUntil = flood, until
}

// KnowsAddress implements [link.Layer].
func (l *Layer) KnowsAddress(n, neighbour link.Node) bool {
	return l.arp == nil || l.arp.Knows(n, neighbour)
}

// Signal implements [link.Layer]. It is the faded power of that very frame, over the least that is detected.
func (l *Layer) Signal(n, _ link.Node) float64 {
	r := &l.receivers[n]
	l.update(n, r)
	return l.medium.Scale() * float64(r.lastPower) / float64(l.detect)
}

// Activity implements [link.Layer]. A frame is sensed if it alone could be detected, or keep the medium busy.
func (l *Layer) Activity(n link.Node) (sending, busy, until time.Duration) {
	r, s := &l.receivers[n], &l.stations[n]
	busy, until = s.active+time.Duration(r.log.occupancy.Total[r.lane]), s.activeUntil
	if inEpoch := r.log.occupancy.Until[r.lane]; inEpoch > 0 {
		until = l.logs.epoch + time.Duration(inEpoch)
	}
	return s.sending, busy, until
}
