package kernel

import (
	"fmt"
	"sync/atomic"
	"time"

	"manetsweep/internal/memory"
)

// The watchdog checks a replication's progress each time that this many timers have been set.
const lookEvery = 32

// A watchdog stops a protocol that sets timers without end while the clock all but stands still.
// A loop within one event is seen only from outside, through [Simulator.Stalled].
type watchdog struct {
	timerCount
	asked atomic.Bool // Stalled sets it, and the next timer clears it
}

type timerCount struct {
	set, explained int // the timers set since the count began, and how many of them a busy instant explains
	since          time.Duration
	messages       int // how many messages the flows had generated when the count began
}

const (
	alwaysAllowed = 2_000_000             // this many timers in one instant are always allowed
	instant       = 10 * time.Millisecond // if the clock advances by less, it counts as standing still
)

func (net *Net) look() {
	net.untilLook = lookEvery
	memory.Check()
	if w := &net.watchdog; w.set > alwaysAllowed+w.explained {
		net.checkProgress()
	}
	net.watchdog.set += lookEvery
}

// checkProgress panics if the protocol seems to be in an endless loop. A correct protocol can also set many timers
// in one instant: if there are many nodes, many messages, or a dense network in which every node hears every other.
// So the limit grows with each of these.
func (net *Net) checkProgress() {
	w, nodes, messages := &net.watchdog, net.Nodes(), 0
	for i := range net.sources {
		messages += net.sources[i].messages
	}
	if net.link.Now-w.since >= instant {
		w.timerCount = timerCount{since: net.link.Now, messages: messages}
		return
	}
	w.explained = 100*nodes + 10*(messages-w.messages) + 10*min(net.timers.Size(), 4*nodes*nodes)
	if w.set > alwaysAllowed+w.explained {
		panic(fmt.Sprintf("the clock does not advance: %d timers were set within %v of %v", w.set, instant, net.link.Now))
	}
}
