// Package purge tells AODV and AOMDV which dead routes they can delete without changing any result.
//
// Every flood leaves a route to its origin at every node. In a large network most of these routes are
// dead, and they take most of the memory. A dead route has one use: its sequence number makes the node
// refuse messages with an older number. So the route can go once no such message can come any more.
//
// A purge has three steps: [Purge.Begin]; [Purge.Expect] for every message that may yet come; and
// [Purge.Takes] for every route.
package purge

import "math"

// A Purge is the state of these steps. N is the type of a node's number.
type Purge[N ~int32] struct {
	// Least is the smallest number of routes that are made between two purges.
	Least int

	made, kept int
	oldest     []uint32 // by node: the lowest sequence number with which a message may yet offer a route to it
}

// New returns the purge of a network with some nodes.
func New[N ~int32](nodes int) Purge[N] {
	return Purge[N]{Least: 1 << 17, oldest: make([]uint32, nodes)}
}

// Reset starts a replication.
func (p *Purge[N]) Reset() { p.made, p.kept = 0, 0 }

// Made counts a new route.
func (p *Purge[N]) Made() { p.made++ }

// Due reports whether enough routes have been made to pay for reading them all.
func (p *Purge[N]) Due() bool { return p.made >= max(p.Least, p.kept) }

// Begin starts a purge.
func (p *Purge[N]) Begin() {
	p.Reset()
	for n := range p.oldest {
		p.oldest[n] = math.MaxUint32
	}
}

// Expect notes that a message may yet offer a route to dst with a sequence number. With the number 0,
// all routes to dst are kept.
func (p *Purge[N]) Expect(dst N, sequence uint32) { p.oldest[dst] = min(p.oldest[dst], sequence) }

// Takes reports whether a route can go. Idle says that it is down, and that only its number could matter.
func (p *Purge[N]) Takes(dst N, sequence uint32, idle bool) bool {
	if idle && sequence < p.oldest[dst] {
		return true
	}
	p.kept++
	return false
}
