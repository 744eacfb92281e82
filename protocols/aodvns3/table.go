package aodvns3

import (
	"slices"
	"time"

	"manetsweep/kernel"
)

// A state says what a route is good for.
type state uint8

const (
	absent    state = iota // it has been deleted, but its memory is not yet freed
	valid                  // it can carry data
	invalid                // it has expired or broken, and keeps all its fields
	searching              // a request for it is under way; it never expires
)

// nobody is the next hop of a route that has never had one.
const nobody kernel.Node = -2

// A route is what one node keeps for one destination.
type route struct {
	deadline   time.Duration
	dst        kernel.Node
	nextHop    kernel.Node
	hops       int32 // while searching: the TTL of the latest request
	sequence   uint32
	precursors kernel.Node // the first of them, or nobody
	state      state
	known      bool  // the sequence number is
	floods     uint8 // while searching: how many requests have flooded the network
	repairing  bool  // while searching: see [aodv.Hooks.Repair]
}

// keepUntil moves the deadline to a time, unless it is later already.
func (rt *route) keepUntil(t time.Duration) { rt.deadline = max(rt.deadline, t) }

// invalidate takes a route out of use. Quirk: its sequence number is not raised (6.11).
func (rt *route) invalidate(now time.Duration) { rt.state, rt.deadline = invalid, now+deletePeriod }

// A table has every node's routes.
//
// ns-3 goes over all of a node's routes whenever it looks at one. A valid route past its deadline then
// becomes invalid, and is deleted 15 s after that look. This table gives the same answers without those
// walks. It lists the times of a node's looks, and ages a route when it is next read, as of the first look
// after its deadline. Only when the list is full does it go over all routes, and start a new list.
type table struct {
	net        *kernel.Net
	routes     *kernel.Table[kernel.Node, route]
	precursors *kernel.Table[int64, kernel.Node] // see addPrecursor
	looks      []looks                           // by node
}

type looks struct {
	latest time.Duration
	count  int
	times  [128]time.Duration
}

func newTable(net *kernel.Net) *table {
	return &table{
		net:        net,
		routes:     kernel.NewTable[kernel.Node, route](net),
		precursors: kernel.NewTable[int64, kernel.Node](net),
		looks:      make([]looks, net.Nodes()),
	}
}

func (t *table) reset() {
	for n := range t.looks {
		t.looks[n].latest, t.looks[n].count = 0, 0
	}
}

// get returns node n's route to a destination, or nil. A pointer to a route is good until the clock moves on.
func (t *table) get(n, dst kernel.Node) *route {
	t.look(n)
	rt := t.routes.Get(n, dst)
	if rt == nil {
		return nil
	}
	if rt.deadline < t.net.Now() {
		t.age(n, rt)
	}
	if rt.state == absent {
		return nil
	}
	return rt
}

// getValid is get for a route that can carry data.
func (t *table) getValid(n, dst kernel.Node) *route {
	if rt := t.get(n, dst); rt != nil && rt.state == valid {
		return rt
	}
	return nil
}

// ensure is get that gives an absent route in place of nil, for the caller to fill in.
func (t *table) ensure(n, dst kernel.Node) *route {
	t.look(n)
	rt, added := t.routes.Ensure(n, dst)
	if added {
		*rt = route{dst: dst, nextHop: nobody, precursors: nobody}
	} else if rt.deadline < t.net.Now() {
		t.age(n, rt)
	}
	return rt
}

// through appends the destinations whose routes, in any state, have a neighbour as their next hop.
func (t *table) through(n, neighbour kernel.Node, list []kernel.Node) []kernel.Node {
	for dst, rt := range t.routes.All(n) {
		if rt.nextHop == neighbour && t.get(n, dst) != nil {
			list = append(list, dst)
		}
	}
	return list
}

// replace makes a route valid with new fields. Quirk: it loses its precursors.
func (t *table) replace(n kernel.Node, rt *route, with route) {
	t.clearPrecursors(n, rt)
	with.dst, with.state, with.precursors = rt.dst, valid, nobody
	*rt = with
}

func (t *table) delete(n kernel.Node, rt *route) {
	t.clearPrecursors(n, rt)
	*rt = route{dst: rt.dst, nextHop: nobody, precursors: nobody}
}

// look notes that node n looks at its table.
func (t *table) look(n kernel.Node) {
	if t.looks[n].latest != t.net.Now() {
		t.addLook(n)
	}
}

func (t *table) addLook(n kernel.Node) {
	now, l := t.net.Now(), &t.looks[n]
	l.latest, l.times[l.count] = now, now
	l.count++
	if l.count < len(l.times) {
		return
	}
	for dst, rt := range t.routes.All(n) {
		if rt.deadline < now {
			t.age(n, rt)
		}
		if rt.state == absent {
			t.routes.Delete(n, dst)
		}
	}
	l.count = 0
}

// age does to a route that is past its deadline what the node's looks since then would have done.
func (t *table) age(n kernel.Node, rt *route) {
	l := &t.looks[n]
	if rt.state == valid {
		noticed := l.latest
		if i, _ := slices.BinarySearch(l.times[:l.count], rt.deadline+1); i < l.count {
			noticed = l.times[i]
		}
		rt.invalidate(noticed)
	}
	if rt.state == invalid && rt.deadline < l.latest {
		t.delete(n, rt)
	}
}
