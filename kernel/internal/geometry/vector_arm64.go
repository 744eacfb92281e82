package geometry

import (
	"golang.org/x/sys/cpu"

	_ "manetsweep/internal/neon" // the assembly includes its header
)

// BestPath returns the last of [Paths].
func BestPath() Path {
	if cpu.ARM64.HasASIMD {
		return NEON
	}
	return Portable
}

func (path Path) nearby(blocks []*Block, x, y, seconds, limit2 float32, nodes []int32) int {
	if path == NEON {
		return nearbyNEON(blocks, x, y, seconds, limit2, nodes)
	}
	return nearbyPortable(blocks, x, y, seconds, limit2, nodes)
}

func (path Path) nearbyDeep(blocks []*Block, x, y, z, seconds, limit2 float32, nodes []int32) int {
	if path == NEON {
		return nearbyDeepNEON(blocks, x, y, z, seconds, limit2, nodes)
	}
	return nearbyDeepPortable(blocks, x, y, z, seconds, limit2, nodes)
}

// Each routine does what its portable namesake does, for at least one block.

//go:noescape
func nearbyNEON(blocks []*Block, x, y, seconds, limit2 float32, nodes []int32) (count int)

//go:noescape
func nearbyDeepNEON(blocks []*Block, x, y, z, seconds, limit2 float32, nodes []int32) (count int)
