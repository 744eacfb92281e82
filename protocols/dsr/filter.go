package dsr

import "manetsweep/kernel"

// A filter is a quick, rough set of nodes: one bit for each node's number modulo 64. It may hold nodes
// that were never added, but never lacks one that was.
type filter uint64

// filterOf returns a filter for some nodes.
func filterOf(nodes []kernel.Node) (f filter) {
	for _, n := range nodes {
		f.add(n)
	}
	return f
}

// add puts a node in the set.
func (f *filter) add(n kernel.Node) { *f |= 1 << (n & 63) }

// mayHave is false only for a node that is not in the set.
func (f filter) mayHave(n kernel.Node) bool { return f&(1<<(n&63)) != 0 }
