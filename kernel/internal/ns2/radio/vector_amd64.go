package radio

import (
	"math"

	"manetsweep/kernel/internal/geometry"
)

func (path loops) spread(p *pass, blocks []*Block) (expiry, bool) {
	switch geometry.Path(path) {
	case geometry.AVX512:
		return spreadAVX512(p, blocks)
	case geometry.AVX2:
		return spreadAVX2(p, blocks)
	}
	return spreadPortable(p, blocks)
}

func (path loops) holders(blocks []*Block, frame Frame, flood uint32, nodes []int32) int {
	switch geometry.Path(path) {
	case geometry.AVX512:
		return holdersAVX512(blocks, frame, flood, nodes)
	case geometry.AVX2:
		return holdersAVX2(blocks, frame, flood, nodes)
	}
	return holdersPortable(blocks, frame, flood, nodes)
}

func (path loops) dueAt(blocks []*Block, now expiry, nodes []int32) (int, expiry) {
	switch geometry.Path(path) {
	case geometry.AVX512:
		return dueAtAVX512(blocks, now, nodes)
	case geometry.AVX2:
		return dueAtAVX2(blocks, now, nodes)
	}
	return dueAtPortable(blocks, now, nodes)
}

func (path loops) dueSet(blocks []*Block, now expiry) uint64 {
	if path == loops(geometry.Portable) {
		return dueSetPortable(blocks, now)
	}
	return dueSetAVX2(blocks, now)
}

// vectorConstants are in memory for the assembly, each as a whole AVX2 vector.
//
//nolint:unused // the assembly reads it
type vectorConstants struct {
	ratio, one [8]float32
	// t/slot is ((t>>5) + half) * perSlot, cut to a whole number. That is exact for as long as any
	// backoff lasts, and too large to matter beyond.
	half, perSlot [8]float32
	// With AVX-512's rounding towards zero, it is t * perTick, which is 1/slot rounded up.
	perTick    [8]float32
	slot, difs [8]tick
	tickBits   [8]expiry
}

//nolint:unused // the assembly reads it
var constants = vectorConstants{
	ratio: all[float32](captureRatio), one: all[float32](1),
	half: all[float32](0.5), perSlot: all(32 / float32(slot)),
	perTick: all(math.Nextafter32(1/float32(slot), 1)),
	slot:    all(slot), difs: all(difs), tickBits: all(never &^ noPacket),
}

//nolint:unused // the assembly reads what it makes
func all[T any](v T) [8]T { return [8]T{v, v, v, v, v, v, v, v} }

// Each routine does what its portable namesake does, for at least one block. Those that list nodes
// may write a vector beyond the last.

//go:noescape
func spreadAVX512(p *pass, blocks []*Block) (earliest expiry, sooner bool)

//go:noescape
func holdersAVX512(blocks []*Block, frame Frame, flood uint32, nodes []int32) (count int)

//go:noescape
func dueAtAVX512(blocks []*Block, now expiry, nodes []int32) (count int, next expiry)

//go:noescape
func spreadAVX2(p *pass, blocks []*Block) (earliest expiry, sooner bool)

//go:noescape
func holdersAVX2(blocks []*Block, frame Frame, flood uint32, nodes []int32) (count int)

//go:noescape
func dueAtAVX2(blocks []*Block, now expiry, nodes []int32) (count int, next expiry)

//go:noescape
func dueSetAVX2(blocks []*Block, now expiry) (set uint64)
