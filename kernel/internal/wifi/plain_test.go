package wifi

import (
	"cmp"
	"math/bits"
	"slices"
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/wifi/phy"
	"manetsweep/kernel/internal/wifi/propagation"
)

// plain states the layer's rules one event at a time, with events at every radio for every frame. It has no ARP.
type plain struct {
	*link.Shared
	rules
	config Config
	medium *propagation.Medium
	nodes  []*plainNode
	events []plainEvent // in order
	intake []*link.Packet
}

// At one instant, what happens to radios comes before the layer's steps.
const (
	radioEnds = iota - 2
	radioArrives
)

type plainEvent struct {
	at    time.Duration
	order int
	node  link.Node
	do    func()
}

type plainFrame struct {
	signal
	to      link.Node
	decoded bool
	forgot  bool
}

type plainNode struct {
	id            link.Node
	backoff, keys random.Stream

	frames, windows []*plainFrame
	held            *plainFrame
	lastPower       int64

	sendUntil, busyUntil, nav, afterError time.Duration
	navFromRTS                            *plainFrame // unless a header has been read since
	slots, window                         int32
	slotsFrom                             time.Duration

	queue                 []*link.Packet
	phase                 phase
	shortTries, longTries int
	long, taken, answered bool
	airTime, deadline     time.Duration
	deadlineMoved, owes   bool

	sending, active, activeUntil time.Duration
}

func newPlain(shared *link.Shared, config Config) link.Layer {
	l := &plain{Shared: shared, rules: config.rules(), config: config}
	l.medium = propagation.New(shared.Field, config.Radio, l.unit, min(l.formats[link.BroadcastFrame].Floor, l.formats[link.DataFrame].Floor), config.ClassDBm...)
	return l
}

func (l *plain) Reset(seed int64, replication int) {
	l.medium.Reset(l.Field.Ceiling(l.config.Duration), l.Class)
	for i := range l.Off {
		n := &plainNode{
			id: link.Node(i), window: l.minWindow,
			backoff: random.New(seed, replication, random.Backoff, i), keys: random.New(seed, replication, random.Radio, i),
		}
		l.nodes = append(l.nodes, n)
		l.backOff(n)
	}
}

// at adds an event. Around it the node counts its backoff down, and plans its access anew.
func (l *plain) at(at time.Duration, order int, n *plainNode, do func()) {
	event := plainEvent{at, order, n.id, func() { l.countDown(n); do(); l.plan(n) }}
	place, _ := slices.BinarySearchFunc(l.events, event, func(a, b plainEvent) int {
		return cmp.Or(cmp.Compare(a.at, b.at), a.order-b.order, int(a.node-b.node), -1)
	})
	l.events = slices.Insert(l.events, place, event)
}

func (l *plain) step() {
	event := l.events[0]
	l.events, l.Now = l.events[1:], event.at
	event.do()
}

func (l *plain) finishRadios() {
	for len(l.events) > 0 && l.events[0].at == l.Now && l.events[0].order < 0 {
		l.step()
	}
}

func (l *plain) Run() {
	for {
		l.finishRadios()
		for ; len(l.intake) > 0; l.intake = l.intake[1:] {
			l.enqueue(l.intake[0])
		}
		if len(l.events) == 0 || l.events[0].at >= l.Until() {
			return
		}
		l.step()
	}
}

func (l *plain) Send(p *link.Packet)                   { l.intake = append(l.intake, p) }
func (l *plain) Enter(link.Node)                       {}
func (l *plain) KnowsAddress(_, _ link.Node) bool      { return true }
func (l *plain) Mute(link.Node, uint32, time.Duration) {}

func (l *plain) Signal(n, _ link.Node) float64 {
	return l.medium.Scale() * float64(l.nodes[n].lastPower) / float64(l.detect)
}

func (l *plain) Activity(n link.Node) (sending, busy, until time.Duration) {
	return l.nodes[n].sending, l.nodes[n].active, l.nodes[n].activeUntil
}

func (l *plain) SwitchOff(id link.Node) {
	l.finishRadios()
	n := l.nodes[id]
	l.countDown(n)
	for _, f := range n.frames {
		f.forgot, f.decoded = true, f.decoded && f.to != id
	}
	n.frames, n.windows, n.held, n.owes = nil, nil, nil, false
}

func (l *plain) Leave(id link.Node) {
	l.SwitchOff(id)
	n := l.nodes[id]
	keep := 0
	if n.phase > broadcasting {
		keep = 1
	} else if len(n.queue) > 0 {
		n.window, n.shortTries, n.longTries, n.taken = l.minWindow, 0, 0, false
	}
	n.queue = n.queue[:keep]
	if n.phase == contending {
		n.phase = resting
	}
}

// The radio.

