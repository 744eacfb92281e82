package propagation

import "manetsweep/kernel/internal/geometry"

func spread(path geometry.Path, p *pass, blocks []*Block, a *Arrivals) {
	if path == geometry.Portable {
		spreadPortable(p, blocks, a)
	} else {
		spreadAVX2(p, blocks, a)
	}
}

func atLeast(path geometry.Path, frames []*Arrivals, last *Arrivals, factor, level float32) (without, with uint64) {
	if path == geometry.Portable {
		return atLeastPortable(frames, last, factor, level)
	}
	return atLeastAVX2(frames, last, factor, level)
}

func occupy(path geometry.Path, o *Occupancy, a *Arrivals, strong float32, start, end int32) {
	if path == geometry.Portable {
		occupyPortable(o, a, start, end)
	} else {
		occupyAVX2(o, a, strong, start, end)
	}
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

// Each routine does what its portable namesake does. A pass needs at least one block.

//go:noescape
func spreadAVX2(p *pass, blocks []*Block, arrivals *Arrivals)

//go:noescape
func atLeastAVX2(frames []*Arrivals, last *Arrivals, factor, level float32) (without, with uint64)

//go:noescape
func occupyAVX2(o *Occupancy, a *Arrivals, strong float32, start, end int32)
