package kernel

import (
	"cmp"
	"slices"
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/scenario"
)

// presence follows the nodes that enter and leave.
type presence struct {
	stays   []stay // by node; nil if all are present throughout
	count   int    // the nodes that are present
	changes []change
	done    int // how many of the changes have been made
	entries []geometry.Entry

	onEnter, onLeave []func(Node)
}

// A stay is the record of one node's entries and departures so far.
type stay struct {
	spells []scenario.Spell // those that have not ended
	absent bool
	been   bool          // it has been present at some time
	since  time.Duration // when it last entered or left

	// away is the total time of its absences before its latest entry. A frame may still be on the air when a
	// node leaves, and the rest of that frame has been counted already, as busy time and as paid time. So that
	// it is not counted twice, unsensed is away without such busy time, and unpaid is away without such paid time.
	away, unsensed, unpaid time.Duration
}

// A change is a node's entering or leaving.
type change struct {
	at   time.Duration
	node Node
}

// OnEnter asks for a call whenever a node enters, after time 0. Most protocols need none.
func (net *Net) OnEnter(entered func(n Node)) {
	net.mustBeBuilding("OnEnter")
	net.presence.onEnter = append(net.presence.onEnter, entered)
}

// OnLeave asks for a call whenever a live node has left. The packets that the protocol holds there have
// been counted as lost by then. It may drop them, with any cause, to free their memory.
func (net *Net) OnLeave(left func(n Node)) {
	net.mustBeBuilding("OnLeave")
	net.presence.onLeave = append(net.presence.onLeave, left)
}

// Present reports whether node n is on the field, dead or alive.
func (net *Net) Present(n Node) bool {
	return net.presence.stays == nil || !net.presence.stays[n].absent
}

// NodesPresent returns how many nodes are on the field, dead or alive.
func (net *Net) NodesPresent() int { return net.presence.count }

// plan starts a replication with every node absent, and lists the changes before its end.
func (p *presence) plan(spells [][]scenario.Spell, end time.Duration) {
	p.count, p.changes, p.done, p.entries = 0, p.changes[:0], 0, p.entries[:0]
	for n := range p.stays {
		own := spells[n]
		for len(own) > 0 && own[len(own)-1].Start >= end {
			own = own[:len(own)-1]
		}
		p.stays[n] = stay{spells: own, absent: true}
		for _, spell := range own {
			p.entries = append(p.entries, geometry.Entry{At: spell.Start, Node: int32(n)})
			p.changes = append(p.changes, change{spell.Start, Node(n)})
			if spell.Stop < end {
				p.changes = append(p.changes, change{spell.Stop, Node(n)})
			}
		}
	}
	slices.SortFunc(p.changes, func(a, b change) int { return cmp.Or(cmp.Compare(a.at, b.at), int(a.node-b.node)) })
	slices.SortFunc(p.entries, func(a, b geometry.Entry) int { return cmp.Or(cmp.Compare(a.At, b.At), int(a.Node-b.Node)) })
}

func (p *presence) nextChange() time.Duration {
	if p.done == len(p.changes) {
		return Forever
	}
	return p.changes[p.done].at
}

// after returns when a delay ends, if it only runs while the node is present.
func (s *stay) after(now, delay time.Duration) time.Duration {
	for _, spell := range s.spells {
		from := max(now, spell.Start)
		if delay < spell.Stop-from {
			return from + delay
		}
		delay -= spell.Stop - from
	}
	return Forever
}

// firstTick returns the first of some evenly spaced times at which the node is present.
func (s *stay) firstTick(first, interval time.Duration) time.Duration {
	for _, spell := range s.spells {
		if first < spell.Start {
			first = spell.Start + (interval-(spell.Start-first)%interval)%interval
		}
		if first < spell.Stop {
			return first
		}
	}
	return Forever
}

// timePresent returns for how long node n has been present so far.
func (net *Net) timePresent(n Node) time.Duration {
	if net.presence.stays == nil {
		return net.link.Now
	}
	if s := &net.presence.stays[n]; s.absent {
		return s.since - s.away
	}
	return net.link.Now - net.presence.stays[n].away
}

