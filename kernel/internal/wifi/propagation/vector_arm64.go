package propagation

import (
	_ "manetsweep/internal/neon" // the assembly includes its header
	"manetsweep/kernel/internal/air"
)

func spread(path air.Path, p *pass, blocks []*air.Places, g *Group) {
	if path == air.NEON {
		spreadNEON(p, blocks, g)
	} else {
		spreadPortable(p, blocks, g)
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

// spreadNEON is [spreadPortable] with NEON. It needs at least one block.
//
//go:noescape
func spreadNEON(p *pass, blocks []*air.Places, group *Group)
