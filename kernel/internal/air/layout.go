package air

import (
	"math"
	"slices"

	"manetsweep/internal/memory"
)

// Up to this many blocks, visiting them all costs less than choosing among them.
const fewBlocks = 4

// The layout puts radios that are close together in one block, so that a frame visits about ten
// blocks however large the network is. It is exact whatever the order of the radios: a block is
// left out only if its box for the whole epoch is beyond sense range of the sender's.
type layout struct {
	blocks, spare []block
	all           []*block // those in use
	reach2        int64    // sense range, squared

	nodeBox, blockBox, heatBox []box
	order                      []int32 // the nodes that have a lane, lane by lane
	keys                       []int64 // for sorting
	home                       []int32 // by node: the index of its block
	drift                      float64 // how far a node has moved since the last sort, on average

	// Both kinds of neighbourhood are drawn when first needed in an epoch.
	blockNear [][]int32
	nodeArena []*block
	blockList []int32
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

func newLayout(nodes int, senseRange float64) layout {
	count := (nodes + lanes - 1) / lanes
	l := layout{blocks: make([]block, count), order: make([]int32, nodes), reach2: int64(math.Ceil(senseRange * senseRange))}
	for i := range l.blocks {
		l.all = append(l.all, &l.blocks[i])
	}
	if count > fewBlocks {
		l.spare, l.blockBox, l.blockNear = make([]block, count), make([]box, count), make([][]int32, count)
		l.nodeBox, l.home = make([]box, nodes), make([]int32, nodes)
		l.keys, l.heatBox = make([]int64, nodes), make([]box, (count+heatSize-1)/heatSize)
	}
	return l
}

func (l *layout) sorted() bool { return len(l.blocks) > fewBlocks }

// resize keeps just the blocks that the nodes in order need, and at least one.
func (l *layout) resize() {
	count := max((len(l.order)+lanes-1)/lanes, 1)
	l.all, l.drift = l.all[:count], math.Inf(1)
	if l.sorted() {
		l.blockBox, l.blockNear, l.heatBox = l.blockBox[:count], l.blockNear[:count], l.heatBox[:(count-1)/heatSize+1]
	}
}

func (l *layout) lane(i int) *radio { return l.blocks[i/lanes].radio(i % lanes) }

// placeRadios prepares positions and neighbourhoods for an epoch.
func (c *Channel) placeRadios() {
	l := &c.layout
	for _, node := range l.order {
		c.anchor(c.radios[node])
	}
	if !l.sorted() {
		return
	}
	var moved int64
	for _, node := range l.order {
		b := c.roaming(node)
		l.nodeBox[node] = b
		moved += int64(max(b.right-b.left, b.top-b.bottom) - 1) // less the rounding
	}
	l.drift += float64(moved) / float64(max(len(l.order), 1))
	if l.drift*l.drift > float64(l.reach2)/128 {
		c.sortRadios()
	}
	l.drawBoxes()
	clear(l.blockNear)
	l.nodeArena, l.blockList = l.nodeArena[:0], l.blockList[:0]
}

// drawBoxes puts a box round each block, and round each heat.
func (l *layout) drawBoxes() {
	for i := range l.blockBox {
		l.blockBox[i], l.heatBox[i/heatSize] = emptyBox, emptyBox
	}
	for i, node := range l.order {
		l.blockBox[i/lanes].include(l.nodeBox[node])
	}
	for i, b := range l.blockBox {
		l.heatBox[i/heatSize].include(b)
	}
}

// sortRadios deals the radios out to the blocks anew.
func (c *Channel) sortRadios() {
	l := &c.layout
	l.drift = 0
	l.bisect(l.order)
	for i, node := range l.order {
		copyLane(&l.spare[i/lanes], i%lanes, c.radios[node])
	}
	copy(l.blocks, l.spare[:len(l.all)])
	for i, node := range l.order {
		c.radios[node], l.home[node] = l.lane(i), int32(i/lanes)
	}
	l.emptyRest()
}

// emptyRest empties the lanes of the last block that no node has.
func (l *layout) emptyRest() {
	for i := len(l.order); i < len(l.all)*lanes; i++ {
		l.lane(i).reset(-1)
	}
}

// bisect orders nodes so that each 16 in a row are close together, by halving along the longer side.
func (l *layout) bisect(nodes []int32) {
	if len(nodes) <= lanes {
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
	half := (len(nodes) + lanes - 1) / lanes / 2 * lanes
	l.bisect(nodes[:half])
	l.bisect(nodes[half:])
}

// near returns blocks that hold every radio that comes within sense range of one in this epoch.
func (l *layout) near(r *radio) []*block {
	if !l.sorted() {
		return l.all
	}
	if r.nearEnd == 0 {
		l.drawNear(r)
	}
	return l.nodeArena[r.nearStart:r.nearEnd]
}

func (l *layout) drawNear(r *radio) {
	candidates, own := l.nearBlock(l.home[r.node]), l.nodeBox[r.node]
	first := len(l.nodeArena)
	arena, end := memory.Grow(l.nodeArena, len(candidates))[:first+len(candidates)], first
	for _, i := range candidates {
		arena[end] = l.all[i]
		if l.blockBox[i].distance2(&own) <= l.reach2 {
			end++
		}
	}
	l.nodeArena, r.nearStart, r.nearEnd = arena[:end], int32(first), int32(end)
}

// nearBlock lists the blocks that come within sense range of one in this epoch.
func (l *layout) nearBlock(home int32) []int32 {
	if l.blockNear[home] != nil {
		return l.blockNear[home]
	}
	first, own := len(l.blockList), l.blockBox[home]
	for heat := range l.heatBox {
		if l.heatBox[heat].distance2(&own) > l.reach2 {
			continue
		}
		for i := heat * heatSize; i < min((heat+1)*heatSize, len(l.blockBox)); i++ {
			if l.blockBox[i].distance2(&own) <= l.reach2 {
				l.blockList = append(l.blockList, int32(i))
			}
		}
	}
	l.blockNear[home] = l.blockList[first:]
	return l.blockNear[home]
}
