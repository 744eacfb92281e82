package geometry

import (
	"math"
	"slices"
	"unsafe"

	"manetsweep/internal/memory"
)

// Up to this many blocks, visiting them all costs less than choosing among them.
const fewBlocks = 4

// A region is this many blocks in a row. A box round each saves looking at the boxes of far blocks.
const blocksInRegion = 8

// The layout puts nodes that are close together in one block, and lists the blocks near each node.
//
// For that it draws a box round all the places where a node will be in this epoch, and a box round each
// block's nodes. A block is left out of a node's list only if the two boxes are out of reach of each other.
// So the lists are right however the nodes are sorted; a good order only makes them short.
type layout struct {
	blocks, spare []Block
	all           []*Block // those in use
	reach2        int64    // the reach, squared

	nodeBox, blockBox, regionBox []box
	order                        []int32 // the nodes that have a lane, lane by lane
	keys                         []int64 // for sorting
	home                         []int32 // by node: the index of its block
	drift                        float64 // how far a node has moved since the last sort, on average

	// These lists are made when first needed in an epoch.
	blockNear [][]int32 // by block: the blocks near it
	blockList []int32   // the memory of those lists
	nodeArena []*Block  // the lists of all nodes, one after another
}

// A box is in whole metres, as integers are compared without a branch. It has no top or bottom in
// the third dimension, as heights only add to distances.
type box struct{ left, bottom, right, top int32 }

var emptyBox = box{math.MaxInt32, math.MaxInt32, math.MinInt32, math.MinInt32}

func (b *box) include(other box) {
	b.left, b.bottom = min(b.left, other.left), min(b.bottom, other.bottom)
	b.right, b.top = max(b.right, other.right), max(b.top, other.top)
}

func (b *box) distance2(other *box) int64 {
	dx := int64(max(b.left-other.right, other.left-b.right, 0))
	dy := int64(max(b.bottom-other.top, other.bottom-b.top, 0))
	return dx*dx + dy*dy
}

func newLayout(nodes int) layout {
	count := (nodes + Lanes - 1) / Lanes
	l := layout{blocks: make([]Block, count), order: make([]int32, nodes)}
	for i := range l.blocks {
		l.all = append(l.all, &l.blocks[i])
	}
	if count > fewBlocks {
		l.spare, l.blockBox, l.blockNear = make([]Block, count), make([]box, count), make([][]int32, count)
		l.nodeBox, l.home = make([]box, nodes), make([]int32, nodes)
		l.keys, l.regionBox = make([]int64, nodes), make([]box, (count+blocksInRegion-1)/blocksInRegion)
	}
	return l
}

func (l *layout) sorted() bool { return len(l.blocks) > fewBlocks }

// resize keeps just the blocks that the nodes in order need, and at least one.
func (l *layout) resize() {
	count := max((len(l.order)+Lanes-1)/Lanes, 1)
	l.all, l.drift = l.all[:count], math.Inf(1)
	if l.sorted() {
		l.blockBox, l.blockNear, l.regionBox = l.blockBox[:count], l.blockNear[:count], l.regionBox[:(count-1)/blocksInRegion+1]
	}
}

func (l *layout) lane(i int) *Lane { return l.blocks[i/Lanes].Lane(i % Lanes) }

// arrange prepares positions and boxes for an epoch.
func (f *Field) arrange() {
	l := &f.layout
	for _, node := range l.order {
		f.anchor(f.lanes[node])
		f.lanes[node].nearEnd = 0
	}
	if !l.sorted() {
		return
	}
	var moved int64
	for _, node := range l.order {
		b := f.roaming(node)
		l.nodeBox[node] = b
		moved += int64(max(b.right-b.left, b.top-b.bottom) - 1) // less the rounding
	}
	l.drift += float64(moved) / float64(max(len(l.order), 1))
	// Sorting is costly, so it waits until nodes have moved about a tenth of the reach.
	if l.drift*l.drift > float64(l.reach2)/128 {
		f.sortNodes()
	}
	l.drawBoxes()
	clear(l.blockNear)
	l.nodeArena, l.blockList = l.nodeArena[:0], l.blockList[:0]
}

