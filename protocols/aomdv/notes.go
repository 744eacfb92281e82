package aomdv

import (
	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// Notes give each node a V for each request, by the Flood that the request and its replies carry. A
// note is forgotten one to two times RequestMemory after it is made.
type Notes[V any] struct{ seen *toolkit.Floods[noted[V]] }

type noted[V any] struct {
	inquiry inquiry
	note    V
}

// anyOrigin stands for a request's origin, which a forgetful memory does not read.
const anyOrigin = kernel.Broadcast

// An inquiry is what the copies of one request have told its target.
type inquiry struct {
	origin kernel.Node
	wanted uint32
	begun  bool
}

// Inquiries are stored with a variant's [Notes], so that a target forgets both at the same time.
// Otherwise it could answer with half of what it had collected.
type inquiries interface {
	inquiry(n kernel.Node, flood kernel.Flood) *inquiry
}

// NewNotes declares a variant's notes. Call it in the build function, after [New].
func NewNotes[V any](r *Router) Notes[V] {
	notes := Notes[V]{toolkit.NewForgetfulFloods[noted[V]](r.net, r.params.RequestMemory)}
	r.inquiries = notes
	return notes
}

// Ensure returns node n's note on a request, which starts as a zero V.
func (s Notes[V]) Ensure(n kernel.Node, flood kernel.Flood) *V {
	entry, _ := s.seen.Visit(n, anyOrigin, flood)
	return &entry.note
}

// Get returns node n's note on a request, or nil if it remembers none.
func (s Notes[V]) Get(n kernel.Node, flood kernel.Flood) *V {
	if entry := s.seen.Note(n, flood); entry != nil {
		return &entry.note
	}
	return nil
}

func (s Notes[V]) inquiry(n kernel.Node, flood kernel.Flood) *inquiry {
	entry, _ := s.seen.Visit(n, anyOrigin, flood)
	return &entry.inquiry
}
