package radio

// A pass holds what the radios need to know of a frame that starts. The assembly reads it too.
type pass struct {
	x, y, seconds     float32 // the sender's position, and now
	sender, addressee int32

	now, end, reserved, occupied tick

	frame          Frame // even, and not 0
	firstOfInstant Frame // the first frame that started now

	alone bool // no other frame is on the air, which a path may use to do less

	hear2, sense2 float32 // the ranges, squared
	bend          float32 // see [pathLoss]
	eifs          tick

	deep bool // heights count
	z    float32
}

// spreadPortable applies a frame's start to the radios in blocks. It returns when the first of them
// is due, and whether the frame brought a backoff forward, as spoiling a frame with a long
// reservation does.
//
// In the vector versions, the stores cost the most. They do not skip blocks in which no radio senses the
// frame, and they keep their stores masked, because neither change would gain 5%.
func spreadPortable(p *pass, blocks []*Block) (earliest expiry, sooner bool) {
	earliest = never
	for _, b := range blocks {
		var distances2 [lanes]float32
		var sensing laneMask
		for lane := lanes - 1; lane >= 0; lane-- {
			distances2[lane] = b.Lane(lane).Distance2(p.x, p.y, p.seconds)
			sensing = sensing<<1 | maskIf(distances2[lane] <= p.sense2)
		}
		if p.deep {
			sensing = deepen(b, sensing, &distances2, p.z, p.seconds, p.sense2)
		}
		for sensing != 0 {
			lane := sensing.pop()
			r := radioAt(b, lane)
			free := r.freeAt()
			if r.Node == p.sender {
				r.nav = max(r.nav, p.occupied)
			} else {
				r.sensing += r.cover(p.now, p.end)
				p.arrive(r, distances2[lane])
			}
			// A backoff that expires at this very instant is too late to stop: the frames collide.
			if r.due.tick() > p.now {
				counted := max(p.now-difs-free, 0) / slot * slot
				delay := r.freeAt() - free - counted
				r.due, sooner = r.due+expiry(delay), sooner || delay < 0
			}
		}
		for lane := range lanes {
			earliest = min(earliest, radioAt(b, lane).due)
		}
	}
	return earliest, sooner
}

// arrive decides between the new frame and the one that the radio holds. A frame captures another, and so
// survives it, if it came first and is ten times as strong. Any other overlap spoils both.
func (p *pass) arrive(r *radio, distance2 float32) {
	loss := pathLoss(distance2, p.bend)
	switch {
	case r.heldEnd <= p.now: // it holds none
		r.nav = r.freeAt()
	case r.held >= p.firstOfInstant && r.heldLoss >= captureRatio*loss:
		// Of frames sent at one instant the nearer arrives first, so this one captures the held one.
		r.nav = max(r.nav, r.heldEnd+p.eifs)
	case loss >= captureRatio*r.heldLoss: // the held one captures this one
		r.nav = max(r.nav, p.end+p.eifs)
		return
	default:
		if p.end > r.heldEnd {
			r.heldEnd, r.heldLoss = p.end, loss
		}
		r.spoil(p.eifs)
		return
	}
	r.heldEnd, r.heldLoss = p.end, loss
	if distance2 <= p.hear2 && r.txEnd <= p.now {
		r.held, r.heldQuiet = p.frame, p.reserved
		if r.Node == p.addressee {
			r.heldQuiet = p.end
		}
	} else {
		r.held = p.frame + 1
		r.awaitError(p.eifs)
	}
}

// holdersPortable writes to nodes those that hold frame intact and have not muted flood.
func holdersPortable(blocks []*Block, frame Frame, flood uint32, nodes []int32) (count int) {
	for _, b := range blocks {
		for lane := range lanes {
			if r := radioAt(b, lane); r.held == frame && r.muted != flood {
				nodes[count] = r.Node
				count++
			}
		}
	}
	return count
}

// dueAtPortable writes to nodes those that are due at a time, and returns when the first of the rest is.
func dueAtPortable(blocks []*Block, now expiry, nodes []int32) (count int, next expiry) {
	next = never
	for _, b := range blocks {
		for lane := range lanes {
			if r := radioAt(b, lane); r.due == now {
				nodes[count] = r.Node
				count++
			} else {
				next = min(next, r.due)
			}
		}
	}
	return count, next
}

// dueSetPortable returns a bit for each lane of up to four blocks that is due at a time.
func dueSetPortable(blocks []*Block, now expiry) (set uint64) {
	for i, b := range blocks {
		for lane := range lanes {
			set |= uint64(maskIf(radioAt(b, lane).due == now)) << (i*lanes + lane)
		}
	}
	return set
}
