package radio

import (
	"math"
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/scenario"
)

func newPlain(config settings, tracks [][]scenario.Leg) *plain {
	p := &plain{config: config, tracks: tracks, nodes: make([]plainNode, config.Nodes)}
	for i := range p.nodes {
		p.nodes[i].off = config.Transient
	}
	return p
}

// plain is the channel with no forecasts, masks or blocks. Every node is visited at every event,
// a frame takes effect when it ends, and backoffs are paused and resumed.
type plain struct {
	config settings
	tracks [][]scenario.Leg
	nodes  []plainNode
	frames Frame
}

type plainNode struct {
	off            bool
	held           *reception
	decoded        Frame // the latest that ended intact
	nav, txEnd     time.Duration
	busy, busyEnds time.Duration

	backingOff, paused, contending bool
	slots                          int32
	resumed                        time.Duration
}

type reception struct {
	frame                Frame
	start, end, reserved time.Duration
	loss                 float32
	addressed            bool
	bad, spoilt          bool
}

func (p *plain) position(node int32, now time.Duration) (x, y, z float32) {
	leg := p.tracks[node][0]
	for _, later := range p.tracks[node] {
		if later.Start <= now {
			leg = later
		}
	}
	base := now - now%epoch
	baseX, baseY, baseZ := geometry.Along(&leg, base)
	seconds := geometry.Seconds(int32(now - base))
	x = float32(baseX-math.Floor(p.tracks[0][0].X)) + float32(float32(leg.VX)*seconds)
	y = float32(baseY-math.Floor(p.tracks[0][0].Y)) + float32(float32(leg.VY)*seconds)
	z = float32(baseZ-math.Floor(p.tracks[0][0].Z)) + float32(float32(leg.VZ)*seconds)
	return x, y, z
}

func (p *plain) distance2(a, b int32, now time.Duration) float32 {
	ax, ay, az := p.position(a, now)
	bx, by, bz := p.position(b, now)
	return float32((bx-ax)*(bx-ax)) + float32((by-ay)*(by-ay)) + float32((bz-az)*(bz-az))
}

func (n *plainNode) idle(now time.Duration) bool {
	return n.held == nil && n.nav <= now && n.txEnd <= now
}

func (n *plainNode) expiry() time.Duration { return n.resumed + DIFS + time.Duration(n.slots)*Slot }

// follow pauses or resumes the backoff as the medium requires.
func (n *plainNode) follow(now time.Duration) {
	switch idle := n.idle(now); {
	case !n.backingOff:
	case !n.paused && n.expiry() <= now:
		n.backingOff = n.contending
	case !n.paused && !idle:
		n.paused = true
		n.slots -= int32(max(now-n.resumed-DIFS, 0) / Slot)
	case n.paused && idle:
		n.paused, n.resumed = false, now
	}
}

func (p *plain) next(now time.Duration) time.Duration {
	next := time.Duration(math.MaxInt64)
	for i := range p.nodes {
		n := &p.nodes[i]
		if n.held != nil {
			next = min(next, n.held.end)
		}
		if quiet := max(n.nav, n.txEnd); quiet > now {
			next = min(next, quiet)
		}
		if n.backingOff && !n.paused {
			next = min(next, n.expiry())
		}
	}
	return next
}

func (p *plain) advance(now time.Duration) {
	for i := range p.nodes {
		n := &p.nodes[i]
		if h := n.held; h != nil && h.end == now {
			n.held = nil
			switch {
			case h.bad && n.txEnd <= now:
				n.nav = max(n.nav, now+p.config.EIFS)
			case h.bad:
			case h.addressed:
				n.decoded = h.frame
			default:
				n.decoded, n.nav = h.frame, max(n.nav, h.reserved)
			}
		}
		n.follow(now)
	}
}

func (p *plain) expired(now time.Duration) (nodes []int32) {
	for i := range p.nodes {
		if n := &p.nodes[i]; n.contending && !n.paused && n.expiry() == now {
			n.backingOff, n.contending = false, false
			nodes = append(nodes, int32(i))
		}
	}
	return nodes
}

func (p *plain) transmit(sender, addressee int32, now, end, reserved, occupied time.Duration) Frame {
	p.frames++
	for i := range p.nodes {
		n, distance2 := &p.nodes[i], p.distance2(sender, int32(i), now)
		if n.off || distance2 > geometry.Range2(p.config.SenseRange) {
			continue
		}
		if end > n.busyEnds {
			n.busy, n.busyEnds = n.busy+end-max(now, n.busyEnds), end
		}
		if int32(i) == sender {
			n.txEnd, n.nav = end, max(n.nav, occupied)
			if n.held != nil {
				n.held.bad, n.held.spoilt = true, true
			}
		} else {
			loss := max(distance2, 1)
			if !p.config.FreeSpace {
				loss = max(loss, float32(distance2*(1/float32(crossover*crossover)))*distance2)
			}
			p.receive(n, &reception{
				frame: p.frames, start: now, end: end, reserved: reserved, loss: loss, addressed: int32(i) == addressee,
				bad: !p.inRange(sender, int32(i), now) || n.txEnd > now,
			})
		}
		n.follow(now)
	}
	return p.frames
}

func (p *plain) receive(n *plainNode, arrival *reception) {
	held := n.held
	if held != nil && held.start == arrival.start && !held.spoilt && held.loss >= 10*arrival.loss {
		held, arrival = arrival, held
	}
	switch {
	case held == nil:
		held = arrival
	case arrival.loss >= 10*held.loss:
		n.nav = max(n.nav, arrival.end+p.config.EIFS)
	default:
		if arrival.end > held.end {
			held = arrival
		}
		held.bad, held.spoilt = true, true
	}
	n.held = held
}

func (p *plain) receivers(_ int32, frame Frame, _ time.Duration) (nodes []int32) {
	for i, n := range p.nodes {
		if n.decoded == frame && !n.off {
			nodes = append(nodes, int32(i))
		}
	}
	return nodes
}

func (p *plain) Idle(node int32, now time.Duration) bool { return p.nodes[node].idle(now) }

func (p *plain) BackingOff(node int32, _ time.Duration) bool { return p.nodes[node].backingOff }

func (p *plain) BackOff(node int32, now time.Duration, slots int32) {
	n := &p.nodes[node]
	n.backingOff, n.paused, n.slots = true, true, slots
	n.follow(now)
}

func (p *plain) Contend(node int32) { p.nodes[node].contending = true }

func (p *plain) SwitchOff(node int32) {
	n := &p.nodes[node]
	n.off, n.held, n.backingOff, n.contending = true, nil, false, false
}

// Enter leaves a node as it was, so the driver must wait until it has fallen quiet.
func (p *plain) Enter(node int32, _ time.Duration) { p.nodes[node].off = false }

func (p *plain) BusyTime(node int32) time.Duration  { return p.nodes[node].busy }
func (p *plain) BusyUntil(node int32) time.Duration { return p.nodes[node].busyEnds }

func (p *plain) inRange(a, b int32, now time.Duration) bool {
	return !p.nodes[a].off && !p.nodes[b].off && p.distance2(a, b, now) <= geometry.Range2(p.config.Range)
}
