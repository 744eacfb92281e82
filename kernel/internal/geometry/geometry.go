// Package geometry knows where the nodes are, and which of them are in range of each other.
//
// Every frame asks which nodes are near its sender, so that question must be cheap. Three ideas make it so.
//
//   - Nodes are stored in blocks of 16, with one array for each coordinate. A CPU's vector instructions can
//     then measure the distances to a whole block at once. A node's place in its block is called its lane.
//   - Nodes that are close together share a block, and each node has a list of the blocks near it. So a
//     frame visits about ten blocks, however large the network is.
//   - Time is cut into epochs of about a second. Within one, a position is a start plus a velocity times
//     the seconds gone by, in single precision. The blocks and lists are renewed between epochs.
//
// A link layer makes its own pass over the blocks that [Field.Near] gives it.
package geometry

import (
	"math"
	"time"

	"manetsweep/kernel/scenario"
)

// Epoch is how often the owner must call [Field.NextEpoch].
const Epoch time.Duration = 1 << 30

// RoundingMargin keeps a node that is placed exactly at a range within it, however its coordinates were rounded.
const RoundingMargin = 0.001

// Range2 returns the greatest squared distance that counts as within a range.
func Range2(metres float64) float32 {
	metres += RoundingMargin
	return float32(metres * metres)
}

// Config describes a field.
type Config struct {
	Nodes int
	// Range is the longest of any node; see [Field.SetRanges].
	Range float64
	// Deep says that heights count. Otherwise every leg's Z and VZ must be 0.
	Deep bool
	// Transient says that nodes start off, and come on with [Field.Enter].
	Transient bool
}

// A Field holds the nodes of one replication.
type Field struct {
	path    Path
	deep    bool
	base    time.Duration // the start of the epoch
	lanes   []*Lane       // by node
	range2  float32       // the longest range, squared
	ranges2 []float32     // by node, if their ranges differ

	layout layout
	motion motion
	roster roster
	radios Radios

	found    []int32 // the result of [Field.Neighbours]
	search   search
	shortest shortest
}

// Radios are the part of a link layer that keeps its state in [Block.Radio], beside the positions, so that
// one pass can read both. The field moves that state with its node, and tells the radios what they need.
type Radios interface {
	// Clear is called when a lane is given to a node, or emptied.
	Clear(*Lane)
	// Silent reports whether a node that is off can give up its lane.
	Silent(*Lane) bool
	// EndEpoch comes before lanes are moved, and BeginEpoch after that. A reset calls only BeginEpoch.
	EndEpoch()
	BeginEpoch()
}

type noRadios struct{}

func (noRadios) Clear(*Lane)       {}
func (noRadios) Silent(*Lane) bool { return true }
func (noRadios) EndEpoch()         {}
func (noRadios) BeginEpoch()       {}

// New returns a field that needs a [Field.Reset].
func New(config Config) *Field {
	n := config.Nodes
	f := &Field{
		path: BestPath(), deep: config.Deep, lanes: make([]*Lane, n), range2: Range2(config.Range),
		layout: newLayout(n), motion: motion{leg: make([]int32, n)}, roster: newRoster(config.Transient), radios: noRadios{},
		found: NewNodeList(n), search: newSearch(n),
	}
	f.SetReach(config.Range)
	return f
}

// Attach gives [Block.Radio] to some radios, before the first reset. It returns each node's lane, in a
// list that the field keeps up to date.
func (f *Field) Attach(radios Radios) []*Lane {
	f.radios = radios
	return f.lanes
}

// Deep reports whether heights count.
func (f *Field) Deep() bool { return f.deep }

// SetReach says how far [Field.Near] must look, in place of the range. It may be called only before a
// reset, or straight after one.
func (f *Field) SetReach(metres float64) { f.layout.reach2 = int64(math.Ceil(metres * metres)) }

// Reset starts a replication at time 0. A transient field must be given every entry to come, in order of time.
func (f *Field) Reset(tracks [][]scenario.Leg, entries ...Entry) {
	f.base = 0
	f.motion.reset(tracks)
	f.resetRoster(entries)
	f.arrange()
	f.radios.BeginEpoch()
}

// NextEpoch moves the field's clock on by one [Epoch].
func (f *Field) NextEpoch() {
	f.radios.EndEpoch()
	f.base += Epoch
	f.renewRoster()
	f.arrange()
	f.radios.BeginEpoch()
}

// Seconds converts the nanoseconds since the start of the epoch to what a [Place] needs.
func Seconds(nanoseconds int32) float32 { return float32(float32(nanoseconds) * 1e-9) }

func (f *Field) seconds(now time.Duration) float32 { return Seconds(int32(now - f.base)) }

// Around returns where a node that is on is now, the seconds that go with that, and [Field.Near] of it.
func (f *Field) Around(node int32, now time.Duration) (x, y, z, seconds float32, blocks []*Block) {
	lane, seconds := f.lanes[node], f.seconds(now)
	x, y = lane.Position(seconds)
	return x, y, lane.Height(seconds), seconds, f.Near(lane)
}