// drawBoxes puts a box round each block, and round each region.
func (l *layout) drawBoxes() {
	for i := range l.blockBox {
		l.blockBox[i], l.regionBox[i/blocksInRegion] = emptyBox, emptyBox
	}
	for i, node := range l.order {
		l.blockBox[i/Lanes].include(l.nodeBox[node])
	}
	for i, b := range l.blockBox {
		l.regionBox[i/blocksInRegion].include(b)
	}
}

// sortNodes deals the nodes out to the blocks anew.
func (f *Field) sortNodes() {
	l := &f.layout
	l.drift = 0
	l.bisect(l.order)
	for i, node := range l.order {
		l.spare[i/Lanes].Lane(i % Lanes).copyFrom(f.lanes[node])
	}
	copy(l.blocks, l.spare[:len(l.all)])
	for i, node := range l.order {
		f.lanes[node], l.home[node] = l.lane(i), int32(i/Lanes)
	}
	f.emptyRest()
}

// emptyRest empties the lanes of the last block that no node has.
func (f *Field) emptyRest() {
	l := &f.layout
	for i := len(l.order); i < len(l.all)*Lanes; i++ {
		f.clear(l.lane(i), -1)
	}
}

// bisect orders nodes so that each 16 in a row are close together, by halving along the longer side.
func (l *layout) bisect(nodes []int32) {
	if len(nodes) <= Lanes {
		return
	}
	around := emptyBox
	for _, node := range nodes {
		around.include(l.nodeBox[node])
	}
	keys, wide := l.keys[:len(nodes)], around.right-around.left > around.top-around.bottom
	for i, node := range nodes {
		place := l.nodeBox[node].top
		if wide {
			place = l.nodeBox[node].left
		}
		keys[i] = int64(place)<<32 | int64(node)
	}
	slices.Sort(keys)
	for i, key := range keys {
		nodes[i] = int32(key)
	}
	half := (len(nodes) + Lanes - 1) / Lanes / 2 * Lanes
	l.bisect(nodes[:half])
	l.bisect(nodes[half:])
}

// Blocks returns the blocks that are in use in this epoch. Nodes keep their lanes until it ends.
func (f *Field) Blocks() []*Block { return f.layout.all }

// Sorted reports whether nodes are sorted into blocks by their places. Otherwise the network has at most
// four blocks, and each node has the lane of its own number.
func (f *Field) Sorted() bool { return f.layout.sorted() }

// BlockOf returns the index of a node's block, in a sorted field.
func (f *Field) BlockOf(node int32) int32 { return f.layout.home[node] }

// Index returns a block's place among [Field.Blocks].
func (f *Field) Index(b *Block) int32 {
	first := unsafe.Pointer(unsafe.SliceData(f.layout.blocks))
	return int32((uintptr(unsafe.Pointer(b)) - uintptr(first)) / unsafe.Sizeof(*b))
}

// Near returns blocks that hold every node that comes within reach of one in this epoch.
func (f *Field) Near(lane *Lane) []*Block {
	l := &f.layout
	if !l.sorted() {
		return l.all
	}
	if lane.nearEnd == 0 {
		l.drawNear(lane)
	}
	return l.nodeArena[lane.nearStart:lane.nearEnd]
}

func (l *layout) drawNear(lane *Lane) {
	candidates, own := l.nearBlock(l.home[lane.Node]), l.nodeBox[lane.Node]
	first := len(l.nodeArena)
	arena, end := memory.Grow(l.nodeArena, len(candidates))[:first+len(candidates)], first
	for _, i := range candidates {
		arena[end] = l.all[i]
		if l.blockBox[i].distance2(&own) <= l.reach2 {
			end++
		}
	}
	l.nodeArena, lane.nearStart, lane.nearEnd = arena[:end], int32(first), int32(end)
}

// nearBlock lists the blocks that come within reach of one in this epoch.
func (l *layout) nearBlock(home int32) []int32 {
	if l.blockNear[home] != nil {
		return l.blockNear[home]
	}
	first, own := len(l.blockList), l.blockBox[home]
	for region := range l.regionBox {
		if l.regionBox[region].distance2(&own) > l.reach2 {
			continue
		}
		for i := region * blocksInRegion; i < min((region+1)*blocksInRegion, len(l.blockBox)); i++ {
			if l.blockBox[i].distance2(&own) <= l.reach2 {
				l.blockList = append(l.blockList, int32(i))
			}
		}
	}
	l.blockNear[home] = l.blockList[first:]
	return l.blockNear[home]
}
