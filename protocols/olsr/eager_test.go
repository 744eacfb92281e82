package olsr_test

import (
	"cmp"
	"slices"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr"
)

// eager is OLSR as the RFC and ns-3 word it: lists of tuples in order of insertion, a timer for each
// expiry, and MPRs and routes computed anew at each change. It does not split or fragment packets.
type eager struct {
	net    *kernel.Net
	params olsr.Params
	hooks  olsr.Hooks
	ns3    bool

	hold, topologyHold, jitter time.Duration

	nodes    []*eagerNode
	messages []eagerMessage
	kinds    map[string]*kernel.Message

	helloDue, tcDue, packetDue, linkDue, expiryDue kernel.Timer
}

type eagerNode struct {
	self       kernel.Node
	links      []*linkTuple
	twoHops    []tuple
	topology   []tuple
	selectors  map[kernel.Node]time.Duration
	duplicates map[int]bool
	mprs, told map[kernel.Node]bool // as computed, and as the last HELLO said
	routes     map[kernel.Node]eagerRoute

	hellos, ansn      int
	ansnRises         bool
	advertised        []eagerAdvert
	tcsUntil, sendsAt time.Duration
	outbox            []eagerCopy
}

type linkTuple struct {
	neighbour                        kernel.Node
	symTime, asymTime, lostTime, end time.Duration
	timer                            time.Duration
	symmetric                        bool
	willingness, helloNumber         int
	cost, measured                   float32
}

type tuple struct {
	from, to kernel.Node
	end      time.Duration
	ansn     int
	cost     float32
}

type eagerRoute struct {
	next     kernel.Node
	distance float64
}

type eagerAdvert struct {
	node            kernel.Node
	link, neighbour string
	cost, measured  float32
}

type eagerMessage struct {
	hello                     bool
	originator                kernel.Node
	number, size, willingness int
	adverts                   []eagerAdvert
}

type eagerCopy struct{ message, ttl int }

func newEager(net *kernel.Net, params olsr.Params, hooks olsr.Hooks) *eager {
	e := &eager{net: net, params: params, hooks: hooks, ns3: net.NS3Quirks()}
	e.hold = time.Duration(params.NeighbourHoldFactor * float64(params.HelloInterval))
	e.topologyHold = time.Duration(params.TopologyHoldFactor * float64(params.TCInterval))
	e.jitter = time.Duration(params.JitterFactor * float64(min(params.HelloInterval, params.TCInterval)))
	e.kinds = map[string]*kernel.Message{
		"HELLO": net.NewHello("HELLO", e.receive), "HELLO+TC": net.NewHello("HELLO+TC", e.receive), "TC": net.NewMessage("TC", e.receive),
	}
	timer := func(fire func(*eagerNode)) kernel.Timer {
		return net.NewTimer(func(n kernel.Node, _ int64) { fire(e.nodes[n]) })
	}
	e.helloDue, e.tcDue, e.linkDue, e.expiryDue = timer(e.makeHello), timer(e.makeTC), timer(e.checkLinks), timer(e.expire)
	e.packetDue = timer(func(x *eagerNode) {
		if net.Now() == x.sendsAt {
			e.send(x)
		}
	})
	return e
}

func (e *eager) Reset() {
	for n := range kernel.Node(e.net.Nodes()) {
		e.nodes = append(e.nodes, &eagerNode{self: n, selectors: map[kernel.Node]time.Duration{}, duplicates: map[int]bool{}})
		e.helloDue.After(n, e.unlessInPhase(n, e.params.HelloInterval), 0)
		e.tcDue.After(n, e.unlessInPhase(n, e.params.TCInterval), 0)
	}
}

func (e *eager) unlessInPhase(n kernel.Node, limit time.Duration) time.Duration {
	if e.ns3 {
		return 0
	}
	return e.net.Jitter(n, limit)
}

func (x *eagerNode) link(neighbour kernel.Node) *linkTuple {
	for _, l := range x.links {
		if l.neighbour == neighbour {
			return l
		}
	}
	return nil
}

func (x *eagerNode) isNear(n kernel.Node) bool {
	l := x.link(n)
	return n == x.self || l != nil && l.symmetric
}

func (e *eager) makeHello(x *eagerNode) {
	now := e.net.Now()
	x.hellos++
	x.told = x.mprs
	m, blocks := eagerMessage{hello: true, originator: x.self, number: x.hellos, size: 16, willingness: 3}, map[string]bool{}
	if e.hooks.Willingness != nil {
		m.willingness = e.hooks.Willingness(x.self)
	}
	for _, l := range x.links {
		a := eagerAdvert{l.neighbour, "lost", "not", l.cost, l.measured}
		switch {
		case l.lostTime > now:
		case l.symTime > now:
			a.link = "sym"
		case l.asymTime > now:
			a.link = "asym"
		}
		if x.mprs[l.neighbour] {
			a.neighbour = "mpr"
		} else if l.symmetric {
			a.neighbour = "sym"
		}
		m.size += 4
		if e.ns3 || !blocks[a.link+a.neighbour] {
			m.size += 4
		}
		if e.hooks.LinkCost != nil {
			m.size += 8
		}
		m.adverts, blocks[a.link+a.neighbour] = append(m.adverts, a), true
	}
	e.originate(x, m, 1)
	e.helloDue.After(x.self, e.params.HelloInterval-e.unlessInPhase(x.self, e.jitter), 0)
}

