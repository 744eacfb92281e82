package aodv

import "manetsweep/kernel"

// A route's precursors are the neighbours that were given the route, and must be told if it is lost. Errors
// are broadcast, so one bit for each route is enough: whether it has any. The bit stays if the route expires.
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