func (l *plain) transmit(n *plainNode, to link.Node, kind link.FrameKind, length, reserve time.Duration, p *link.Packet) (reached time.Duration) {
	end, key, form := l.Now+length, uint32(n.keys.Uint64()), &l.formats[kind]
	l.Tally.Frames++
	n.held, n.windows, n.afterError, n.sendUntil, n.busyUntil = nil, nil, 0, end, max(n.busyUntil, end)
	n.sending += n.addActive(l.Now, end)
	l.at(end, radioEnds, n, func() { l.sense(n, l.Now-1, l.energy) })

	var hearers []link.Node
	audience, last := map[link.Node]*plainFrame{}, end
	overheard := kind == link.DataFrame && p.Overhear
	for _, group := range l.medium.Begin(n.id, l.Now, key, form.floor, 0) {
		var g propagation.Arrivals
		l.medium.Spread(group, &g)
		for heard := g.Heard; heard != 0; heard &= heard - 1 {
			i := bits.TrailingZeros64(heard)
			other, travel := l.nodes[l.Field.Seated()[int(group)*propagation.GroupSize+i]], time.Duration(g.Travel[i])
			f := &plainFrame{to: to, signal: signal{
				start: l.Now + travel, end: end + travel, power: int64(g.Power[i]), key: key, from: n.id, reserve: int32(reserve), kind: kind,
			}}
			other.frames = append(slices.DeleteFunc(other.frames, func(old *plainFrame) bool { return old.end < l.Now-time.Second/20 }), f)
			l.at(f.start, radioArrives, other, func() { l.arrive(other, f) })
			if f.power >= min(l.detect, l.rules.sense) {
				other.addActive(l.Now, end)
			}
			if f.power < l.detect {
				continue
			}
			hearers = append(hearers, other.id)
			if other.id == to {
				reached = f.end
				l.awaitEnd(other, f)
			} else if to == link.Broadcast || overheard && travel <= l.sifs+l.formats[link.ACKFrame].Lead {
				audience[other.id], last = f, max(last, f.end)
			}
		}
	}
	if to == link.Broadcast || overheard {
		l.at(last, int(audienceEnds), n, func() { l.handUp(n, p, audience) })
	}
	l.Host.Watch(link.Frame{Kind: kind, Sender: n.id, Addressee: to, End: end, Packet: p, Hearers: hearers})
	return reached
}

func (n *plainNode) addActive(start, end time.Duration) time.Duration {
	added := max(end-max(n.activeUntil, start), 0)
	n.active, n.activeUntil = n.active+added, max(n.activeUntil, end)
	return added
}

// power sums the frames that have begun by one time, and last beyond another.
func (n *plainNode) power(begun, beyond time.Duration) (sum int64) {
	for _, f := range n.frames {
		if f.start <= begun && f.end > beyond {
			sum += f.power
		}
	}
	return sum
}

func (l *plain) sense(n *plainNode, begun time.Duration, level int64) {
	for _, f := range n.frames {
		if f.start <= begun && f.end > l.Now && n.power(begun, f.end-1) >= level {
			n.busyUntil = max(n.busyUntil, f.end)
		}
	}
}

func (l *plain) arrive(n *plainNode, f *plainFrame) {
	switch {
	case f.forgot:
	case n.held != nil || l.Now < n.sendUntil:
		l.sense(n, l.Now, l.rules.sense)
	default:
		n.windows = append(n.windows, f)
		l.at(l.Now+detection, radioEnds, n, func() { l.endWindow(n, f) })
	}
}

func (l *plain) endWindow(n *plainNode, f *plainFrame) {
	if !slices.Contains(n.windows, f) {
		return
	}
	n.windows = n.windows[1:]
	switch {
	case slices.ContainsFunc(n.windows, func(other *plainFrame) bool { return other.power > f.power }):
	case f.power < l.detect || sinr(f.power, n.power(l.Now, l.Now)-f.power) < l.detectSINR:
		l.sense(n, l.Now, l.rules.sense)
	default:
		n.held, n.windows = f, nil
		l.at(f.start+l.formats[f.kind].Lead, radioEnds, n, func() { l.endHeader(n, f) })
	}
}

