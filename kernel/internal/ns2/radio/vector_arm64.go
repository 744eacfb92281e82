package radio

import (
	_ "manetsweep/internal/neon" // the assembly includes its header
	"manetsweep/kernel/internal/geometry"
)

func (path loops) spread(p *pass, blocks []*Block) (expiry, bool) {
	if path == loops(geometry.NEON) {
		return spreadNEON(p, blocks)
	}
	return spreadPortable(p, blocks)
}

func (path loops) holders(blocks []*Block, frame Frame, flood uint32, nodes []int32) int {
	if path == loops(geometry.NEON) {
		return holdersNEON(blocks, frame, flood, nodes)
	}
	return holdersPortable(blocks, frame, flood, nodes)
}

func (path loops) dueAt(blocks []*Block, now expiry, nodes []int32) (int, expiry) {
	if path == loops(geometry.NEON) {
		return dueAtNEON(blocks, now, nodes)
	}
	return dueAtPortable(blocks, now, nodes)
}

func (path loops) dueSet(blocks []*Block, now expiry) uint64 {
	if path == loops(geometry.NEON) {
		return dueSetNEON(blocks, now)
	}
	return dueSetPortable(blocks, now)
}

// For every tick t from 0 on, t/slot is t * perSlot >> 31 >> slotShift.
//
//nolint:unused // through go_asm.h
const (
	slotShift = 14
	perSlot   = int32(1<<(31+slotShift)/int64(slot) + 1)
)

// factors are one vector, by whose lanes the assembly multiplies.
//
//nolint:unused // the assembly reads it
var factors = struct {
	ratio   float32
	perSlot int32
	slot    tick
	bend    float32 // is filled in from the pass
}{ratio: captureRatio, perSlot: perSlot, slot: slot}

// Each routine does what its portable namesake does, for at least one block.

//go:noescape
func spreadNEON(p *pass, blocks []*Block) (earliest expiry, sooner bool)

//go:noescape
func holdersNEON(blocks []*Block, frame Frame, flood uint32, nodes []int32) (count int)

//go:noescape
func dueAtNEON(blocks []*Block, now expiry, nodes []int32) (count int, next expiry)

//go:noescape
func dueSetNEON(blocks []*Block, now expiry) (set uint64)
