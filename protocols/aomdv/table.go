package aomdv

import (
	"manetsweep/internal/purge"
	"manetsweep/kernel"
)

// denseLimit is the largest network that gets an index of all pairs of nodes, of 2 MB.
const denseLimit = 512

// A store hands out values that never move, until it is emptied.
type store[T any] struct {
	blocks []*[blockSize]T
	used   int
}

const blockSize = 512

// take returns a value that holds whatever its last user left.
func (s *store[T]) take() *T {
	if s.used == len(s.blocks)*blockSize {
		s.blocks = append(s.blocks, new([blockSize]T))
	}
	s.used++
	return &s.blocks[(s.used-1)/blockSize][(s.used-1)%blockSize]
}

// A table holds every node's routes. Each hello and each copy of a request is looked up in it by all
// who hear them, which is most of AOMDV's work, so a small network does without hashing.
type table struct {
	nodes  int
	dense  []*route // by destination, then by node; nil in a large network
	sparse *kernel.Table[kernel.Node, route]
	routes store[route]             // those of dense
	purge  purge.Purge[kernel.Node] // of sparse
	paths  *kernel.Table[kernel.Node, [mostPaths]Path]
}

func newTable(net *kernel.Net) table {
	t := table{nodes: net.Nodes(), purge: purge.New[kernel.Node](net.Nodes()), paths: kernel.NewTable[kernel.Node, [mostPaths]Path](net)}
	if t.nodes <= denseLimit {
		t.dense = make([]*route, t.nodes*t.nodes)
	} else {
		t.sparse = kernel.NewTable[kernel.Node, route](net)
	}
	return t
}

func (t *table) reset() {
	clear(t.dense)
	t.routes.used = 0
	t.purge.Reset()
}

// get returns node n's route to dst, or nil.
func (t *table) get(n, dst kernel.Node) *route {
	if t.dense != nil {
		return t.dense[int(dst)*t.nodes+int(n)]
	}
	return t.getSparse(n, dst)
}

// getSparse stays out of line, so that get is small enough to be inlined.
//
//go:noinline
func (t *table) getSparse(n, dst kernel.Node) *route { return t.sparse.Get(n, dst) }

func (t *table) add(n, dst kernel.Node) (rt *route) {
	if t.dense != nil {
		rt = t.routes.take()
		t.dense[int(dst)*t.nodes+int(n)] = rt
	} else {
		rt, _ = t.sparse.Ensure(n, dst)
		t.purge.Made()
	}
	*rt = route{dst: dst}
	return rt
}

// widen makes room for a route's second path.
func (t *table) widen(n kernel.Node, rt *route) {
	if rt.several == nil {
		rt.several, _ = t.paths.Ensure(n, rt.dst)
	}
	rt.several[0] = rt.only[0]
}
