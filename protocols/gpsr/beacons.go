package gpsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/location"
)

// A sighting is where a neighbour last said that it was, and when that stops counting.
type sighting[Note any] struct {
	note    Note
	at      position
	expires time.Duration
}

func (r *Router[Note]) own(n kernel.Node) position { return rounded(location.Own(r.net, n)) }

func (r *Router[Note]) sendBeacon(n kernel.Node) {
	p := r.beacon.New(n, kernel.Broadcast, kernel.IPHeader+addressSize+r.positionSize())
	r.header.Of(p).sender = r.advertised(n, r.own(n))
	r.fillBeacon(n, p)
	r.net.Send(n, kernel.Broadcast, p)
}

// hear notes the position of a packet's sender.
func (r *Router[Note]) hear(n kernel.Node, p *kernel.Packet) {
	latest, _ := r.neighbours.Ensure(n, p.From)
	r.renew(n, p, latest)
}

// hearAll is hear for several nodes. It finds all their sightings first, so that the CPU waits for that
// memory once, and not for each node in turn.
func (r *Router[Note]) hearAll(listeners []kernel.Node, p *kernel.Packet) {
	found := r.found[:0]
	for _, n := range listeners {
		latest, _ := r.neighbours.Ensure(n, p.From)
		found = append(found, latest)
	}
	at, expires, hooked := r.header.Of(p).sender, r.net.Now()+r.life, r.hooks.HearBeacon != nil
	for i, latest := range found {
		if hooked || latest.expires == 0 {
			r.renew(listeners[i], p, latest)
		} else { // all that renew would do for a known neighbour
			latest.at, latest.expires = at, expires
		}
	}
	r.found = found
}

// renew brings a node's sighting of a packet's sender up to date.
func (r *Router[Note]) renew(n kernel.Node, p *kernel.Packet, latest *sighting[Note]) {
	added := latest.expires == 0
	if r.hooks.HearBeacon != nil {
		if latest.expires < r.net.Now() { // forgotten, though it may not have been deleted yet
			*latest = sighting[Note]{}
		}
		r.hooks.HearBeacon(n, p, &latest.note)
	}
	latest.at, latest.expires = r.header.Of(p).sender, r.net.Now()+r.life
	if added && r.neighbours.Len(n)%8 == 0 { // often enough to keep the table small
		for neighbour, seen := range r.neighbours.All(n) {
			if seen.expires < r.net.Now() {
				r.neighbours.Delete(n, neighbour)
			}
		}
	}
}

// Overhear reads the position in data that passes between other nodes.
func (r *Router[Note]) Overhear(listeners []kernel.Node, p *kernel.Packet) {
	if r.params.Piggyback {
		r.hearAll(listeners, p)
	}
	if r.anyLures() {
		for _, n := range listeners {
			r.eavesdrop(n, p)
		}
	}
}

// Arrived reads the position in data at its destination.
func (r *Router[Note]) Arrived(n kernel.Node, p *kernel.Packet) { r.hear(n, p) }

// look returns what a node knows of its surroundings. It is valid until the next call.
func (r *Router[Note]) look(n kernel.Node) *view {
	v := &r.view
	v.self, v.neighbours = neighbour{n, r.own(n)}, v.neighbours[:0]
	r.choice.Neighbours = r.choice.Neighbours[:0]
	for node, seen := range r.neighbours.All(n) {
		if seen.expires < r.net.Now() {
			continue
		}
		v.neighbours = append(v.neighbours, neighbour{node, seen.at})
		if r.hooks.NextHop != nil {
			r.choice.Neighbours = append(r.choice.Neighbours, Neighbour[Note]{node, seen.at, seen.expires - r.life, &seen.note})
		}
	}
	return v
}
