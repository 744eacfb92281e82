package propagation

import "manetsweep/kernel/internal/geometry"

func spread(path geometry.Path, p *pass, blocks []*Block, g *Group) {
	if path == geometry.Portable {
		spreadPortable(p, blocks, g)
	} else {
		spreadAVX2(p, blocks, g)
	}
}

func loud(path geometry.Path, rows []Row, level float32) uint64 {
	if path == geometry.Portable {
		return loudPortable(rows, level)
	}
	return loudAVX2(rows, level)
}

// vectorConstants are in memory for the assembly, each as a whole AVX2 vector.
//
//nolint:unused // the assembly reads it
type vectorConstants struct {
	one, mostPower, nanosecondsForMetre [8]float32
	spreadNodes, mixOnce, mixTwice      [8]uint32
}

//nolint:unused // the assembly reads it
var constants = vectorConstants{
	all[float32](1), all[float32](MostPower), all(nanosecondsForMetre),
	all[uint32](spreadNodes), all[uint32](mixOnce), all[uint32](mixTwice),
}

//nolint:unused // the assembly reads what it makes
func all[T any](v T) [8]T { return [8]T{v, v, v, v, v, v, v, v} }

// Each routine does what its portable namesake does, for at least one block or row.

//go:noescape
func spreadAVX2(p *pass, blocks []*Block, group *Group)

//go:noescape
func loudAVX2(rows []Row, level float32) uint64