// hasBeen reports whether node n has been present at any time so far.
func (net *Net) hasBeen(n Node) bool { return net.presence.stays == nil || net.presence.stays[n].been }

// resetPresence puts the nodes that are present at time 0 on the air.
func (net *Net) resetPresence() {
	p := &net.presence
	if p.stays == nil {
		p.count = net.Nodes()
		return
	}
	for ; p.nextChange() == 0; p.done++ {
		net.appear(p.changes[p.done].node)
	}
	for n := range p.stays {
		if p.stays[n].absent {
			net.link.Off[n] = true
			net.layer.Leave(int32(n))
		}
	}
}

// changePresence makes the changes that are due. They come before all else at their instant.
func (net *Net) changePresence() {
	for p := &net.presence; p.nextChange() == net.link.Now; p.done++ {
		if n := p.changes[p.done].node; p.stays[n].absent {
			net.enter(n)
		} else {
			net.leave(n)
		}
	}
}

// appear is the part of entering that does not depend on a node's battery.
func (net *Net) appear(n Node) {
	s, now := &net.presence.stays[n], net.link.Now
	_, _, sensedUntil := net.layer.Activity(int32(n))
	_, _, paidUntil := net.paid(n)
	s.away += now - s.since
	s.unsensed += max(now-max(s.since, sensedUntil), 0)
	s.unpaid += max(now-max(s.since, paidUntil), 0)
	s.absent, s.been, s.since = false, true, now
	net.presence.count++
	net.link.Field.Enter(int32(n), now)
	net.traceNode(n, "enter")
}

func (net *Net) enter(n Node) {
	net.appear(n)
	net.planTurn(n)
	if net.dead(n) {
		net.link.Field.SwitchOff(int32(n))
		return
	}
	net.link.Off[n] = false
	net.layer.Enter(int32(n))
	net.resumeBattery(n)
	if net.dead(n) {
		return
	}
	for _, entered := range net.presence.onEnter {
		entered(n)
	}
	if net.motionWatcher != nil {
		net.motionWatcher.MotionChanged(n)
	}
}

func (net *Net) leave(n Node) {
	s := &net.presence.stays[n]
	s.spells, s.absent, s.since = s.spells[1:], true, net.link.Now
	net.presence.count--
	if !net.dead(n) && net.Energy(n) <= 0 { // idle time has taken the last of it
		net.die(n)
	}
	net.traceNode(n, "leave")
	if !net.dead(n) {
		net.link.Off[n] = true
		net.link.Field.SwitchOff(int32(n))
		net.losePackets(n)
		net.layer.Leave(int32(n))
		for _, left := range net.presence.onLeave {
			left(n)
		}
	}
	// The table entries of a node that never returns can be freed, unless an EndWatcher may still read them.
	if len(s.spells) == 0 && len(net.declared.endWatchers) == 0 {
		for _, table := range net.tables {
			table.forget(n)
		}
	}
}

// losePackets writes off all that node n holds, and empties its queue.
func (net *Net) losePackets(n Node) {
	for i := range net.packets.used {
		if p := net.packets.at(i); p.holder == n && p.state != free && !p.hop.Lost {
			net.writeOff(p)
		}
	}
	for net.link.Queues.Len(int32(n)) > 0 {
		net.release(packetOf(net.link.Queues.Pop(int32(n))))
	}
}

// writeOff counts a packet as lost, but does not free it, because the protocol or the link layer may still
// point to it. It is freed when they drop it. A data packet gets a dummy journey, so that it is not counted again.
func (net *Net) writeOff(p *Packet) {
	net.blame(p, nodeAbsent)
	p.hop.Lost, p.hop.Relayed = true, false
	if j := p.journey; j != nil {
		p.journey = net.journeys.take()
		*p.journey = *j
		p.journey.copies, p.journey.counted, p.journey.writtenOff = 1, false, true
		net.endCopy(p, j)
	}
}
