package kernel

import (
	"math"
	"time"

	"manetsweep/kernel/internal/agenda"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/scenario"
)

// Energy is counted as in ns-2. A node pays for a frame when the frame starts. If frames overlap, it pays only
// for the time that it has not paid for yet. Idle time is paid as it passes; under ns2_quirks, it is paid only
// when the next frame starts or the node leaves.
//
// The kernel adds up whole nanoseconds of sending and receiving, and turns them into joules only when asked.
// So the order of the additions cannot change a result. If a node pays for every frame that it senses, its paid
// time is the link layer's busy time, and the batteries cost no work for each receiver.
//
// Nor is every battery checked at every frame. For each one the kernel works out how long it would last at its
// node's highest power, and checks it again only when a frame ends after that time.

type batteries struct {
	death  []time.Duration
	deaths int

	// These three are nil if every sensed frame is paid for.
	sending, receiving, paidUntil []time.Duration
	onlyAddressed                 bool

	checks    agenda.Heap     // the limited batteries in use, ordered by safeUntil
	safeUntil []time.Duration // by node: the battery cannot run out before this time; or unchecked
	due       []Node

	// If idle time is paid as it passes, a battery can run out between frames.
	idleDrains bool
	alarm      Timer
	alarmAt    []time.Duration // by node: when its alarm is due; a call at any other time is outdated
}

const unchecked = -1

func newBatteries(config *Config) batteries {
	nodes, power := config.AllNodes(), &config.Power
	anyIdle := power.Idle > 0 || config.findClass(func(c *scenario.Class) bool { return c.Energy.Idle > 0 }) != nil
	b := batteries{
		death:      make([]time.Duration, nodes),
		safeUntil:  make([]time.Duration, nodes),
		due:        make([]Node, 0, nodes),
		idleDrains: anyIdle && !config.NS2Quirks,
		alarmAt:    make([]time.Duration, nodes),
	}
	if power.Overhearing != "sensed" {
		b.receiving, b.paidUntil = make([]time.Duration, nodes), make([]time.Duration, nodes)
		b.sending = make([]time.Duration, nodes)
		b.onlyAddressed = power.Overhearing == "addressed"
	}
	return b
}

func (b *batteries) reset() {
	clear(b.sending)
	clear(b.receiving)
	clear(b.paidUntil)
	b.deaths = 0
	b.checks.Reset()
	for n := range b.death {
		b.death[n], b.safeUntil[n], b.alarmAt[n] = Forever, unchecked, Forever
	}
}

func (net *Net) dead(n Node) bool { return net.batteries.death[n] != Forever }

// paid returns how long a node has paid to send, how long to send or receive, and up to when.
func (net *Net) paid(n Node) (sending, active, until time.Duration) {
	if b := &net.batteries; b.paidUntil != nil {
		return b.sending[n], b.sending[n] + b.receiving[n], b.paidUntil[n]
	}
	return net.layer.Activity(int32(n))
}

func (net *Net) payUntil(n Node, end time.Duration) time.Duration {
	until := &net.batteries.paidUntil[n]
	from := max(*until, net.link.Now)
	*until = max(*until, end)
	return *until - from
}

// paySelectively charges for a frame, if not every sensed frame is paid for.
func (net *Net) paySelectively(frame *link.Frame) {
	b := &net.batteries
	if b.paidUntil == nil {
		return
	}
	sender, addressee, end := Node(frame.Sender), Node(frame.Addressee), frame.End
	b.sending[sender] += net.payUntil(sender, end)
	switch {
	case frame.Hearers != nil:
		for _, n := range frame.Hearers {
			if !b.onlyAddressed || addressee == Broadcast || addressee == Node(n) {
				b.receiving[n] += net.payUntil(Node(n), end)
			}
		}
	case !b.onlyAddressed || addressee == Broadcast:
		for _, n := range net.link.Field.Neighbours(int32(sender), net.link.Now) { // the sender has paid already
			b.receiving[n] += net.payUntil(Node(n), end)
		}
	case net.link.Field.InRange(int32(sender), int32(addressee), net.link.Now):
		b.receiving[addressee] += net.payUntil(addressee, end)
	}
}

// settled takes the time up to which node n has paid for frames. It returns the time up to which the node has
// paid for idling too, and how long it was absent before then.
func (net *Net) settled(n Node, until time.Duration) (upTo, absent time.Duration) {
	if net.batteries.idleDrains && net.Present(n) {
		until = max(until, net.link.Now)
	}
	if net.presence.stays == nil {
		return until, 0
	}
	s := &net.presence.stays[n]
	return max(until, s.since), s.unpaid
}