func (e *eager) makeTC(x *eagerNode) {
	m, now, added := eagerMessage{originator: x.self, size: 16}, e.net.Now(), false
	for _, l := range x.links {
		redundant := l.symmetric && (e.params.TCRedundancy == 2 || e.params.TCRedundancy == 1 && x.told[l.neighbour])
		if x.selectors[l.neighbour] > 0 || redundant {
			a := eagerAdvert{node: l.neighbour, cost: l.cost}
			m.adverts, m.size, added = append(m.adverts, a), m.size+4, added || !slices.Contains(x.advertised, a)
			x.tcsUntil = now + e.topologyHold
		}
	}
	if e.hooks.LinkCost != nil {
		m.size += 4 * len(m.adverts)
	}
	if len(m.adverts) > 0 || !e.ns3 && now < x.tcsUntil {
		if added || e.ns3 && x.ansnRises || !e.ns3 && len(m.adverts) != len(x.advertised) {
			x.ansn++
		}
		m.number, x.advertised, x.ansnRises = x.ansn, m.adverts, false
		e.originate(x, m, 255)
	}
	e.tcDue.After(x.self, e.params.TCInterval-e.unlessInPhase(x.self, e.jitter), 0)
}

func (e *eager) originate(x *eagerNode, m eagerMessage, ttl int) {
	c := eagerCopy{len(e.messages), ttl}
	e.messages = append(e.messages, m)
	if e.ns3 {
		e.queue(x, c)
		return
	}
	x.outbox = append(x.outbox, c)
	e.send(x)
}

func (e *eager) queue(x *eagerNode, c eagerCopy) {
	x.outbox = append(x.outbox, c)
	if len(x.outbox) == 1 {
		x.sendsAt = e.net.Now() + e.net.Jitter(x.self, e.jitter)
		e.packetDue.At(x.self, x.sendsAt, 0)
	}
}

func (e *eager) send(x *eagerNode) {
	if len(x.outbox) == 0 {
		return
	}
	size, has := 32, map[bool]bool{}
	for _, c := range x.outbox {
		size, has[e.messages[c.message].hello] = size+e.messages[c.message].size, true
	}
	kind := map[[2]bool]string{{true, false}: "HELLO", {true, true}: "HELLO+TC", {false, true}: "TC"}[[2]bool{has[true], has[false]}]
	p := e.kinds[kind].New(x.self, kernel.Broadcast, size)
	for _, c := range x.outbox {
		p.List = append(p.List, int64(c.message), int64(c.ttl))
	}
	x.outbox = nil
	e.net.Send(x.self, kernel.Broadcast, p)
}

func (e *eager) receive(n kernel.Node, p *kernel.Packet) {
	x := e.nodes[n]
	for pair := range slices.Chunk(p.List, 2) {
		id, ttl := int(pair[0]), int(pair[1])
		switch m, l := e.messages[id], x.link(p.From); {
		case m.hello:
			e.processHello(x, m, p)
		case m.originator != n && !x.duplicates[id] && l != nil && l.symTime > e.net.Now():
			x.duplicates[id] = true
			e.processTC(x, m)
			if x.selectors[p.From] > 0 && ttl > 1 {
				e.queue(x, eagerCopy{id, ttl - 1})
			}
		}
	}
	e.computeRoutes(x)
}

func (e *eager) processHello(x *eagerNode, m eagerMessage, p *kernel.Packet) {
	now, l := e.net.Now(), x.link(m.originator)
	created := l == nil
	if created {
		l = &linkTuple{neighbour: m.originator, cost: 1, helloNumber: m.number - 1}
		x.links, x.ansnRises = append(x.links, l), true
	}
	var mine eagerAdvert
	if i := slices.IndexFunc(m.adverts, func(a eagerAdvert) bool { return a.node == x.self }); i >= 0 {
		mine = m.adverts[i]
	}
	if e.hooks.LinkCost != nil {
		cost, measured := e.hooks.LinkCost(x.self, olsr.Link{
			Neighbour: l.neighbour, New: created, Missed: max(m.number-l.helloNumber-1, 0), Measured: float64(l.measured), Reported: float64(mine.measured),
		}, p)
		l.cost, l.measured = float32(cost), float32(measured)
	}
	l.asymTime, l.willingness, l.helloNumber = now+e.hold, m.willingness, max(m.number, l.helloNumber)
	if mine.link == "lost" {
		l.symTime = 0
	} else if mine.link != "" && l.lostTime <= now {
		l.symTime, l.end = now+e.hold, now+2*e.hold
	}
	l.end, l.symmetric = max(l.end, l.asymTime), l.symTime > now
	if l.symmetric {
		e.populateTwoHops(x, m)
	}
	e.computeMPRs(x)
	if mine.neighbour == "mpr" {
		x.ansnRises = x.ansnRises || x.selectors[l.neighbour] == 0
		x.selectors[l.neighbour] = now + e.hold
	}
	e.expiryDue.After(x.self, e.hold, 0)
	if created || !e.ns3 {
		l.timer = now
		e.checkLinks(x)
	}
}

