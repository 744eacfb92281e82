package ns2

import (
	"math"
	"time"

	"manetsweep/kernel/internal/link"
)

// At one instant, steps come in this order, and then backoffs; so every frame that ends does so
// before any starts. A frame's end has the number of its [link.FrameKind].
const (
	endBroadcast = link.Step(link.BroadcastFrame)
	endRTS       = link.Step(link.RTSFrame)
	endCTS       = link.Step(link.CTSFrame)
	endData      = link.Step(link.DataFrame)
	endACK       = link.Step(link.ACKFrame)

	handOver link.Step = iota
	timeOut
	checkCTS
	checkData
	startCTS
	startData
	startACK
)

// runsNext saves most steps their trip through the queue. If a step is the very next event, it moves the clock
// there and returns true; the caller must then take the step, as the last thing that it does. Otherwise it
// schedules the step.
//
// A whole exchange is not made one step, because two thirds of exchanges overlap some other event.
func (l *Layer) runsNext(at time.Duration, s link.Step, n link.Node) bool {
	c := &l.Clock
	key := c.Key(at, s, n)
	if key < min(c.Next(), c.Limit) && key < l.nextBackoff() {
		c.Now = at
		c.Events++
		return true
	}
	c.Steps.Push(key)
	return false
}

// nextBackoff is the key of the instant at which a backoff may next expire, after all of its steps.
func (l *Layer) nextBackoff() uint64 { return uint64(l.channel.Earliest())<<32 | math.MaxUint32 }

// Run implements [link.Layer]. Steps and backoffs have a branch each, so that the CPU can begin a
// step before the last frame's pass has ended.
func (l *Layer) Run() {
	for c := &l.Clock; ; {
		next := c.Next()
		if backoff := l.nextBackoff(); backoff < next {
			if backoff >= c.Limit {
				return
			}
			c.Events++
			c.Now = c.TimeOf(backoff)
			l.accessAll(l.channel.Expire())
			continue
		}
		if next >= c.Limit {
			return
		}
		c.Pop()
		switch s, n := c.Reach(next); s {
		case endBroadcast:
			l.endBroadcast(n)
		case endRTS:
			l.endRTS(n)
		case endCTS:
			l.endCTS(n)
		case endData:
			l.endData(n)
		case endACK:
			l.endACK(n)
		case handOver:
			l.handOver()
		case timeOut:
			l.timeOut(n)
		case checkCTS:
			l.checkCTS(n)
		case checkData:
			l.checkData(n)
		case startCTS:
			l.startCTS(n)
		case startData:
			l.startData(n)
		case startACK:
			l.startACK(n)
		}
	}
}

// moreSteps reports whether another step is due at this instant.
func (l *Layer) moreSteps() bool { return l.TimeOf(l.Next()) == l.Now }