// EnergyUsed returns the joules that node n has used, whether or not its battery is limited.
func (net *Net) EnergyUsed(n Node) float64 {
	power := &net.classOf(n).Energy
	sending, active, until := net.paid(n)
	until, absent := net.settled(n, until)
	nanojoules := float64(power.Transmit*float64(sending)) + float64(power.Receive*float64(active-sending)) +
		float64(power.Idle*float64(until-active-absent))
	return min(nanojoules/1e9, net.scenario.Joules[n])
}

// idleEnergyOwed returns the joules for the idle time that node n has not paid for yet. That is 0 except
// under ns2_quirks, where they are paid at its next frame.
func (net *Net) idleEnergyOwed(n Node) float64 {
	if !net.Present(n) {
		return 0
	}
	_, _, until := net.paid(n)
	until, _ = net.settled(n, until)
	return float64(net.classOf(n).Energy.Idle*float64(max(net.link.Now-until, 0))) / 1e9
}

// Energy returns the joules left in node n's battery: +Inf if it is unlimited.
func (net *Net) Energy(n Node) float64 { return net.scenario.Joules[n] - net.EnergyUsed(n) }

// resumeBattery watches the battery of a node that has become present.
func (net *Net) resumeBattery(n Node) {
	if until := net.batteries.safeUntil[n]; until != unchecked {
		net.setAlarm(n, until)
	} else if !math.IsInf(net.scenario.Joules[n], 1) {
		net.checkBattery(n)
		net.planWatch()
	}
}

// checkBatteries checks each battery that could run out before the end of a frame that has just begun.
func (net *Net) checkBatteries(end time.Duration) {
	b := &net.batteries
	b.due = b.due[:0]
	for b.checks.Next() <= end {
		b.due = append(b.due, Node(b.checks.Pop().Node))
	}
	for _, n := range b.due {
		b.safeUntil[n] = unchecked
		if !net.link.Off[n] {
			net.checkBattery(n)
		}
	}
	net.planWatch()
}

// checkBattery ends a node's life, or works out how long it must last at the highest power.
func (net *Net) checkBattery(n Node) {
	b, left := &net.batteries, net.Energy(n)
	if left <= 0 {
		net.die(n)
		return
	}
	_, _, until := net.paid(n)
	until, _ = net.settled(n, until)
	from := max(until, net.link.Now)
	power := &net.classOf(n).Energy
	left -= float64(power.Idle*float64(from-until)) / 1e9
	// The time is shortened by a millionth, so that rounding cannot make the check late.
	if seconds := max(left, 0) / max(power.Transmit, power.Receive, power.Idle) * (1 - 1e-6); seconds < 2*net.config.Duration.Seconds()+2 {
		b.safeUntil[n] = from + time.Duration(seconds*1e9)
		b.checks.Push(agenda.Event{At: b.safeUntil[n], Node: int32(n)})
		net.setAlarm(n, b.safeUntil[n])
	}
}

func (net *Net) setAlarm(n Node, at time.Duration) {
	if b := &net.batteries; b.idleDrains {
		b.alarmAt[n] = max(at, net.link.Now+1)
		b.alarm.At(n, b.alarmAt[n], 0)
	}
}

// checkIdleBattery is called when a battery's safeUntil has passed. The next frame anywhere will cause a full
// check. Until then only idling drains the battery, so the alarm can be set for the exact time at which it runs out.
func (net *Net) checkIdleBattery(n Node, _ int64) {
	if net.link.Off[n] || net.batteries.alarmAt[n] != net.link.Now {
		return
	}
	left := net.Energy(n)
	if left <= 0 {
		net.die(n)
		return
	}
	_, _, until := net.paid(n)
	nanoseconds := min(left/net.classOf(n).Energy.Idle*1e9, float64(Forever))
	net.setAlarm(n, max(until, net.link.Now)+time.Duration(nanoseconds))
}

func (net *Net) die(n Node) {
	net.link.Off[n], net.batteries.death[n], net.anyOff = true, net.link.Now, true
	net.batteries.deaths++
	net.link.Field.SwitchOff(int32(n))
	net.layer.SwitchOff(int32(n))
	net.traceNode(n, "death")
}

// planWatch sets which frames the link layer shows to [host.Watch].
func (net *Net) planWatch() {
	net.link.WatchFrom = net.batteries.checks.Next()
	if net.traceAll || net.batteries.paidUntil != nil {
		net.link.WatchFrom = 0
	}
}
