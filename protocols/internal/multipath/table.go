package multipath

import "manetsweep/kernel"

// denseLimit is the largest network that gets an index of all pairs of nodes, of 2 MB.
const denseLimit = 512

// routesInBlock makes a block large enough to start on a page, and so on a cache line.
const routesInBlock = 128

// A table holds every node's routes. Each hello and each copy of a request is looked up in it by all
// who hear them, which is most of AOMDV's work, so a small network does without hashing.
type table struct {
	nodes  int
	dense  []*Route // by destination, then by node; nil in a large network
	sparse *kernel.Table[kernel.Node, *Route]
	blocks []*[routesInBlock]Route
	used   int
}

func newTable(net *kernel.Net) table {
	t := table{nodes: net.Nodes()}
	if t.nodes <= denseLimit {
		t.dense = make([]*Route, t.nodes*t.nodes)
	} else {
		t.sparse = kernel.NewTable[kernel.Node, *Route](net)
	}
	return t
}

func (t *table) reset() {
	clear(t.dense)
	t.used = 0
}

// get returns node n's route to dst, or nil.
func (t *table) get(n, dst kernel.Node) *Route {
	if t.dense != nil {
		return t.dense[int(dst)*t.nodes+int(n)]
	}
	return t.getSparse(n, dst)
}

// getSparse stays out of line, so that get is small enough to be inlined.
//
//go:noinline
func (t *table) getSparse(n, dst kernel.Node) *Route {
	if rt := t.sparse.Get(n, dst); rt != nil {
		return *rt
	}
	return nil
}

func (t *table) add(n, dst kernel.Node) *Route {
	if t.used == len(t.blocks)*routesInBlock {
		t.blocks = append(t.blocks, new([routesInBlock]Route))
	}
	rt := &t.blocks[t.used/routesInBlock][t.used%routesInBlock]
	t.used++
	*rt = Route{dst: dst}
	if t.dense != nil {
		t.dense[int(dst)*t.nodes+int(n)] = rt
	} else {
		slot, _ := t.sparse.Ensure(n, dst)
		*slot = rt
	}
	return rt
}
