package dsdv

import (
	"math/bits"
	"slices"
	"time"

	"manetsweep/internal/memory"
	"manetsweep/kernel"
)

// A route is what a node knows of one destination. Data uses it at once, even while it is on hold.
type route struct {
	dst, next  kernel.Node
	number     int32 // even from the destination itself, odd from a node that found a break
	metric     uint8
	advertised uint8 // the metric that this node last gave out
	news       news
	repeats    uint8 // full updates that have listed it as broken
}

// news are the reasons to list a route in a partial update.
type news uint8

const (
	newNumber news = 1 << iota
	newMetric
)

func (rt *route) advert() advert { return newAdvert(rt.dst, rt.number, rt.metric) }

func (rt *route) broken() bool { return rt.metric == infinite }

// history is the part of a route that only a change to it needs.
type history struct {
	// FirstHeard and bestHeard are when the first and the best route with the latest sequence number came.
	// The settling time is a running mean of the time between the two.
	settling, firstHeard, bestHeard time.Duration
}

// A table has a row for each destination that one node has heard of, the first for the node itself.
// Each column is a slice of its own, since most loops over the table read only one.
type table struct {
	routes    []route
	holds     []time.Duration // the route is not advertised before this
	triggers  []time.Duration // when the route causes a partial update
	silences  []time.Duration // when the destination, if it is a neighbour, will be given up
	histories []history

	pending []int32 // the rows that have a trigger, in the order in which they got it

	// index is a hash table from a destination to its row, plus 1. In a small network, and in a table
	// that knows much of a large one, every node has a cell of its own.
	index []uint16
	// known is a cache of the routes as adverts, by the low bits of their destination. Most adverts that
	// a node hears tell it nothing new, and one read of known shows that.
	known []advert
	nodes int
}

// absent is the row of an unknown destination.
const absent = -1

// cell returns the place in the index that has dst, or would have.
func (t *table) cell(dst kernel.Node) *uint16 {
	if len(t.index) >= t.nodes {
		return &t.index[dst]
	}
	const stride = 40503 // odd, so that it visits every cell; large, so that it jumps over a run of taken ones
	for at := int(dst); ; at += stride {
		if cell := &t.index[at&(len(t.index)-1)]; *cell == 0 || t.routes[*cell-1].dst == dst {
			return cell
		}
	}
}

func (t *table) find(dst kernel.Node) (row int) { return int(*t.cell(dst)) - 1 }

// add makes a row for an unknown destination. It is not advertised, and any advert outdoes it.
func (t *table) add(dst kernel.Node, metric uint8, past history) (row int) {
	row = len(t.routes)
	if row == cap(t.routes) {
		t.grow(min(max(2*row, 32), t.nodes))
	}
	t.routes, t.histories = append(t.routes, route{dst: dst, next: dst, metric: metric}), append(t.histories, past)
	t.holds, t.triggers, t.silences = append(t.holds, never), append(t.triggers, never), append(t.silences, never)
	*t.cell(dst) = uint16(row + 1)
	return row
}

// set replaces a route. Nothing else may, or known would be wrong.
func (t *table) set(row int, next kernel.Node, a advert) {
	rt := &t.routes[row]
	rt.next, rt.number, rt.metric = next, a.number(), a.metric()
	rt.repeats = 0
	t.known[int(a.dst())&(len(t.known)-1)] = a
}

// dropKnown returns the adverts that may tell something new. It reuses the memory of rest.
// Inlined, its loop would run out of registers.
//
//go:noinline
func (t *table) dropKnown(adverts []int64, rest []advert) []advert {
	rest, known, count := slices.Grow(rest[:0], len(adverts))[:len(adverts)], t.known, 0
	_ = known[len(known)-1]          // spares the loop a check
	for _, packed := range adverts { // without branches, so that the reads overlap
		a := advert(packed)
		rest[count] = a
		if a.addsTo(known[int(a.dst())&(len(known)-1)]) {
			count++
		}
	}
	return rest[:count]
}

// preload brings the rows that some adverts may change into the CPU's cache. In this short loop the CPU
// fetches them all at the same time. The sum has no meaning.
func (t *table) preload(adverts []advert) (sum time.Duration) {
	for _, a := range adverts {
		row := max(t.find(a.dst()), 0)
		sum += time.Duration(t.routes[row].number) + t.histories[row].firstHeard + t.holds[row]
	}
	return sum
}

// grow makes room for a number of rows in all.
func (t *table) grow(rows int) {
	t.routes, t.histories = withRoom(t.routes, rows), withRoom(t.histories, rows)
	t.holds, t.triggers, t.silences = withRoom(t.holds, rows), withRoom(t.triggers, rows), withRoom(t.silences, rows)
	t.index = memory.Make[uint16](1 << bits.Len(uint(min(8*rows, t.nodes)-1)))
	t.pending = withRoom(t.pending, rows)
	t.known = memory.Make[advert](len(t.index))
	for row, rt := range t.routes {
		*t.cell(rt.dst) = uint16(row + 1)
	}
}

// withRoom asks for its memory, since one broadcast can make the tables of all nodes grow.
func withRoom[T any](column []T, rows int) []T { return append(memory.Make[T](rows)[:0], column...) }

func (t *table) empty() {
	t.routes, t.histories, t.holds, t.triggers, t.silences = t.routes[:0], t.histories[:0], t.holds[:0], t.triggers[:0], t.silences[:0]
	t.pending = t.pending[:0]
	clear(t.index)
	clear(t.known)
}

// changes returns the rows that a partial update would list. It reuses the memory of rows.
func (t *table) changes(now time.Duration, rows []int) []int {
	rows, routes, count := slices.Grow(rows[:0], len(t.holds))[:len(t.holds)], t.routes, 0
	for row, hold := range t.holds { // written to compile without branches, which the CPU could not predict
		if routes[row].news == 0 {
			hold = never
		}
		rows[count] = row
		if hold <= now {
			count++
		}
	}
	return rows[:count]
}
