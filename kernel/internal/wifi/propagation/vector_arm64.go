package propagation

import (
	_ "manetsweep/internal/neon" // the assembly includes its header
	"manetsweep/kernel/internal/geometry"
)

func spread(path geometry.Path, p *pass, blocks []*Block, g *Group) {
	if path == geometry.NEON {
		spreadNEON(p, blocks, g)
	} else {
		spreadPortable(p, blocks, g)
	}
}

func loud(path geometry.Path, rows []Row, level float32) uint64 {
	if path == geometry.NEON {
		return loudNEON(rows, level)
	}
	return loudPortable(rows, level)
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

// Each routine does what its portable namesake does, for at least one block or row.

//go:noescape
func spreadNEON(p *pass, blocks []*Block, group *Group)

//go:noescape
func loudNEON(rows []Row, level float32) uint64
