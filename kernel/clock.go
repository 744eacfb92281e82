package kernel

import "time"

// Forever is later than any replication ends, yet safe to add a few times.
const Forever time.Duration = 1 << 60

// A Timer calls one function, at any node, any number of times. A call cannot be cancelled: the
// function checks whether it is still wanted, for which its argument may carry a key or a serial.
// Calls for one instant come in the order in which they were set. Dead nodes get none, and nor do
// those that have left for good.
type Timer struct {
	net     *Net
	handler int32
}

type handler struct {
	call     func(Node, int64)
	whenDead bool // it is also called at a node whose battery has run out
	whenGone bool // it is also called at a node that has left for good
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

// After asks for a call at node n after a delay, which runs only while the node is present. A periodic
// timer that is set with it therefore rests while its node is absent, and then goes on.
func (t Timer) After(n Node, delay time.Duration, arg int64) {
	now := t.net.link.Now
	at := now + min(delay, Forever)
	if stays := t.net.presence.stays; stays != nil {
		at = stays[n].after(now, max(at-now, 0))
	}
	t.At(n, at, arg)
}

// At asks for a call at node n at a time, or at once if that has passed. The call also comes if the
// node is absent then but will enter later; what it sends is lost.
func (t Timer) At(n Node, at time.Duration, arg int64) {
	net := t.net
	at = max(at, net.link.Now)
	if at >= net.config.Duration {
		return
	}
	net.untilLook--
	if net.untilLook == 0 {
		net.look()
	}
	net.timers.Push(at, t.handler, int32(n), arg)
	net.link.Interrupt(at)
}

// runUntil handles every event before a time.
func (net *Net) runUntil(until time.Duration) {
	for {
		net.link.Allow(min(until, net.timers.Next()))
		net.layer.Run()
		net.link.Now = min(until, net.link.EpochEnd, net.timers.Next())
		switch net.link.Now {
		case until:
			return
		case net.link.EpochEnd:
			net.link.Field.NextEpoch()
			net.link.NextEpoch()
		default:
			net.link.Events++
			if net.watchdog.asked.Load() { // a plain read on amd64
				net.watchdog.asked.Store(false)
			}
			index, n, arg := net.timers.Pop()
			if h := &net.handlers[index]; !net.anyOff || !net.link.Off[n] {
				h.call(Node(n), arg)
			} else {
				net.callWhileOff(h, Node(n), arg)
			}
		}
	}
}

func (net *Net) callWhileOff(h *handler, n Node, arg int64) {
	switch {
	case net.dead(n):
		if h.whenDead {
			h.call(n, arg)
		}
	case h.whenGone || len(net.presence.stays[n].spells) > 0:
		discoveries := net.counters.discoveries
		h.call(n, arg)
		net.counters.discoveries = discoveries // an absent node begins no search
	}
}

// newPacketTimer declares a timer that holds a packet for a delay, at its sender.
func (net *Net) newPacketTimer(fire func(*Packet)) Timer {
	return net.newTimer(handler{whenGone: true, call: func(_ Node, id int64) {
		if p := net.packets.at(int(id)); p.hop.Lost {
			net.release(p)
		} else {
			fire(p)
		}
	}})
}

func (t Timer) hold(p *Packet, delay time.Duration) {
	t.At(p.From, t.net.link.Now+min(delay, Forever), int64(p.hop.ID))
}
