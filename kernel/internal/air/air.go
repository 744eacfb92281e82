// Package air is the shared channel: where the radios are, which frames they hold, and when their
// backoffs expire. Its rules are those of ns-2's wireless PHY and of 802.11's carrier sense.
//
// A frame costs one pass over the radios near its sender, at its start. The pass works out all that
// follows if no other frame arrives: whether the frame is decoded, how long it keeps each radio
// quiet, and so when each backoff expires. A later frame corrects that forecast in its own pass, so
// the end of a frame wakes nobody.
//
// Radios are kept as a struct of arrays in blocks of 16, and sets of them are bit masks, which lets
// a pass run on vector registers. For that, times are 32-bit nanoseconds from the start of the
// current [Epoch], and positions are single precision. plain_test.go states the same rules one
// event at a time, and every path here must agree with it.
package air

import (
	"math"
	"time"

	"manetsweep/kernel/scenario"
)

// The timing of 802.11's DSSS physical layer.
const (
	Slot = 20 * time.Microsecond
	SIFS = 10 * time.Microsecond
	DIFS = SIFS + 2*Slot
)

// Epoch is how often the owner must call [Channel.NextEpoch]. Nothing may be forecast further ahead
// than [Horizon], so that the two together fit 31 bits.
const (
	Epoch   time.Duration = 1 << 30
	Horizon               = Epoch - 1100*Slot
)

const (
	captureRatio = 10
	// Two-ray ground follows free space up to 4π·h²/λ: 86.14 m for 1.5 m antennas at 914 MHz.
	crossover = 4 * math.Pi * 1.5 * 1.5 * 914e6 / 3e8
	// RoundingMargin keeps a node that is placed exactly at a range within it, however its coordinates were rounded.
	RoundingMargin = 0.001
)

// Config describes the radios, which are all alike.
type Config struct {
	Nodes             int
	Range, SenseRange float64
	FreeSpace         bool
	EIFS              time.Duration
	// Deep says that heights count. Otherwise every leg's Z and VZ must be 0.
	Deep bool
	// Transient says that radios start off, and come on with [Channel.Enter].
	Transient bool
}

// A Frame identifies one transmission.
type Frame uint32

// A Channel holds the radios of one replication.
type Channel struct {
	pass    pass
	path    Path
	base    time.Duration // the start of the epoch
	quiet   time.Duration // when the last frame so far ends
	radios  []*radio      // by node
	layout  layout
	motion  motion
	roster  roster
	ranges2 []float32 // by node: its range, squared; nil if all have the longest

	contention
	past       []past  // by node
	found      []int32 // the result of the last query for nodes
	bystanders []int32
	search     search
	shortest   shortest
}

// A past holds what a radio's ticks told in earlier epochs.
type past struct{ sensing, sending, lastEnd time.Duration }

// New returns a channel that needs a [Channel.Reset].
func New(config Config) *Channel {
	n := config.Nodes
	c := &Channel{
		radios:     make([]*radio, n),
		layout:     newLayout(n, config.SenseRange),
		motion:     motion{leg: make([]int32, n)},
		roster:     newRoster(config.Transient),
		contention: newContention(n),
		past:       make([]past, n),
		found:      make([]int32, n+2*lanes),
		bystanders: make([]int32, n+2*lanes),
		search:     newSearch(n),
	}
	c.pass.hear2 = squareOf(config.Range + RoundingMargin)
	c.pass.sense2 = squareOf(config.SenseRange + RoundingMargin)
	c.pass.eifs, c.pass.deep = tick(config.EIFS), config.Deep
	c.Use(bestPath())
	if !config.FreeSpace {
		c.pass.bend = 1 / squareOf(crossover)
	}
	return c
}

func squareOf(metres float64) float32 { return float32(metres * metres) }

// Reset starts a replication at time 0, on a silent channel. A transient one must be given every
// entry to come, in order of time.
func (c *Channel) Reset(tracks [][]scenario.Leg, entries ...Entry) {
	c.base, c.quiet = 0, 0
	c.pass.frame, c.pass.now = 0, longAgo
	clear(c.past)
	c.motion.reset(tracks)
	c.resetRoster(entries)
	c.placeRadios()
	c.recount()
}

// NextEpoch moves the channel's clock on by one [Epoch].
func (c *Channel) NextEpoch() {
	c.base += Epoch
	c.pass.now = longAgo
	for _, node := range c.layout.order {
		r := c.radios[node]
		past := &c.past[node]
		past.sensing += time.Duration(r.sensing)
		past.sending += time.Duration(r.sending)
		if last := r.lastEnd(); last > longAgo {
			past.lastEnd = c.base - Epoch + time.Duration(last)
		}
		r.rebase()
	}
	c.renewRoster()
	c.placeRadios()
	c.recount()
}

func (c *Channel) tick(t time.Duration) tick { return tick(t - c.base) }

