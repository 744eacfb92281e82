package air

import (
	"math"
	"time"
	"unsafe"
)

// Lanes is how many radios a block has.
const Lanes = lanes

// Places is a block, for a link layer that has a pass of its own. A radio is at X + VX·seconds, and so on.
// X is NaN if it is off, or the lane is empty.
type Places struct {
	Z, VZ, X, Y, VX, VY [lanes]float32
	Node                [lanes]int32
}

// SetReach says how far [Channel.Around] must look, in place of the sense range. It may be called only
// straight after a reset.
func (c *Channel) SetReach(metres float64) { c.layout.reach2 = int64(math.Ceil(metres * metres)) }

// Around returns where a node that is on is now, the seconds that go with that, and blocks that hold
// every radio within reach of it.
func (c *Channel) Around(node int32, now time.Duration) (x, y, z, seconds float32, blocks []*Places) {
	r, seconds := c.radios[node], c.tick(now).seconds()
	x, y = r.position(seconds)
	near := c.layout.near(r)
	return x, y, r.height(seconds), seconds, unsafe.Slice((**Places)(unsafe.Pointer(unsafe.SliceData(near))), len(near))
}

// Number returns a block's number, from 0. Radios keep their lanes throughout an epoch.
func (c *Channel) Number(b *Places) int32 {
	first := unsafe.Pointer(unsafe.SliceData(c.layout.blocks))
	return int32((uintptr(unsafe.Pointer(b)) - uintptr(first)) / unsafe.Sizeof(block{}))
}

// OriginZ returns the altitude from which [Places] counts.
func (c *Channel) OriginZ() float64 { return c.motion.originZ }

// Ceiling returns an altitude that no node exceeds until some time.
func (c *Channel) Ceiling(end time.Duration) (ceiling float64) {
	if !c.pass.deep {
		return 0
	}
	for _, track := range c.motion.tracks {
		for i := 0; i < len(track) && track[i].Start < end; i++ {
			until := end
			if i+1 < len(track) {
				until = min(until, track[i+1].Start)
			}
			_, _, z := Along(&track[i], until)
			ceiling = max(ceiling, track[i].Z, z)
		}
	}
	return ceiling
}
