package aodv

import (
	"cmp"
	"slices"

	"manetsweep/kernel"
)

// This file saves memory in large networks, and changes no result. It is no part of the protocol.

// forgetDeadRoutes deletes the routes that can have no more effect; [manetsweep/internal/purge] says
// which those are. The caller must hold no pointer to an entry.
func (r *plainSearch) forgetDeadRoutes() {
	r.purge.Begin()
	for n, sequence := range r.sequence {
		r.purge.Expect(kernel.Node(n), sequence+2) // in the node's next request
	}
	for request := range r.request.Packets() {
		r.purge.Expect(request.Src, r.fields.Of(request).srcSequence)
	}
	for flow := range r.net.Flows() {
		r.purge.Expect(flow.Dst, 0) // a search for it reads the numbers of dead routes
	}
	for n := range kernel.Node(len(r.sequence)) {
		r.order.load(n)
		for key, rt := range r.routes.All(n) {
			r.order.add(key)
			r.age(rt)
			if r.purge.Takes(kernel.Node(key), rt.sequence, rt.state == down && rt.search.Deadline == 0) {
				r.routes.Delete(n, key)
			}
		}
	}
}

// sortAsLearnt puts some of node n's destinations in the order in which the node first had a route to each.
func (r *Router) sortAsLearnt(n kernel.Node, keys []Key) {
	neverPurged, fitOneError := r.order.pages.Len(n) == 0, len(keys) <= maxErrorEntries
	if neverPurged || fitOneError {
		return
	}
	r.order.load(n)
	for key := range r.routes.All(n) {
		r.order.add(key)
	}
	slices.SortFunc(keys, func(a, b Key) int { return cmp.Compare(r.order.places[a], r.order.places[b]) })
}

// learningOrder lists the destinations that each node has ever had a route to, oldest first.
//
// When a node loses more routes than one error can list, the order of its table decides which go into
// which error. A route that is deleted and learnt again moves to the end of the table, so a purge would
// change the errors. This list keeps the first order, in two bytes for each destination.
type learningOrder struct {
	pages *kernel.Table[int, page] // each node's list, in numbered pieces

	// These describe the node that was loaded last.
	node   kernel.Node
	count  uint16
	places []uint16 // by destination: its place in the list, from 1, or 0 if it is not listed
}

// A page holds each destination's number plus 1. Its unused cells are 0.
type page [112]uint16

// load reads node n's list into places.
func (o *learningOrder) load(n kernel.Node) {
	o.node, o.count = n, 0
	clear(o.places)
	for _, p := range o.pages.All(n) {
		for _, listed := range p {
			if listed > 0 {
				o.count++
				o.places[listed-1] = o.count
			}
		}
	}
}

// add puts a destination at the end of the loaded node's list, unless it is listed already.
func (o *learningOrder) add(key Key) {
	if o.places[key] == 0 {
		p, _ := o.pages.Ensure(o.node, int(o.count)/len(page{}))
		p[int(o.count)%len(p)] = uint16(key) + 1
		o.count++
		o.places[key] = o.count
	}
}
