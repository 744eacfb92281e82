package ondemand

import "manetsweep/kernel"

// A Purge lets a large network forget dead routes, of which every flood and every passing neighbour leaves
// some. It changes no result. A dead route only serves to refuse what is older, so it can go once nothing
// older can come, unless somebody may search for its destination.
type Purge struct {
	// Least is how many routes are made from one purge to the next, at least.
	Least int

	net        *kernel.Net
	made, kept int
	oldest     []uint32 // by node: the lowest sequence number under which a message may yet offer a route to it
}

// NewPurge returns a purge that needs a reset.
func NewPurge(net *kernel.Net) Purge {
	return Purge{Least: 1 << 17, net: net, oldest: make([]uint32, net.Nodes())}
}

// Reset starts a replication.
func (p *Purge) Reset() { p.made, p.kept = 0, 0 }

// Made counts a new route.
func (p *Purge) Made() { p.made++ }

// Due reports whether enough routes have been made to pay for reading them all.
func (p *Purge) Due() bool { return p.made >= max(p.Least, p.kept) }

// Begin is given the lowest sequence number that each node's messages to come will have.
func (p *Purge) Begin(next func(kernel.Node) uint32) {
	p.made, p.kept = 0, 0
	for n := range p.oldest {
		p.oldest[n] = next(kernel.Node(n))
	}
	for flow := range p.net.Flows() {
		p.oldest[flow.Dst] = 0
	}
}

// Heed takes in the messages of one kind that are under way. Each offers a route to its Src.
func (p *Purge) Heed(kind *kernel.Message, sequence func(*kernel.Packet) uint32) {
	for message := range kind.Packets() {
		p.oldest[message.Src] = min(p.oldest[message.Src], sequence(message))
	}
}

// Takes reports whether a route can go. Idle says that it is down, and that only its number could matter.
func (p *Purge) Takes(dst kernel.Node, sequence uint32, idle bool) bool {
	if idle && sequence < p.oldest[dst] {
		return true
	}
	p.kept++
	return false
}
