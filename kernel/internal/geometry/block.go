package geometry

import (
	"math"
	"unsafe"
)

// Lanes is how many nodes a block has.
const Lanes = 16

// A Block holds 16 nodes, with a row for each of their values. Empty lanes come last, and their Node is -1.
//
// A node is at X + VX·seconds, and so on. X is NaN if the node is off or the lane is empty, since no
// distance from NaN is within any range. A flat field leaves Z and VZ at 0.
type Block struct {
	Z, VZ, X, Y, VX, VY [Lanes]float32
	Node                [Lanes]int32
	Radio               [radioRows][Lanes]int32 // see [Radios]
	nearStart, nearEnd  [Lanes]int32            // see [Lane]
	// An odd number of rows keeps equal rows of nearby blocks from lying a page apart, which CPUs mistake
	// for one address.
	_ [Lanes]int32
}

const radioRows = 11

// A Gap skips the other 15 lanes of a row. A struct with a gap after each field, laid over a block, has
// one node's values as its fields. Such a struct must not be assigned, as that would overwrite the gaps.
type Gap [Lanes - 1]int32

// A Place is one node's part of a block's first rows.
type Place struct {
	z    float32
	_    Gap
	vz   float32
	_    Gap
	x    float32
	_    Gap
	y    float32
	_    Gap
	vx   float32
	_    Gap
	vy   float32
	_    Gap
	Node int32
	_    Gap
}

// A Lane is one node's part of a whole block.
type Lane struct {
	Place
	_ [radioRows][Lanes]int32
	// Where the layout lists the blocks near the node in this epoch. The end is 0 until they are needed.
	nearStart int32
	_         Gap
	nearEnd   int32
}

// Lane returns one of the block's lanes.
func (b *Block) Lane(i int) *Lane { return (*Lane)(unsafe.Pointer(&b.Z[i])) }

// copyFrom copies another lane's values, and leaves the gaps alone.
func (l *Lane) copyFrom(other *Lane) {
	type words [unsafe.Sizeof(Lane{}) / 4]int32
	to, from := (*words)(unsafe.Pointer(l)), (*words)(unsafe.Pointer(other))
	for i := 0; i < len(to); i += Lanes {
		to[i] = from[i]
	}
}

var nowhere = float32(math.NaN())

func (p *Place) off() bool { return math.IsNaN(float64(p.x)) }

// Position returns where the node is, as seen from above, some seconds into the epoch.
func (p *Place) Position(seconds float32) (x, y float32) {
	return p.x + float32(p.vx*seconds), p.y + float32(p.vy*seconds)
}

// Height is the third coordinate of [Place.Position].
func (p *Place) Height(seconds float32) float32 { return p.z + float32(p.vz*seconds) }

// Distance2 returns the squared distance from a point, as seen from above.
func (p *Place) Distance2(x, y, seconds float32) float32 {
	ownX, ownY := p.Position(seconds)
	dx, dy := ownX-x, ownY-y
	return float32(dx*dx) + float32(dy*dy)
}

// Rise2 returns what a difference in height adds to a squared distance.
func (p *Place) Rise2(z, seconds float32) float32 {
	dz := p.Height(seconds) - z
	return float32(dz * dz)
}
