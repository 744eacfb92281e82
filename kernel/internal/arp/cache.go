package arp

import (
	"math/bits"
	"slices"
	"time"

	"manetsweep/internal/memory"
	"manetsweep/internal/random"
	"manetsweep/kernel/internal/link"
)

// CacheConfig holds the attributes of ns-3's ArpCache.
type CacheConfig struct {
	Queue   int // packets that can wait for each neighbour
	Retries int // requests after the first

	ReplyTimeout, DeadTimeout, AliveTimeout time.Duration
}

// A Cache is ns-3's ARP at every node. It differs from the others in three ways that cost packets:
//
//   - Only a reply teaches an address, so each direction of a link needs an exchange of its own.
//   - Few packets can wait for a reply.
//   - A neighbour that never replies is taken for dead, and packets for it are dropped for a long time.
//
// The protocol is never told of a packet that is dropped here.
type Cache struct {
	shared *link.Shared
	config CacheConfig
	nodes  []nodeCache

	enqueue      func(*link.Packet)
	enqueueLater link.Timer
	// A timer must carry a packet. The retry timer carries a request that is never sent.
	retryTimer link.Timer
}

// A nodeCache is one node's ARP.
type nodeCache struct {
	// There is an entry for each neighbour that the node has tried to send to, in order of their numbers.
	// An expired entry stays, because a packet that is received can refresh it.
	entries  []entry
	first64  uint64    // has a bit for each of the nodes 0 to 63 that has an entry
	waiting  link.List // the packets of all waiting entries
	retrying bool      // the retry timer is running
	jitter   random.Stream
}

type entry struct {
	expires   time.Duration // unless it is waiting
	neighbour link.Node
	packets   int32 // that wait
	retries   int32
	state     state
}

type state uint8

const (
	waiting state = iota
	alive
	dead
)

// NewCache returns caches that give enqueue their own packets, and those that have waited.
func NewCache(shared *link.Shared, config CacheConfig, enqueue func(*link.Packet)) *Cache {
	const usualEntries = 8
	c := &Cache{shared: shared, config: config, nodes: memory.Make[nodeCache](len(shared.Off)), enqueue: enqueue}
	room := memory.Make[entry](usualEntries * len(c.nodes))
	for n := range c.nodes {
		c.nodes[n].entries = room[usualEntries*n:][:0:usualEntries]
	}
	c.enqueueLater, c.retryTimer = shared.Host.NewTimer(enqueue), shared.Host.NewTimer(c.retry)
	return c
}

// Reset forgets all.
func (c *Cache) Reset(seed int64, replication int) {
	for n := range c.nodes {
		c.nodes[n] = nodeCache{entries: c.nodes[n].entries[:0], jitter: random.New(seed, replication, random.Addresses, n)}
	}
}

