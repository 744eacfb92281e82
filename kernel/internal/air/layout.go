package air

import (
	"cmp"
	"math"
	"slices"
)

// Up to this many blocks, visiting them all costs less than choosing among them.
const fewBlocks = 4

// The layout puts radios that are close together in one block, so that a frame visits about ten
// blocks however large the network is. It is exact whatever the order of the radios: a block is
// left out only if its box for the whole epoch is beyond sense range of the sender's.
type layout struct {
	blocks, spare []block
	all           []*block
	reach2        float64 // sense range, squared

	nodeBox, blockBox []box
	order             []int32 // the nodes, lane by lane
	home              []int32 // by node: the index of its block
	drift             float64 // how far a node has moved since the last sort, on average

	// Both kinds of neighbourhood are drawn when first needed in an epoch.
	nodeNear  [][]*block
	blockNear [][]int32
	nodeArena []*block
	blockList []int32
}

type box struct{ left, bottom, right, top float64 }

var emptyBox = box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}

// larger is max without its care for NaN, which costs several instructions.
func larger(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

func (b *box) include(other box) {
	b.left, b.bottom = -larger(-b.left, -other.left), -larger(-b.bottom, -other.bottom)
	b.right, b.top = larger(b.right, other.right), larger(b.top, other.top)
}

func (b *box) distance2(other *box) float64 {
	dx := larger(larger(b.left-other.right, other.left-b.right), 0)
	dy := larger(larger(b.bottom-other.top, other.bottom-b.top), 0)
	return float64(dx*dx) + float64(dy*dy)
}

func newLayout(nodes int, senseRange float64) layout {
	count := (nodes + lanes - 1) / lanes
	l := layout{blocks: make([]block, count), reach2: senseRange * senseRange, nodeNear: make([][]*block, nodes)}
	for i := range l.blocks {
		l.all = append(l.all, &l.blocks[i])
	}
	if count > fewBlocks {
		l.spare, l.blockBox, l.blockNear = make([]block, count), make([]box, count), make([][]int32, count)
		l.nodeBox, l.order, l.home = make([]box, nodes), make([]int32, nodes), make([]int32, nodes)
	}
	return l
}

func (l *layout) sorted() bool { return len(l.blocks) > fewBlocks }

// reset fills the lanes with fresh radios, in the order of their nodes.
func (l *layout) reset(radios []*radio) {
	for i := range len(l.blocks) * lanes {
		r := l.blocks[i/lanes].radio(i % lanes)
		if i >= len(radios) {
			r.reset(-1)
			continue
		}
		r.reset(int32(i))
		radios[i], l.nodeNear[i] = r, l.all
	}
	for i := range l.order {
		l.order[i] = int32(i)
	}
	l.drift = math.Inf(1)
}

// placeRadios prepares positions and neighbourhoods for an epoch.
func (c *Channel) placeRadios() {
	for _, r := range c.radios {
		c.anchor(r)
	}
	l := &c.layout
	if !l.sorted() {
		return
	}
	var moved float64
	for node := range l.nodeBox {
		b := c.roaming(int32(node))
		l.nodeBox[node] = b
		moved += larger(b.right-b.left, b.top-b.bottom)
	}
	if l.drift += moved / float64(len(c.radios)); l.drift*l.drift > l.reach2/256 {
		c.sortRadios()
	}
	for i := range l.blockBox {
		l.blockBox[i] = emptyBox
	}
	for node, home := range l.home {
		l.blockBox[home].include(l.nodeBox[node])
	}
	clear(l.nodeNear)
	clear(l.blockNear)
	l.nodeArena, l.blockList = l.nodeArena[:0], l.blockList[:0]
}

// sortRadios deals the radios out to the blocks anew.
func (c *Channel) sortRadios() {
	l := &c.layout
	l.drift = 0
	l.bisect(l.order)
	copy(l.spare, l.blocks)
	for i, node := range l.order {
		copyLane(&l.spare[i/lanes], i%lanes, c.radios[node])
	}
	copy(l.blocks, l.spare)
	for i, node := range l.order {
		c.radios[node], l.home[node] = l.blocks[i/lanes].radio(i%lanes), int32(i/lanes)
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
	if around.right-around.left > around.top-around.bottom {
		slices.SortFunc(nodes, func(a, b int32) int { return cmp.Compare(l.nodeBox[a].left, l.nodeBox[b].left) })
	} else {
		slices.SortFunc(nodes, func(a, b int32) int { return cmp.Compare(l.nodeBox[a].top, l.nodeBox[b].top) })
	}
	half := (len(nodes) + lanes - 1) / lanes / 2 * lanes
	l.bisect(nodes[:half])
	l.bisect(nodes[half:])
}

// near returns blocks that hold every radio that comes within sense range of a node in this epoch.
func (c *Channel) near(node int32) []*block {
	if blocks := c.layout.nodeNear[node]; blocks != nil {
		return blocks
	}
	return c.layout.drawNear(node)
}

func (l *layout) drawNear(node int32) []*block {
	home := l.home[node]
	if l.blockNear[home] == nil {
		first := len(l.blockList)
		for i := range l.blockBox {
			if l.blockBox[i].distance2(&l.blockBox[home]) <= l.reach2 {
				l.blockList = append(l.blockList, int32(i))
			}
		}
		l.blockNear[home] = l.blockList[first:]
	}
	first := len(l.nodeArena)
	for _, i := range l.blockNear[home] {
		if l.blockBox[i].distance2(&l.nodeBox[node]) <= l.reach2 {
			l.nodeArena = append(l.nodeArena, l.all[i])
		}
	}
	l.nodeNear[node] = l.nodeArena[first:]
	return l.nodeNear[node]
}