// Transmit puts a frame on the air from now until end. Those who decode it stay quiet until
// reserved, but for its addressee, and the sender's own medium is busy until occupied, which is end
// or later. The sender must not be counting down: its backoff has expired, or it answers a frame.
func (c *Channel) Transmit(node, addressee int32, now, end, reserved, occupied time.Duration) Frame {
	p, r := &c.pass, c.radios[node]
	start, stop := c.tick(now), c.tick(end)
	p.frame += 2
	if start != p.now {
		if p.frame > math.MaxInt32 {
			p.frame = 2
		}
		p.firstOfInstant = p.frame
	}
	p.now, p.end, p.reserved, p.occupied = start, stop, c.tick(reserved), c.tick(occupied)
	p.sender, p.addressee, p.alone, c.quiet = node, addressee, c.quiet <= now, max(c.quiet, end)
	p.seconds = start.seconds()
	p.x, p.y = r.position(p.seconds)
	if p.deep {
		p.z = r.height(p.seconds)
	}
	r.sending += r.cover(start, stop)
	r.txEnd = stop
	if r.heldEnd > start {
		c.interrupt(r)
	}

	if !c.layout.sorted() { // as below, but a small network is 1% faster without the lists
		c.earliest, _ = c.path.spread(p, c.layout.all)
		return p.frame
	}
	blocks := c.layout.near(r)
	earliest, sooner := c.path.spread(p, blocks)
	if len(blocks) == len(c.layout.all) && c.heats == nil {
		c.earliest = earliest
	} else if sooner {
		for _, b := range blocks {
			c.lower(b.radio(0).node, earliest)
		}
	}
	return p.frame
}

// interrupt loses the frame that a radio holds as it starts to send.
func (c *Channel) interrupt(r *radio) {
	before := r.freeAt()
	r.spoil(c.pass.eifs)
	if r.due.tick() > c.pass.now {
		r.due += expiry(r.freeAt() - before)
		c.lower(r.node, r.due)
	}
}

// Intact reports whether a frame that ends now reached a node.
func (c *Channel) Intact(node int32, frame Frame) bool { return c.radios[node].held == frame }

// Receivers lists, in no set order, the nodes that hold intact a frame that began at start and
// ends now. It leaves out those that muted flood, unless that is 0. The list is valid until the
// next query.
func (c *Channel) Receivers(sender int32, frame Frame, start time.Duration, flood uint32) []int32 {
	return c.holders(sender, frame, start, flood, c.found)
}

// Bystanders is [Channel.Receivers] for a unicast, without its addressee. The list is valid until the
// next call.
func (c *Channel) Bystanders(sender, addressee int32, frame Frame, start time.Duration) []int32 {
	r := c.radios[addressee]
	held := r.held
	r.held = 0
	nodes := c.holders(sender, frame, start, 0, c.bystanders)
	r.held = held
	return nodes
}

func (c *Channel) holders(sender int32, frame Frame, start time.Duration, flood uint32, room []int32) []int32 {
	blocks := c.layout.all
	if start >= c.base { // or else the sender's neighbourhood has been drawn anew since
		blocks = c.layout.near(c.radios[sender])
	}
	if flood == 0 {
		flood = math.MaxUint32
	}
	return room[:c.path.holders(blocks, frame, flood, room)]
}

// Mute keeps a node out of [Channel.Receivers] for one flood, until it mutes another or the epoch ends.
func (c *Channel) Mute(node int32, flood uint32) { c.radios[node].muted = flood }

// Idle reports whether a node's medium is free, both physically and by its NAV.
func (c *Channel) Idle(node int32, now time.Duration) bool {
	return c.radios[node].freeAt() <= c.tick(now)
}

// SwitchOff takes a node off the air, for good or until it enters again. A frame that it has begun goes on.
func (c *Channel) SwitchOff(node int32) {
	r := c.radios[node]
	r.x, r.held = nowhere, 0
	r.disarm()
}

// BusyTime returns how long a node has been sensing or sending frames, to the end of those begun.
func (c *Channel) BusyTime(node int32) time.Duration {
	return c.past[node].sensing + time.Duration(c.radios[node].sensing) + c.SendingTime(node)
}

// SendingTime returns how much of [Channel.BusyTime] a node's own frames added.
func (c *Channel) SendingTime(node int32) time.Duration {
	return c.past[node].sending + time.Duration(c.radios[node].sending)
}

// BusyUntil returns the end of the last frame that a node sensed or sent.
func (c *Channel) BusyUntil(node int32) time.Duration {
	if until := c.radios[node].lastEnd(); until > longAgo {
		return c.base + time.Duration(until)
	}
	return c.past[node].lastEnd
}

// Signal returns the power with which one node hears another, as a multiple of the least that is
// decoded. It is at least 1, as the two may have drifted out of range since a frame's first bit.
func (c *Channel) Signal(a, b int32, now time.Duration) float64 {
	return max(float64(c.pass.loss(c.pass.hear2))/float64(c.pass.loss(float32(c.Distance2(a, b, now)))), 1)
}
