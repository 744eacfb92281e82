package ondemand

import (
	"time"

	"manetsweep/kernel"
)

// Requests is each node's memory of the requests that have reached it, with a note V on each.
//
// A copy can wait in a queue for longer than any note is kept, and [Seen] then takes it for a new
// request, as ns-2 does. This memory never does. An origin's requests have rising numbers, so a node
// keeps the highest that it has forgotten of each origin's, and ignores all up to that.
type Requests[V any] struct {
	net    *kernel.Net
	memory time.Duration
	notes  *kernel.Table[kernel.Flood, request[V]]
	past   *kernel.Table[kernel.Node, kernel.Flood] // by origin
}

type request[V any] struct {
	forgotten time.Duration
	origin    kernel.Node
	note      V
}

// NewRequests builds a memory that keeps its notes as long as [NewSeen]'s does.
func NewRequests[V any](net *kernel.Net, memory time.Duration) *Requests[V] {
	return &Requests[V]{
		net: net, memory: memory,
		notes: kernel.NewTable[kernel.Flood, request[V]](net), past: kernel.NewTable[kernel.Node, kernel.Flood](net),
	}
}

// Visit returns node n's note on an origin's request, and whether the request is new to it; the note
// is then zero. It is nil if the request's time is past.
func (r *Requests[V]) Visit(n, origin kernel.Node, flood kernel.Flood) (note *V, first bool) {
	note = r.Note(n, flood)
	if note != nil {
		return note, false
	}
	r.forget(n)
	if past := r.past.Get(n, origin); past != nil && flood <= *past {
		return nil, false
	}
	added, _ := r.notes.Ensure(n, flood)
	added.forgotten, added.origin = NextMultiple(r.net.Now()+r.memory, r.memory), origin
	return &added.note, true
}

// Note returns node n's note on a request, or nil if it has none.
func (r *Requests[V]) Note(n kernel.Node, flood kernel.Flood) *V {
	if known := r.notes.Get(n, flood); known != nil && known.forgotten > r.net.Now() {
		return &known.note
	}
	return nil
}

func (r *Requests[V]) forget(n kernel.Node) {
	for flood, old := range r.notes.All(n) {
		if old.forgotten > r.net.Now() {
			return
		}
		past, _ := r.past.Ensure(n, old.origin)
		*past = max(*past, flood)
		r.notes.Delete(n, flood)
	}
}