func (e *eager) populateTwoHops(x *eagerNode, m eagerMessage) {
	end := e.net.Now() + e.hold
	for _, a := range m.adverts {
		if a.neighbour == "not" || a.node == x.self {
			continue
		}
		fresh := tuple{from: m.originator, to: a.node, end: end, cost: a.cost}
		if i := slices.IndexFunc(x.twoHops, func(t tuple) bool { return t.from == fresh.from && t.to == fresh.to }); i >= 0 {
			x.twoHops[i] = fresh
		} else {
			x.twoHops = append(x.twoHops, fresh)
		}
	}
	x.twoHops = slices.DeleteFunc(x.twoHops, func(t tuple) bool { return t.from == m.originator && t.end != end })
}

func (e *eager) processTC(x *eagerNode, m eagerMessage) {
	if slices.ContainsFunc(x.topology, func(t tuple) bool { return t.from == m.originator && t.ansn > m.number }) {
		return
	}
	x.topology = slices.DeleteFunc(x.topology, func(t tuple) bool { return t.from == m.originator && t.ansn < m.number })
	for _, a := range m.adverts {
		fresh := tuple{m.originator, a.node, e.net.Now() + e.topologyHold, m.number, a.cost}
		if i := slices.IndexFunc(x.topology, func(t tuple) bool { return t.from == fresh.from && t.to == fresh.to }); i >= 0 {
			x.topology[i] = fresh
		} else if i := slices.IndexFunc(x.topology, func(t tuple) bool { return t.from == fresh.from }); i >= 0 {
			x.topology = slices.Insert(x.topology, i, fresh) // one originator's tuples stay together
		} else {
			x.topology = append(x.topology, fresh)
		}
	}
	e.expiryDue.After(x.self, e.topologyHold, 0)
}

func (e *eager) checkLinks(x *eagerNode) {
	now := e.net.Now()
	for _, l := range slices.Clone(x.links) {
		switch {
		case l.timer != now:
			continue
		case l.end <= now:
			x.links = slices.DeleteFunc(x.links, func(other *linkTuple) bool { return other == l })
			continue
		case l.symTime > now:
			l.timer = l.symTime
		default:
			l.timer, l.symmetric = l.end, false
			x.twoHops = slices.DeleteFunc(x.twoHops, func(t tuple) bool { return t.from == l.neighbour })
			delete(x.selectors, l.neighbour)
			e.computeMPRs(x)
			e.computeRoutes(x)
		}
		e.linkDue.At(x.self, l.timer, 0)
	}
}

func (e *eager) expire(x *eagerNode) {
	before := len(x.twoHops) + len(x.topology) + len(x.selectors)
	expired := func(t tuple) bool { return t.end <= e.net.Now() }
	x.twoHops, x.topology = slices.DeleteFunc(x.twoHops, expired), slices.DeleteFunc(x.topology, expired)
	e.checkLinks(x)
	for selector, end := range x.selectors {
		if end <= e.net.Now() {
			delete(x.selectors, selector)
			x.ansnRises = true
		}
	}
	if !e.ns3 && before != len(x.twoHops)+len(x.topology)+len(x.selectors) {
		e.computeMPRs(x)
		e.computeRoutes(x)
	}
}

