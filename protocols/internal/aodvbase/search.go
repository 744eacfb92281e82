package aodvbase

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// retry is called for packets that wait: when their source adds one, and at each sweep.
func (r *Router) retry(n kernel.Node, key Key) {
	switch rt := r.Entry(n, key); {
	case rt.State == Up:
		r.Release(n, key, rt, r.ReleaseGap)
	case rt.State == Down || r.Net.Quirks(): // a repair gets one request, but ns-2's goes on
		r.Discover(n, key, rt)
	}
}

// Discover sends a request, unless the last may yet be answered (6.3 and 6.4). A route that is up
// stays in use meanwhile.
func (r *Router) Discover(n kernel.Node, key Key, rt *Route) {
	now, search := r.Net.Now(), &rt.Search
	switch search.Next(now, &r.Ring, int(rt.lostHops)) {
	case ondemand.Wait:
		return
	case ondemand.GiveUp:
		search.Deadline = now + r.MaxRequestWait
		r.Buffer.Drop(n, key, kernel.NoRoute)
		return
	case ondemand.Begin:
		r.Net.CountDiscovery()
	}
	roundTrip := 2 * time.Duration(search.TTL) * r.hopTime(n, key)
	search.Deadline = now + min(roundTrip*time.Duration(max(search.Floods, 1)), r.MaxRequestWait) + r.ChoiceWait
	r.ask(n, key, rt)
}

// Found ends the search for a route that a reply has just given, and sends the packets that waited.
func (r *Router) Found(n kernel.Node, key Key, rt *Route, lifetime time.Duration) {
	rt.Expires = r.Net.Now() + lifetime
	rt.Search.Found(int(rt.Hops))
	r.Release(n, key, rt, r.ReleaseGap)
}

// hopTimes is what a node's latest searches for a key took for each hop, newest first; 0 is none.
// Most routes are ways back, which were never searched for, so a [Route] has no room for it.
type hopTimes [3]time.Duration

// Measure notes how long node n's own request and its reply took to find a route.
func (r *Router) Measure(n kernel.Node, key Key, rt *Route, roundTrip time.Duration) {
	times, _ := r.hopTimes.Ensure(n, key)
	*times = hopTimes{roundTrip / time.Duration(rt.Hops), times[0], times[1]}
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
		return r.Ring.HopTime
	}
	return sum / count
}
