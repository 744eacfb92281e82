package aodv

import "manetsweep/kernel"

// precursors has a bit for each route that a neighbour was told of, and must be told of the loss of. Errors are
// broadcast, so which neighbours those are does not matter. The bit outlasts a route that dies silently.
type precursors struct {
	bits *kernel.Table[Key, [keysInARow / 64]uint64]
}

const keysInARow = 512

func newPrecursors(net *kernel.Net) precursors {
	return precursors{kernel.NewTable[Key, [keysInARow / 64]uint64](net)}
}

func (p precursors) add(n kernel.Node, key Key) {
	row, _ := p.bits.Ensure(n, key/keysInARow)
	row[key%keysInARow/64] |= 1 << (key % 64)
}

// take reports whether a route has precursors, and forgets them.
func (p precursors) take(n kernel.Node, key Key) bool {
	row := p.bits.Get(n, key/keysInARow)
	if row == nil {
		return false
	}
	word, bit := &row[key%keysInARow/64], uint64(1)<<(key%64)
	had := *word&bit != 0
	*word &^= bit
	return had
}