func (e *eager) computeMPRs(x *eagerNode) {
	uncovered, ways, degree := []tuple{}, map[kernel.Node]int{}, map[kernel.Node]int{}
	for _, t := range x.twoHops {
		if x.isNear(t.from) && x.link(t.from).willingness != olsr.WillNever && !x.isNear(t.to) {
			uncovered = append(uncovered, t)
			ways[t.to]++
			degree[t.from]++
		}
	}
	x.mprs = map[kernel.Node]bool{}
	for _, l := range x.links {
		x.mprs[l.neighbour] = l.symmetric && l.willingness == olsr.WillAlways
	}
	for _, t := range uncovered {
		x.mprs[t.from] = x.mprs[t.from] || ways[t.to] == 1
	}
	if e.ns3 {
		clear(degree)
	}
	for {
		covered, reach := map[kernel.Node]bool{}, map[kernel.Node]int{}
		for _, t := range uncovered {
			covered[t.to] = covered[t.to] || x.mprs[t.from]
		}
		uncovered = slices.DeleteFunc(uncovered, func(t tuple) bool { return covered[t.to] })
		if len(uncovered) == 0 {
			return
		}
		for _, t := range uncovered {
			reach[t.from]++
		}
		useful := slices.DeleteFunc(slices.Clone(x.links), func(l *linkTuple) bool { return reach[l.neighbour] == 0 })
		x.mprs[slices.MaxFunc(useful, func(a, b *linkTuple) int {
			return cmp.Or(a.willingness-b.willingness, reach[a.neighbour]-reach[b.neighbour], degree[a.neighbour]-degree[b.neighbour])
		}).neighbour] = true
	}
}

func (e *eager) computeRoutes(x *eagerNode) {
	x.routes = map[kernel.Node]eagerRoute{x.self: {x.self, 0}}
	if e.hooks.LinkCost != nil {
		x.routeByCost()
		return
	}
	for _, l := range x.links {
		if l.symmetric {
			x.routes[l.neighbour] = eagerRoute{l.neighbour, 1}
		}
	}
	twoHops := x.twoHops
	if !e.ns3 { // the last one wins
		twoHops = slices.SortedFunc(slices.Values(twoHops), func(s, t tuple) int {
			a, b := x.link(s.from), x.link(t.from)
			return cmp.Or(a.willingness-b.willingness, int(min(x.selectors[s.from], 1)-min(x.selectors[t.from], 1)),
				slices.Index(x.links, b)-slices.Index(x.links, a))
		})
	}
	for _, t := range twoHops {
		if via, ok := x.routes[t.from]; ok && !x.isNear(t.to) && x.link(t.from).willingness != olsr.WillNever {
			x.routes[t.to] = eagerRoute{via.next, 2}
		}
	}
	for h, added := 2.0, true; added; h++ {
		added = false
		for _, t := range x.topology {
			if _, ok := x.routes[t.to]; !ok && x.routes[t.from].distance == h {
				x.routes[t.to], added = eagerRoute{x.routes[t.from].next, h + 1}, true
			}
		}
	}
}

func (x *eagerNode) routeByCost() {
	var open []kernel.Node
	offer := func(to, next kernel.Node, distance float64) {
		if known, ok := x.routes[to]; !ok {
			open = append(open, to)
		} else if known.distance <= distance {
			return
		}
		x.routes[to] = eagerRoute{next, distance}
	}
	for _, l := range x.links {
		if l.symmetric {
			offer(l.neighbour, l.neighbour, float64(l.cost))
		}
	}
	for len(open) > 0 {
		slices.SortFunc(open, func(a, b kernel.Node) int {
			return cmp.Or(cmp.Compare(x.routes[a].distance, x.routes[b].distance), int(a-b))
		})
		from, arcs := open[0], x.topology
		open = open[1:]
		if x.isNear(from) {
			arcs = x.twoHops
			if x.link(from).willingness == olsr.WillNever {
				continue
			}
		}
		for _, t := range arcs {
			if t.from == from {
				offer(t.to, x.routes[from].next, x.routes[from].distance+float64(t.cost))
			}
		}
	}
}

func (e *eager) NextHop(n, dst kernel.Node) (kernel.Node, bool) {
	route, ok := e.nodes[n].routes[dst]
	return route.next, ok
}

func (e *eager) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = e.params.TTL
	e.route(n, p, kernel.NoRoute)
}

func (e *eager) Forward(n kernel.Node, p *kernel.Packet) {
	p.TTL--
	if p.TTL == 0 || e.ns3 && p.Src == n {
		e.net.Drop(p, kernel.Looped)
	} else {
		e.route(n, p, kernel.NoRoute)
	}
}

func (e *eager) LinkFailed(n kernel.Node, p *kernel.Packet) {
	if !e.params.LinkFeedback {
		e.net.Drop(p, kernel.LinkBroken)
		return
	}
	now, neighbour := e.net.Now(), p.To
	if l := e.nodes[n].link(neighbour); l != nil {
		l.symTime, l.lostTime, l.end, l.timer = 0, now+e.hold, now+e.hold, now
		e.checkLinks(e.nodes[n])
	}
	e.route(n, p, kernel.LinkBroken)
	for queued := range e.net.Unqueue(n, neighbour) {
		e.route(n, queued, kernel.LinkBroken)
	}
}

func (e *eager) route(n kernel.Node, p *kernel.Packet, otherwise kernel.Cause) {
	if next, ok := e.NextHop(n, p.Dst); ok {
		e.net.Send(n, next, p)
	} else {
		e.net.Drop(p, otherwise)
	}
}
