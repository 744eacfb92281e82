package radio

import (
	"math"
	"math/bits"
	"unsafe"

	"manetsweep/kernel/internal/geometry"
)

// A tick is a time in nanoseconds from the start of the epoch.
type tick int32

// An expiry is the tick at which a backoff runs out, unless more frames come. If no packet waits for the
// backoff, its end is no event. It then has the flag noPacket, which sorts it after all the others.
type expiry uint32

const (
	noPacket expiry = 1 << 31
	never    expiry = math.MaxUint32
)

func (e expiry) tick() tick { return tick(e &^ noPacket) }

const (
	// longAgo stands for all earlier times: any backoff that began by then has run out.
	longAgo = tick(-2000 * Slot)

	slot = tick(Slot)
	difs = tick(DIFS)

	lanes = geometry.Lanes
)

// A Block holds 16 radios. The name gives the assembly its offsets.
type Block = geometry.Block

type gap = geometry.Gap

// A radio is one node's lane of a block. Its fields are the rows of [geometry.Block.Radio].
type radio struct {
	geometry.Place
	// The frame that the receiver has locked on to, until heldEnd. It is the frame's number while
	// intact, that plus 1 if it never could be decoded, and 0 once spoilt.
	held    Frame
	_       gap
	heldEnd tick
	_       gap
	// The held frame's path loss.
	heldLoss float32
	_        gap
	// Until when the held frame keeps the radio quiet, unless it is spoilt later. It joins nav when
	// the next frame is held.
	heldQuiet tick
	_         gap
	// Until when anything else keeps it quiet: earlier frames, and its own.
	nav tick
	_   gap
	// The end of its own last frame.
	txEnd tick
	_     gap
	// When its backoff runs out, or did. One that runs is DIFS and some whole slots after freeAt.
	due expiry
	_   gap
	// The end of the last frame sensed or sent, unless that is the held one.
	busyUntil tick
	_         gap
	// The time that frames covered in this epoch: first those of others, then its own.
	sensing tick
	_       gap
	sending tick
	_       gap
	// The flood whose copies it does not want.
	muted uint32
}

// This does not compile unless the fields fill the rows exactly.
var _ [unsafe.Offsetof(Block{}.Radio) + unsafe.Sizeof(Block{}.Radio)]byte = [unsafe.Sizeof(radio{}) + unsafe.Sizeof(gap{})]byte{}

func radioOf(lane *geometry.Lane) *radio { return (*radio)(unsafe.Pointer(lane)) }

func radioAt(b *Block, lane int) *radio { return radioOf(b.Lane(lane)) }

func (r *radio) lane() *geometry.Lane { return (*geometry.Lane)(unsafe.Pointer(r)) }

// reset makes the radio one that has heard nothing.
func (r *radio) reset() {
	r.held, r.heldLoss = 0, 0
	r.beginEpoch()
	r.heldEnd, r.heldQuiet, r.nav, r.txEnd, r.busyUntil = longAgo, longAgo, longAgo, longAgo, longAgo
	r.disarm()
}

// rebase restates the radio's times for the next epoch.
func (r *radio) rebase() {
	earlier := func(t tick) tick { return max(t-tick(epoch), longAgo) }
	r.heldEnd, r.heldQuiet, r.nav = earlier(r.heldEnd), earlier(r.heldQuiet), earlier(r.nav)
	r.txEnd, r.busyUntil = earlier(r.txEnd), earlier(r.busyUntil)
	r.due -= expiry(min(r.due.tick(), tick(epoch)))
	if r.heldEnd < 0 {
		r.held = 0 // frame numbers come round again
	}
	r.beginEpoch()
}

func (r *radio) beginEpoch() { r.sensing, r.sending, r.muted = 0, 0, 0 }

// freeAt returns when the radio's medium is next idle, unless more frames come.
func (r *radio) freeAt() tick { return max(r.nav, r.heldQuiet) }

// lastEnd is the end of the last frame sensed or sent.
func (r *radio) lastEnd() tick { return max(r.busyUntil, r.heldEnd) }

// cover notes a frame's end, and returns how much it adds to the time that earlier ones cover.
func (r *radio) cover(start, end tick) tick {
	last := r.lastEnd()
	r.busyUntil = max(last, end)
	return r.busyUntil - max(last, start)
}

// disarm ends the backoff.
func (r *radio) disarm() { r.due = noPacket }

// spoil loses the held frame.
func (r *radio) spoil(eifs tick) {
	r.held = 0
	r.awaitError(eifs)
}

// awaitError forecasts the EIFS after a held frame that will not be decoded. A radio that is
// sending when the frame ends does not notice it.
func (r *radio) awaitError(eifs tick) {
	r.heldQuiet = r.heldEnd
	if r.txEnd <= r.heldEnd {
		r.heldQuiet += eifs
	}
}

// A laneMask is a set of the radios in one block.
type laneMask uint32

func maskIf(condition bool) laneMask {
	if condition {
		return 1
	}
	return 0
}

// pop removes the lowest lane and returns it.
func (m *laneMask) pop() int {
	lane := bits.TrailingZeros32(uint32(*m)) % lanes
	*m &= *m - 1
	return lane
}

// deepen adds heights to some radios' squared distances, and returns those that stay at most limit2.
func deepen(b *Block, radios laneMask, distances2 *[lanes]float32, z, seconds, limit2 float32) (mask laneMask) {
	for radios != 0 {
		lane := radios.pop()
		distances2[lane] += b.Lane(lane).Rise2(z, seconds)
		mask |= maskIf(distances2[lane] <= limit2) << lane
	}
	return mask
}
