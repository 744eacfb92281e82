package geometry

import "golang.org/x/sys/cpu"

// BestPath returns the last of [Paths].
func BestPath() Path {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasPOPCNT:
		return Portable
	case !x.HasAVX512F:
		return AVX2
	}
	return AVX512
}

func (path Path) nearby(blocks []*Block, x, y, seconds, limit2 float32, nodes []int32) int {
	switch path {
	case AVX512:
		return nearbyAVX512(blocks, x, y, seconds, limit2, nodes)
	case AVX2:
		return nearbyAVX2(blocks, x, y, seconds, limit2, nodes)
	}
	return nearbyPortable(blocks, x, y, seconds, limit2, nodes)
}

func (path Path) nearbyDeep(blocks []*Block, x, y, z, seconds, limit2 float32, nodes []int32) int {
	if path == Portable {
		return nearbyDeepPortable(blocks, x, y, z, seconds, limit2, nodes)
	}
	return nearbyDeepAVX2(blocks, x, y, z, seconds, limit2, nodes)
}

// Compressions lists, for each mask of 8 lanes, the lanes that are in it. LIST in avx2.h reads it.
var Compressions = func() (table [256][8]uint8) {
	for mask := range table {
		lanes := table[mask][:0]
		for lane := range uint8(8) {
			if mask>>lane&1 != 0 {
				lanes = append(lanes, lane)
			}
		}
	}
	return table
}()

// Each routine does what its portable namesake does, for at least one block.

//go:noescape
func nearbyAVX512(blocks []*Block, x, y, seconds, limit2 float32, nodes []int32) (count int)

//go:noescape
func nearbyAVX2(blocks []*Block, x, y, seconds, limit2 float32, nodes []int32) (count int)

//go:noescape
func nearbyDeepAVX2(blocks []*Block, x, y, z, seconds, limit2 float32, nodes []int32) (count int)
