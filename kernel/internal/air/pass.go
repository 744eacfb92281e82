package air

import "math"

// A pass holds what the radios need to know of a frame that starts. The assembly reads it too.
type pass struct {
	x, y, seconds     float32 // the sender's position, and now
	sender, addressee int32

	now, end, reserved, occupied tick

	frame          Frame // even, and not 0
	firstOfInstant Frame // the first frame that started now

	alone bool // no other frame is on the air, which a path may use to do less

	hear2, sense2 float32 // the ranges, squared
	bend          float32 // 1/crossover², or 0 in free space
	eifs          tick

	deep bool // heights count
	z    float32
}

// loss is inversely proportional to the power received over a distance. Radios closer than a metre
// count as a metre apart.
func (p *pass) loss(distance2 float32) float32 {
	// Positive floats sort as their bits do, and those are compared without a branch.
	twoRay := float32(float32(distance2*p.bend) * distance2)
	return math.Float32frombits(max(math.Float32bits(twoRay), math.Float32bits(distance2), math.Float32bits(1)))
}

// spreadPortable applies a frame's start to the radios in blocks. It returns when the first of them
// is due, and whether the frame brought a backoff forward, as spoiling a frame with a long
// reservation does.
func spreadPortable(p *pass, blocks []*block) (earliest expiry, sooner bool) {
	earliest = never
	for _, b := range blocks {
		var distances2 [lanes]float32
		var sensing laneMask
		for lane := lanes - 1; lane >= 0; lane-- {
			distances2[lane] = b.radio(lane).distance2(p.x, p.y, p.seconds)
			sensing = sensing<<1 | maskIf(distances2[lane] <= p.sense2)
		}
		if p.deep {
			sensing = b.deepen(sensing, &distances2, p.z, p.seconds, p.sense2)
		}
		for sensing != 0 {
			lane := sensing.pop()
			r := b.radio(lane)
			free := r.freeAt()
			if r.node == p.sender {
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
			earliest = min(earliest, b.radio(lane).due)
		}
	}
	return earliest, sooner
}

// arrive decides between the new frame and the one that the radio holds.
func (p *pass) arrive(r *radio, distance2 float32) {
	loss := p.loss(distance2)
	switch {
	case r.heldEnd <= p.now:
		r.nav = r.freeAt()
	case r.held >= p.firstOfInstant && r.heldLoss >= captureRatio*loss:
		// Of frames sent at one instant the nearer arrives first, so this one captures the held one.
		r.nav = max(r.nav, r.heldEnd+p.eifs)
	case loss >= captureRatio*r.heldLoss:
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
		if r.node == p.addressee {
			r.heldQuiet = p.end
		}
	} else {
		r.held = p.frame + 1
		r.awaitError(p.eifs)
	}
}

// holdersPortable writes to nodes those that hold frame intact and have not muted flood.
func holdersPortable(blocks []*block, frame Frame, flood uint32, nodes []int32) (count int) {
	for _, b := range blocks {
		for lane := range lanes {
			if r := b.radio(lane); r.held == frame && r.muted != flood {
				nodes[count] = r.node
				count++
			}
		}
	}
	return count
}

// nearbyPortable writes to nodes those within a distance of a point.
func nearbyPortable(blocks []*block, x, y, seconds, limit2 float32, nodes []int32) (count int) {
	for _, b := range blocks {
		for mask := b.within(x, y, seconds, limit2); mask != 0; count++ {
			nodes[count] = b.radio(mask.pop()).node
		}
	}
	return count
}

// nearbyDeepPortable is nearbyPortable in three dimensions.
func nearbyDeepPortable(blocks []*block, x, y, z, seconds, limit2 float32, nodes []int32) (count int) {
	for _, b := range blocks {
		for mask := b.within(x, y, seconds, limit2); mask != 0; {
			if r := b.radio(mask.pop()); r.distance2(x, y, seconds)+r.rise2(z, seconds) <= limit2 {
				nodes[count] = r.node
				count++
			}
		}
	}
	return count
}

// dueAtPortable writes to nodes those that are due at a time, and returns when the first of the rest is.
func dueAtPortable(blocks []*block, now expiry, nodes []int32) (count int, next expiry) {
	next = never
	for _, b := range blocks {
		for lane := range lanes {
			if r := b.radio(lane); r.due == now {
				nodes[count] = r.node
				count++
			} else {
				next = min(next, r.due)
			}
		}
	}
	return count, next
}

// dueSetPortable returns a bit for each lane of up to four blocks that is due at a time.
func dueSetPortable(blocks []*block, now expiry) (set uint64) {
	for i, b := range blocks {
		for lane := range lanes {
			set |= uint64(maskIf(b.radio(lane).due == now)) << (i*lanes + lane)
		}
	}
	return set
}