func (n *plainNode) hazard(f *plainFrame, coding *phy.Coding, from, to time.Duration) (hazard float64) {
	cuts := []time.Duration{from, to}
	for _, other := range n.frames {
		cuts = append(cuts, min(max(other.start, from), to), min(max(other.end, from), to))
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i, cut := range cuts[:len(cuts)-1] {
		hazard += coding.Hazard(sinr(f.power, n.power(cut, cut)-f.power), cuts[i+1]-cut)
	}
	return hazard
}

func (l *plain) endHeader(n *plainNode, f *plainFrame) {
	form := &l.formats[f.kind]
	if n.held != f {
		return
	}
	if !survives(n.id, &f.signal, header, n.hazard(f, &form.Header, f.start+form.Preamble, l.Now)) {
		l.freeReceiver(n)
		return
	}
	n.afterError, n.navFromRTS = 0, nil
	if l.Now <= n.deadline {
		n.deadlineMoved = true
		l.await(n, max(n.deadline, f.end+400))
	}
	l.at(f.end, radioEnds, n, func() { l.endPayload(n, f) })
}

func (l *plain) endPayload(n *plainNode, f *plainFrame) {
	form := &l.formats[f.kind]
	if n.held != f {
		return
	}
	f.decoded = survives(n.id, &f.signal, payload, n.hazard(f, &form.Payload, f.start+form.Lead, f.end))
	l.freeReceiver(n)
	if !f.decoded {
		n.afterError = f.end + l.eifs - l.difs
		return
	}
	n.lastPower = f.power
	if until := f.end + time.Duration(f.reserve); f.to != n.id && until > n.nav {
		n.nav = until
		if f.kind == link.RTSFrame {
			n.navFromRTS = f
			l.at(f.end+l.rtsNAVTimeout, radioArrives, n, func() {
				if n.navFromRTS == f {
					n.nav = min(n.nav, l.Now)
				}
			})
		}
	}
}

func (l *plain) freeReceiver(n *plainNode) {
	n.held, n.busyUntil = nil, max(n.busyUntil, l.Now)
	l.sense(n, l.Now, l.rules.sense)
}

// The MAC.

func (l *plain) countsFrom(n *plainNode) time.Duration {
	if n.held != nil {
		return never
	}
	return max(n.slotsFrom, max(n.busyUntil, n.nav, n.afterError)+l.difs)
}

func (l *plain) countDown(n *plainNode) {
	for n.slots > 0 && l.countsFrom(n)+l.slot <= l.Now {
		n.slots, n.slotsFrom = n.slots-1, l.countsFrom(n)+l.slot
	}
}

func (l *plain) backOff(n *plainNode) {
	n.slots, n.slotsFrom = int32(n.backoff.Below(int64(n.window)+1)), l.Now
}

func (l *plain) plan(n *plainNode) {
	due := func() time.Duration { return l.countsFrom(n) + time.Duration(n.slots)*l.slot }
	planned := func(e plainEvent) bool { return e.node == n.id && e.order == int(wake) && e.at == due() }
	if n.phase == contending && n.held == nil && !l.Off[n.id] && !slices.ContainsFunc(l.events, planned) {
		l.at(due(), int(wake), n, func() {
			if n.phase == contending && due() <= l.Now && !l.Off[n.id] {
				l.beginAttempt(n)
			}
		})
	}
}

func (l *plain) enqueue(p *link.Packet) {
	n := l.nodes[p.From]
	l.countDown(n)
	l.dropOld(n)
	if len(n.queue) > l.Queues.Capacity() {
		l.Host.Lose(p, link.QueueFull)
		return
	}
	p.Queued, n.queue = l.Now, append(n.queue, p)
	if len(n.queue) > 1 || n.phase >= broadcasting {
		return
	}
	if busy := n.held != nil || max(n.busyUntil, n.nav) > l.Now; n.slots == 0 && busy {
		l.backOff(n)
	} else if n.slots == 0 {
		n.slotsFrom = l.Now + l.difs
	}
	n.phase = contending
	l.plan(n)
}

func (l *plain) dropOld(n *plainNode) {
	for i := len(n.queue) - 1; i > 0 || i == 0 && n.phase <= broadcasting; i-- {
		if l.Now-n.queue[i].Queued < l.config.QueueLifetime {
			continue
		}
		l.Host.Lose(n.queue[i], link.TooOld)
		n.queue, n.taken = slices.Delete(n.queue, i, i+1), n.taken && i > 0
		if i == 0 && !l.config.Quirks {
			n.window, n.shortTries, n.longTries = l.minWindow, 0, 0
		}
	}
}

func (l *plain) beginAttempt(n *plainNode) {
	l.dropOld(n)
	if len(n.queue) == 0 {
		l.endAttempt(n)
		return
	}
	p := n.queue[0]
	size := int(p.Size) + 44
	n.long, n.airTime = size > l.config.RTSThreshold, l.formats[link.DataFrame].AirTime(size)
	switch {
	case p.To == link.Broadcast:
		n.phase, n.queue = broadcasting, n.queue[1:]
		l.transmit(n, p.To, link.BroadcastFrame, l.formats[link.BroadcastFrame].AirTime(size), 0, p)
	case n.long:
		l.sendAndAwait(n, awaitingCTS, link.RTSFrame, l.rts, 3*l.sifs+l.cts+n.airTime+l.ack)
	default:
		l.sendAndAwait(n, awaitingACK, link.DataFrame, n.airTime, l.sifs+l.ack)
	}
}

func (l *plain) sendAndAwait(n *plainNode, then phase, kind link.FrameKind, length, reserve time.Duration) {
	n.phase, n.deadlineMoved, n.answered = then, false, false
	reached := l.transmit(n, n.queue[0].To, kind, length, reserve, n.queue[0])
	l.await(n, max(l.Now+length+l.sifs+l.slot+l.formats[kind+1].Lead, reached+l.sifs))
}

func (l *plain) await(n *plainNode, deadline time.Duration) {
	n.deadline = deadline
	l.at(deadline, int(wake), n, func() {
		if n.deadline == l.Now {
			l.timeOut(n)
		}
	})
}

func (l *plain) awaitEnd(n *plainNode, f *plainFrame) {
	form, alone, step := &l.formats[f.kind], plainNode{frames: []*plainFrame{f}}, weakUnicastEnds
	if survives(n.id, &f.signal, header, alone.hazard(f, &form.Header, f.start+form.Preamble, f.start+form.Lead)) &&
		survives(n.id, &f.signal, payload, alone.hazard(f, &form.Payload, f.start+form.Lead, f.end)) {
		step = unicastEnds
	}
	l.at(f.end, int(step), n, func() {
		if f.decoded {
			l.take(n, f)
		} else if step == unicastEnds && !l.Off[n.id] {
			l.Tally.Collisions++
		}
	})
}

func (l *plain) take(n *plainNode, f *plainFrame) {
	sender := l.nodes[f.from]
	answer := func(length, reserve time.Duration) {
		n.owes = true
		l.at(l.Now+l.sifs, int(respond), n, func() {
			if n.owes {
				sender.answered = true
				l.transmit(n, sender.id, f.kind+1, length, reserve, sender.queue[0])
			}
		})
	}
	switch {
	case f.kind == link.RTSFrame && n.nav <= l.Now:
		answer(l.cts, 2*l.sifs+sender.airTime+l.ack)
	case f.kind == link.DataFrame:
		answer(l.ack, 0)
		if !sender.taken {
			sender.taken = true
			l.Host.Receive(n.id, sender.queue[0])
		}
	case f.kind == link.CTSFrame && n.phase == awaitingCTS && n.answered:
		n.phase, n.shortTries, n.deadline = cleared, 0, 0
		l.at(l.Now+l.sifs, int(respond), n, func() {
			if l.Off[n.id] || n.queue[0].Lost {
				l.timeOut(n)
			} else {
				l.sendAndAwait(n, awaitingACK, link.DataFrame, n.airTime, l.sifs+l.ack)
			}
		})
	case f.kind == link.ACKFrame && n.phase == awaitingACK && n.answered:
		n.window, n.deadline = l.minWindow, 0
		if n.long {
			n.longTries = 0
		} else {
			n.shortTries = 0
		}
		l.Host.Release(n.queue[0])
		n.queue, n.taken = n.queue[1:], false
		l.endAttempt(n)
	}
}

func (l *plain) timeOut(n *plainNode) {
	n.deadline = 0
	if !n.deadlineMoved {
		n.busyUntil = max(n.busyUntil, l.Now)
	}
	count, limit := &n.shortTries, 7
	if n.long && n.phase != awaitingCTS {
		count, limit = &n.longTries, 4
	}
	*count++
	switch {
	case n.queue[0].Lost:
		n.queue, n.taken, n.window, n.shortTries, n.longTries = n.queue[1:], false, l.minWindow, 0, 0
	case *count < limit || n.phase == awaitingCTS && l.config.Quirks:
		n.window = min(2*n.window+1, 1023)
	default:
		l.GiveUp(n.queue[0])
		n.queue, n.taken, n.window, *count = n.queue[1:], false, l.minWindow, 0
	}
	l.endAttempt(n)
}

func (l *plain) handUp(n *plainNode, p *link.Packet, audience map[link.Node]*plainFrame) {
	var decoded []link.Node
	for id, f := range audience {
		if f.decoded && !l.Off[id] {
			decoded = append(decoded, id)
		}
	}
	slices.Sort(decoded)
	if p.To != link.Broadcast {
		l.Host.Overhear(decoded, p)
		return
	}
	l.Host.ReceiveAll(decoded, p)
	l.endAttempt(n)
}

func (l *plain) endAttempt(n *plainNode) {
	n.phase = resting
	if l.Off[n.id] {
		return
	}
	l.dropOld(n)
	l.backOff(n)
	if len(n.queue) > 0 {
		n.phase = contending
	}
}
