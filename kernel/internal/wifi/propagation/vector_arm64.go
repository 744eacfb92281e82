package propagation

import (
	_ "manetsweep/internal/neon" // the assembly includes its header
	"manetsweep/kernel/internal/geometry"
)

func spread(path geometry.Path, p *pass, blocks []*Block, a *Arrivals) {
	if path == geometry.NEON {
		spreadNEON(p, blocks, a)
	} else {
		spreadPortable(p, blocks, a)
	}
}

func atLeast(path geometry.Path, frames []*Arrivals, last *Arrivals, factor, level float32) (without, with uint64) {
	if path == geometry.NEON {
		return atLeastNEON(frames, last, factor, level)
	}
	return atLeastPortable(frames, last, factor, level)
}

func occupy(path geometry.Path, o *Occupancy, a *Arrivals, strong float32, start, end int32) {
	if path == geometry.NEON {
		occupyNEON(o, a, strong, start, end)
	} else {
		occupyPortable(o, a, start, end)
	}
}

// factors are one vector, by whose lanes the assembly multiplies.
//
//nolint:unused // the assembly reads it
var factors = struct {
	spreadNodes, mixOnce, mixTwice uint32
	nanosecondsForMetre            float32
}{spreadNodes, mixOnce, mixTwice, nanosecondsForMetre}

//nolint:unused // the assembly reads it
var laneBits = [4]uint32{1, 2, 4, 8}

// Each routine does what its portable namesake does. A pass needs at least one block.

//go:noescape
func spreadNEON(p *pass, blocks []*Block, arrivals *Arrivals)

//go:noescape
func atLeastNEON(frames []*Arrivals, last *Arrivals, factor, level float32) (without, with uint64)

//go:noescape
func occupyNEON(o *Occupancy, a *Arrivals, strong float32, start, end int32)
