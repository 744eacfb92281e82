package aodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// retry is called for packets that wait: when their source adds one, and at each sweep.
func (r *Router) retry(n kernel.Node, key Key) {
	switch rt := r.entry(n, key); {
	case rt.state == up:
		r.release(n, key, rt, r.params.ReleaseGap)
	case rt.state == down || r.net.Quirks(): // a repair gets one request, but ns-2's goes on
		r.discover(n, key, rt)
	}
}

// Discover has node n search for a route, even if it has one, which stays in use meanwhile. It
// sends one request, unless the last may yet be answered or the search has used up its floods, and
// returns the time before which no other can be sent.
func (r *Router) Discover(n kernel.Node, key Key) (deadline time.Duration) {
	rt := r.entry(n, key)
	r.discover(n, key, rt)
	return rt.search.Deadline
}

// discover sends a request, unless the last may yet be answered (6.3 and 6.4).
func (r *Router) discover(n kernel.Node, key Key, rt *entry) {
	now, search := r.net.Now(), &rt.search
	switch search.Next(now, &r.ring, int(rt.lostHops)) {
	case toolkit.Wait:
		return
	case toolkit.GiveUp:
		search.Deadline = now + r.params.MaxRequestWait
		r.buffer.Drop(n, key, kernel.NoRoute)
		return
	case toolkit.Begin:
		r.net.CountDiscovery()
	}
	roundTrip := 2 * time.Duration(search.TTL) * r.hopTime(n, key)
	search.Deadline = now + min(roundTrip*time.Duration(max(search.Floods, 1)), r.params.MaxRequestWait) + r.choiceWait
	r.hellos.noteBroadcast(n)
	r.ask(n, key, rt)
}

// found ends the search for a route that a reply has just given, and sends the packets that waited.
func (r *Router) found(n kernel.Node, key Key, rt *entry, lifetime time.Duration) {
	rt.expires = r.net.Now() + lifetime
	rt.search.Found(int(rt.hops))
	r.release(n, key, rt, r.params.ReleaseGap)
}

// Settled returns when node n last took a route that it had asked for, or answered a request as its
// destination; 0 if never. Packets that were made before then say nothing about the present route.
func (r *Router) Settled(n kernel.Node, key Key) time.Duration {
	if at := r.settled.Get(n, key); at != nil {
		return *at
	}
	return 0
}

func (r *Router) settle(n kernel.Node, key Key) {
	at, _ := r.settled.Ensure(n, key)
	*at = r.net.Now()
}

// hopTimes is what a node's latest searches for a key took for each hop, newest first; 0 is none.
// Most routes are ways back, which were never searched for, so an entry has no room for it.
type hopTimes [3]time.Duration

// measure notes how long node n's own request and its reply took to find a route.
func (r *Router) measure(n kernel.Node, key Key, rt *entry, roundTrip time.Duration) {
	times, _ := r.hopTimes.Ensure(n, key)
	*times = hopTimes{roundTrip / time.Duration(rt.hops), times[0], times[1]}
}

// hopTime estimates how long a search takes for each hop.
func (r *Router) hopTime(n kernel.Node, key Key) time.Duration {
	times, _ := r.hopTimes.Ensure(n, key)
	var sum, count time.Duration
	for _, t := range times {
		if t > 0 {
			sum, count = sum+t, count+1
		}
	}
	if count == 0 {
		return r.ring.HopTime
	}
	return sum / count
}
