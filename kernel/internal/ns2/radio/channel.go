// Package radio is ns-2's wireless PHY, with 802.11's carrier sense: which frame each radio holds, and when
// its backoff expires.
//
// A plain simulator has two events for each frame and receiver, at the frame's start and at its end. Here a
// frame costs one pass over the radios near its sender, at its start. The pass forecasts all that follows
// if no other frame arrives: whether the frame is decoded, how long it keeps each radio quiet, and so when
// each backoff expires. A later frame corrects the forecast in its own pass, so the end of a frame wakes nobody.
//
// Each radio's state lies beside its position, in the blocks of package geometry, which lets the pass run on
// vector registers. For that, times are 32-bit nanoseconds from the start of the epoch, and nothing may be
// forecast a whole epoch ahead. plain_test.go states the same rules one event at a time, and every path here
// must agree with it.
package radio

import (
	"math"
	"time"
	"unsafe"

	"manetsweep/kernel/internal/geometry"
)

// The timing of 802.11's DSSS physical layer.
const (
	Slot = 20 * time.Microsecond
	SIFS = 10 * time.Microsecond
	DIFS = SIFS + 2*Slot
)

const (
	epoch        = geometry.Epoch
	captureRatio = 10
)

// Config describes the radios, which are all alike.
type Config struct {
	Propagation Propagation
	SenseRange  float64
	EIFS        time.Duration
}

// A Frame identifies one transmission.
type Frame uint32

// A Channel holds the radios of one replication.
type Channel struct {
	pass  pass
	path  loops
	base  time.Duration // the start of the epoch
	quiet time.Duration // when the last frame so far ends

	field *geometry.Field
	// These repeat what the field knows, to save each frame a load.
	radios []*radio // by node
	blocks []*Block
	sorted bool

	contention
	past                  []past  // by node
	receivers, bystanders []int32 // the results of the methods of those names
}

// loops is a [geometry.Path], with this package's loops as its methods.
type loops geometry.Path

// A past holds a radio's times from earlier epochs.
type past struct{ sensing, sending, lastEnd time.Duration }

// New puts radios on a field that is yet to be reset. After each reset of the field, the channel needs one too.
func New(field *geometry.Field, config Config) *Channel {
	c := &Channel{field: field, sorted: field.Sorted()}
	lanes := field.Attach((*listener)(c))
	n := len(lanes)
	c.radios = unsafe.Slice((**radio)(unsafe.Pointer(&lanes[0])), n) // radioOf, for the whole list
	c.contention, c.past = newContention(n), make([]past, n)
	c.receivers, c.bystanders = geometry.NewNodeList(n), geometry.NewNodeList(n)
	c.pass = pass{
		hear2: config.Propagation.range2, sense2: geometry.Range2(config.SenseRange), bend: config.Propagation.bend,
		eifs: tick(config.EIFS), deep: field.Deep(),
	}
	field.SetReach(config.SenseRange)
	c.Use(geometry.BestPath())
	return c
}

// Use makes the channel take one of [geometry.Paths]. The loops for AVX-512 know no heights, so a deep field
// takes AVX2 in their place.
func (c *Channel) Use(path geometry.Path) {
	if c.pass.deep && path == geometry.AVX512 {
		path = geometry.AVX2
	}
	c.path = loops(path)
}

// Reset starts a replication at time 0, on a silent channel.
func (c *Channel) Reset() {
	c.base, c.quiet = 0, 0
	c.pass.frame, c.pass.now = 0, longAgo
	clear(c.past)
}

// listener is the channel as the field sees it: its [geometry.Radios].
type listener Channel

func (*listener) Clear(lane *geometry.Lane) { radioOf(lane).reset() }

func (*listener) Silent(lane *geometry.Lane) bool { return radioOf(lane).lastEnd() == longAgo }

// EndEpoch restates all times for the next epoch.
func (c *listener) EndEpoch() {
	for _, node := range c.field.Seated() {
		r, past := c.radios[node], &c.past[node]
		past.sensing += time.Duration(r.sensing)
		past.sending += time.Duration(r.sending)
		if last := r.lastEnd(); last > longAgo {
			past.lastEnd = c.base + time.Duration(last)
		}
		r.rebase()
	}
	c.base += epoch
	c.pass.now = longAgo
}

func (c *listener) BeginEpoch() {
	c.blocks = c.field.Blocks()
	(*Channel)(c).findEarliest()
}

func (c *Channel) tick(t time.Duration) tick { return tick(t - c.base) }

// Transmit puts a frame on the air from now until end. Those who decode it, but for its addressee, stay quiet
// until reserved. The sender's own medium is busy until occupied, which is end or later.
//
// The sender must not be counting down: either its backoff has expired, or it answers a frame.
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
	p.seconds = geometry.Seconds(int32(start))
	p.x, p.y = r.Position(p.seconds)
	if p.deep {
		p.z = r.Height(p.seconds)
	}
	r.sending += r.cover(start, stop)
	r.txEnd = stop
	if r.heldEnd > start {
		c.interrupt(r)
	}

	if !c.sorted { // as below, but a small network is 1% faster without the lists
		c.earliest, _ = c.path.spread(p, c.blocks)
		return p.frame
	}
	blocks := c.field.Near(r.lane())
	earliest, sooner := c.path.spread(p, blocks)
	if len(blocks) == len(c.blocks) && c.regions == nil {
		c.earliest = earliest
	} else if sooner {
		for _, b := range blocks {
			c.lowerBounds(b.Node[0], earliest)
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
		c.lowerBounds(r.Node, r.due)
	}
}

// Intact reports whether a frame that ends now reached a node.
func (c *Channel) Intact(node int32, frame Frame) bool { return c.radios[node].held == frame }

// Receivers lists, in no set order, the nodes that hold intact a frame that began at start and
// ends now. It leaves out those that muted flood, unless that is 0. The list is valid until the
// next call.
func (c *Channel) Receivers(sender int32, frame Frame, start time.Duration, flood uint32) []int32 {
	return c.holders(sender, frame, start, flood, c.receivers)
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
	blocks := c.blocks
	if start >= c.base { // or else the sender's neighbourhood has been drawn anew since
		blocks = c.field.Near(c.radios[sender].lane())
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

// SwitchOff ends the reception and the backoff of a node that the field has switched off. A frame that it has
// begun goes on.
func (c *Channel) SwitchOff(node int32) {
	r := c.radios[node]
	r.held = 0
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