// place returns where a neighbour's entry is, or belongs. Beyond the first 64 nodes, it takes a binary search.
func (node *nodeCache) place(neighbour link.Node) int {
	if neighbour < 64 {
		return bits.OnesCount64(node.first64 & (1<<neighbour - 1))
	}
	low, high := 0, len(node.entries)
	for low < high {
		middle := (low + high) / 2
		if node.entries[middle].neighbour < neighbour {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// find returns a neighbour's entry, or nil.
func (node *nodeCache) find(neighbour link.Node) *entry {
	if at := node.place(neighbour); at < len(node.entries) && node.entries[at].neighbour == neighbour {
		return &node.entries[at]
	}
	return nil
}

// Knows reports whether node n's entry for a neighbour is alive, and has not expired.
func (c *Cache) Knows(n, neighbour link.Node) bool {
	e := c.nodes[n].find(neighbour)
	return e != nil && e.state == alive && c.shared.Now <= e.expires
}

// Ask takes a packet whose sender does not know the address of its next hop.
func (c *Cache) Ask(p *link.Packet) {
	node := &c.nodes[p.From]
	e := node.find(p.To)
	switch {
	case e == nil:
		at := node.place(p.To)
		node.entries = slices.Insert(memory.Grow(node.entries, 1), at, entry{})
		node.first64 |= 1 << p.To
		c.beginWaiting(&node.entries[at], p)
	case e.state != waiting && c.shared.Now > e.expires:
		c.beginWaiting(e, p)
	case e.state == waiting && int(e.packets) < c.config.Queue:
		e.packets++
		node.waiting.PushBack(p)
	default:
		c.shared.Host.Lose(p, link.Unresolved)
	}
}

// beginWaiting holds the first packet for a neighbour, and sends the first request.
func (c *Cache) beginWaiting(e *entry, p *link.Packet) {
	node := &c.nodes[p.From]
	*e = entry{neighbour: p.To, state: waiting, packets: 1}
	node.waiting.PushBack(p)

	// The jitter is in whole milliseconds, so two nodes often draw the same one, and then collide.
	c.enqueueLater(c.newRequest(p.From, p.To), time.Duration(node.jitter.Below(10))*time.Millisecond)
	if !node.retrying {
		node.retrying = true
		c.retryTimer(c.newRequest(p.From, p.To), c.config.ReplyTimeout)
	}
}

func (c *Cache) newRequest(n, target link.Node) *link.Packet {
	return c.shared.Host.NewARP(n, link.Broadcast, target, packetBytes)
}

// retry repeats the request for each of a node's waiting entries, however recent, or gives the entry up.
func (c *Cache) retry(carrier *link.Packet) {
	n, host := carrier.From, c.shared.Host
	node := &c.nodes[n]
	node.retrying = false
	for i := range node.entries {
		switch e := &node.entries[i]; {
		case e.state != waiting:
		case int(e.retries) < c.config.Retries:
			e.retries++
			node.retrying = true
			c.enqueue(c.newRequest(n, e.neighbour))
		default:
			e.state, e.expires = dead, c.shared.Now+c.config.DeadTimeout
			for range e.packets {
				host.Lose(node.waiting.TakeFor(e.neighbour), link.Unresolved)
			}
		}
	}
	if node.retrying {
		c.retryTimer(carrier, c.config.ReplyTimeout)
	} else {
		host.Release(carrier)
	}
}

// Receive is lent a request or a reply that node n has decoded.
func (c *Cache) Receive(n link.Node, p *link.Packet) {
	if p.To == link.Broadcast {
		if p.Target == n {
			c.enqueue(c.shared.Host.NewARP(n, p.From, p.From, packetBytes))
		}
		return
	}
	node := &c.nodes[n]
	e := node.find(p.From)
	if e == nil || e.state != waiting {
		return
	}
	e.state, e.expires = alive, c.shared.Now+c.config.AliveTimeout
	for range e.packets {
		c.enqueue(node.waiting.TakeFor(p.From))
	}
}

// Refresh is lent an IP packet that some nodes have received. Each refreshes its entry for the packet's
// source, however far away that is. Only a node that has no such entry refreshes the one for the sender.
func (c *Cache) Refresh(p *link.Packet, receivers ...link.Node) {
	source := c.shared.Host.Source(p)
	for _, n := range receivers {
		e := c.nodes[n].find(source)
		if e == nil && source != p.From {
			e = c.nodes[n].find(p.From)
		}
		if e != nil && e.state == alive {
			e.expires = c.shared.Now + c.config.AliveTimeout
		}
	}
}

// Leave releases the packets that wait at a node, and forgets their entries. The node's timers end by
// themselves, since the packets that they carry are lost.
func (c *Cache) Leave(n link.Node) {
	node := &c.nodes[n]
	releaseAll(&node.waiting, c.shared.Host)
	node.entries = slices.DeleteFunc(node.entries, func(e entry) bool { return e.state == waiting })
	node.retrying, node.first64 = false, 0
	for _, e := range node.entries {
		node.first64 |= 1 << e.neighbour
	}
}
