package kernel

import (
	"fmt"
	"math"
	"time"

	"manetsweep/kernel/internal/air"
)

// Forever is later than any replication ends, yet safe to add a few times.
const Forever time.Duration = 1 << 60

// A Timer calls one function, at any node, any number of times. A call cannot be cancelled: the
// function checks whether it is still wanted, for which its argument may carry a key or a serial.
// Calls for one instant come in the order in which they were set. Dead nodes get none.
type Timer struct {
	net     *Net
	handler int32
}

type handler struct {
	call     func(Node, int64)
	whenDead bool // the kernel's own timers outlive a battery
}

// NewTimer declares a timer.
func (net *Net) NewTimer(fire func(n Node, arg int64)) Timer {
	return net.newTimer(handler{call: fire})
}

func (net *Net) newTimer(h handler) Timer {
	net.mustBeBuilding("NewTimer")
	net.handlers = append(net.handlers, h)
	return Timer{net, int32(len(net.handlers) - 1)}
}

// After asks for a call at node n after a delay.
func (t Timer) After(n Node, delay time.Duration, arg int64) {
	t.At(n, t.net.now+min(delay, Forever), arg)
}

// At asks for a call at node n at a time, or at once if that has passed.
func (t Timer) At(n Node, at time.Duration, arg int64) {
	net := t.net
	at = max(at, net.now)
	if at >= net.config.Duration {
		return
	}
	if net.set++; net.set > net.mostSet {
		net.checkProgress()
	}
	net.timers.Push(at, t.handler, int32(n), arg)
	net.stepsUntil = min(net.stepsUntil, net.order(min(at, net.epochEnd), 0, 0))
}

// checkProgress stops a protocol that sets timers without end while the clock all but stands still.
func (net *Net) checkProgress() {
	if net.now-net.setSince < 10*time.Millisecond {
		panic(fmt.Sprintf("the clock does not advance: %d timers were set within 10 ms of %v", net.set, net.now))
	}
	net.set, net.setSince = 0, net.now
}

// A step is an event of the link layer. At one instant, timers come first, then steps in this
// order, and then backoffs; so every frame that ends does so before any starts.
type step uint8

const (
	endBroadcast step = iota
	endRTS
	endCTS
	endData
	endACK
	handOver
	timeOut
	checkCTS
	checkData
	startCTS
	startData
	startACK
)

// order is the key by which steps and backoffs are sorted: time in the epoch, step, and node.
func (net *Net) order(at time.Duration, s step, n Node) uint64 {
	return uint64(at-net.epochStart)<<32 | uint64(s)<<24 | uint64(n)
}

func (net *Net) schedule(at time.Duration, s step, n Node) { net.steps.Push(net.order(at, s, n)) }

// reach reports whether a step is the very next event. If so it moves the clock there, and the caller
// must take the step as the last thing that it does. If not, the step is scheduled.
func (net *Net) reach(at time.Duration, s step, n Node) bool {
	key := net.order(at, s, n)
	if key < min(net.steps.Next(), net.stepsUntil) && key < net.nextBackoff() {
		net.now = at
		net.events++
		return true
	}
	net.steps.Push(key)
	return false
}

// nextBackoff is the key of the instant at which a backoff may next expire, after all of its steps.
func (net *Net) nextBackoff() uint64 { return uint64(net.air.Earliest())<<32 | math.MaxUint32 }

// runUntil handles every event before a time.
func (net *Net) runUntil(until time.Duration) {
	for {
		net.stepsUntil = net.order(min(until, net.epochEnd, net.timers.Next()), 0, 0)
		net.runSteps()
		net.now = min(until, net.epochEnd, net.timers.Next())
		switch net.now {
		case until:
			return
		case net.epochEnd:
			net.air.NextEpoch()
			net.steps.Lower(uint64(air.Epoch) << 32)
			net.epochStart, net.epochEnd = net.epochEnd, net.epochEnd+air.Epoch
		default:
			net.events++
			index, n, arg := net.timers.Pop()
			if h := &net.handlers[index]; net.batteries.deaths == 0 || !net.stations[n].dead || h.whenDead {
				h.call(Node(n), arg)
			}
		}
	}
}

// runSteps handles steps and backoffs up to stepsUntil, which a new timer may bring forward. The two
// have a branch each, so that the CPU can begin a step before the last frame's pass has ended.
func (net *Net) runSteps() {
	for {
		next := net.steps.Next()
		if backoff := net.nextBackoff(); backoff < next {
			if backoff >= net.stepsUntil {
				return
			}
			net.events++
			net.now = net.epochStart + time.Duration(backoff>>32)
			net.accessAll(net.air.Expire())
			continue
		}
		if next >= net.stepsUntil {
			return
		}
		net.events++
		net.now = net.epochStart + time.Duration(next>>32)
		net.steps.Pop()
		n := Node(next & (1<<24 - 1))
		switch step(next >> 24) {
		case endBroadcast:
			net.endBroadcast(n)
		case endRTS:
			net.endRTS(n)
		case endCTS:
			net.endCTS(n)
		case endData:
			net.endData(n)
		case endACK:
			net.endACK(n)
		case handOver:
			net.handOver()
		case timeOut:
			net.timeOut(n)
		case checkCTS:
			net.checkCTS(n)
		case checkData:
			net.checkData(n)
		case startCTS:
			net.startCTS(n)
		case startData:
			net.startData(n)
		case startACK:
			net.startACK(n)
		}
	}
}

// moreSteps reports whether another step is due at this instant.
func (net *Net) moreSteps() bool { return net.steps.Next()>>32 == uint64(net.now-net.epochStart) }
