package radio

import (
	"math/bits"
	"slices"
	"time"

	"manetsweep/kernel/internal/geometry"
)

// contention finds the next backoff to expire, among those that a packet waits for.
//
// Each radio holds the time at which its own backoff is due, and nearly every frame changes many of those
// times. To keep them in a priority queue would cost too much. Instead we keep one lower bound on them all.
// When the clock reaches the bound, a search finds the radios that are due. There may be none, because
// frames have put their backoffs off. Either way the search makes the bound exact again.
//
// A large network is cut into regions of a few blocks, and each region has a bound of its own. The search
// then has two levels: it finds the regions whose bounds are due, and looks only at their radios.
type contention struct {
	earliest expiry // no radio is due before this

	// A region's bound is stored as if it were a radio's: in the field due of a dummy radio, whose node is
	// the region's number. So the vector loop that searches radios can search the regions too.
	regions      []*radio // nil in a small network
	regionBlocks []*Block // the blocks that hold the dummies

	expired, dueRegions []int32 // the results of a search
}

const (
	blocksInRegion = 8
	// A network of up to this many blocks needs no regions.
	fewBlocks = 16
)

func newContention(nodes int) contention {
	c := contention{expired: geometry.NewNodeList(nodes)}
	if nodes <= fewBlocks*lanes {
		return c
	}
	regions := (nodes-1)/(blocksInRegion*lanes) + 1
	for len(c.regions) < regions {
		b := new(Block)
		c.regionBlocks = append(c.regionBlocks, b)
		for lane := range lanes {
			dummy := radioAt(b, lane)
			dummy.reset()
			dummy.Node = int32(len(c.regions))
			c.regions = append(c.regions, dummy)
		}
	}
	c.regions, c.dueRegions = c.regions[:regions], geometry.NewNodeList(regions)
	return c
}

// resize keeps just the regions that some blocks need.
func (c *contention) resize(blocks int) {
	if c.regions == nil {
		return
	}
	for _, region := range c.regions {
		region.disarm()
	}
	regions := (blocks-1)/blocksInRegion + 1
	c.regions, c.regionBlocks = c.regions[:regions], c.regionBlocks[:(regions-1)/lanes+1]
}

// BackingOff reports whether a node's backoff has time left to run.
func (c *Channel) BackingOff(node int32, now time.Duration) bool {
	return c.radios[node].due.tick() > c.tick(now)
}

// BackOff starts a wait of DIFS and some slots of idle medium, from now or a later time on, at a node
// that is not contending.
func (c *Channel) BackOff(node int32, from time.Duration, slots int32) {
	r := c.radios[node]
	r.nav = max(r.nav, c.tick(from))
	r.due = expiry(r.freeAt()+difs+tick(slots)*slot) | noPacket
}

// Contend makes the end of a node's running backoff an event.
func (c *Channel) Contend(node int32) {
	r := c.radios[node]
	r.due &^= noPacket
	c.lowerBounds(node, r.due)
}

// Earliest returns the nanoseconds into the epoch at which the owner must next call
// [Channel.Expire]. They are beyond the epoch if no packet waits for a backoff.
func (c *Channel) Earliest() uint32 { return uint32(c.earliest) }

// Expire ends the backoffs that run out at [Channel.Earliest], and lists their nodes in order. There
// are none if frames have put them off. The list is valid until the next call.
func (c *Channel) Expire() []int32 {
	var count int
	if !c.sorted {
		// The bound is left too low. These nodes are about to send, and their frames' passes will make it exact.
		for due := c.path.dueSet(c.blocks, c.earliest); due != 0; due &= due - 1 {
			node := bits.TrailingZeros64(due)
			c.radios[node].disarm()
			c.expired[count] = int32(node)
			count++
		}
		if count > 0 {
			return c.expired[:count]
		}
	}
	if c.regions == nil {
		count, c.earliest = c.path.dueAt(c.blocks, c.earliest, c.expired)
	} else {
		count = c.searchRegions(c.earliest)
	}
	nodes := c.expired[:count]
	for _, node := range nodes {
		c.radios[node].disarm()
	}
	if count > 1 {
		slices.Sort(nodes)
	}
	return nodes
}

// searchRegions lists the nodes that are due at a time, and makes exact the bounds of the regions that it has searched.
func (c *Channel) searchRegions(now expiry) (count int) {
	all := c.blocks
	regions, earliest := c.path.dueAt(c.regionBlocks, now, c.dueRegions)
	for _, region := range c.dueRegions[:regions] {
		first := int(region) * blocksInRegion
		found, next := c.path.dueAt(all[first:min(first+blocksInRegion, len(all))], now, c.expired[count:])
		count, c.regions[region].due, earliest = count+found, next, min(earliest, next)
	}
	c.earliest = earliest
	return count
}

// findEarliest makes every bound exact, by searching at a time at which nobody is due.
func (c *Channel) findEarliest() {
	c.resize(len(c.blocks))
	c.earliest = never
	for _, region := range c.regions {
		region.due = c.earliest
	}
	c.Expire()
}

// lowerBounds is told that a node, or another in its block, is due at some time, which may be sooner than before.
func (c *Channel) lowerBounds(node int32, due expiry) {
	c.earliest = min(c.earliest, due)
	if c.regions != nil {
		if region := c.regions[c.field.BlockOf(node)/blocksInRegion]; due < region.due {
			region.due = due
		}
	}
}
