package dsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// An agent is the protocol that a [searcher] works for.
type agent interface {
	// routeTo returns the route on which node n would send a packet to dst now, or nil.
	routeTo(n, dst kernel.Node) []kernel.Node
	// launch sends a packet on the route that routeTo has just given.
	launch(n kernel.Node, p *kernel.Packet, route []kernel.Node, delay time.Duration)
	// ask sends a request, to node n's neighbours alone or through the network.
	ask(n, dst kernel.Node, flood bool)
}

// A searcher keeps packets that have no route, and decides when to ask for one (RFC 4728, 8.2.1).
// A round of asking is a request to the neighbours and then, if that brings nothing, a flood.
type searcher struct {
	net        *kernel.Net
	params     SearchParams
	oneHopWait time.Duration
	agent      agent

	buffer   *toolkit.Buffer[need]
	searches *kernel.Table[kernel.Node, attempt]
	checks   []checks
	awaited  []filter // by node: the destinations that its packets may wait for
	timer    kernel.Timer

	latest    *kernel.Table[kernel.Node, kernel.Flood] // by origin
	lastHeard []kernel.Flood
	evicted   []kernel.Flood // by node: the newest request that has had to make room
}

// A need is what waiting packets have in common.
type need struct {
	dst kernel.Node
	own bool // or else the node is salvaging them for others
}

// An attempt is how far a search for one destination has come.
type attempt struct {
	nextRound time.Duration
	floodAt   time.Duration // 0 unless this round's flood is still to come
	rounds    int           // since the last reply
	open      bool          // it has been counted, and its packets have not left
}

// newSearcher builds a searcher. With a oneHopWait of 0, a round is only a flood.
func newSearcher(net *kernel.Net, params SearchParams, oneHopWait time.Duration, agent agent) *searcher {
	s := &searcher{
		net:        net,
		params:     params,
		oneHopWait: oneHopWait,
		agent:      agent,
		buffer:     toolkit.NewQuietBuffer[need](net, params.BufferParams),
		searches:   kernel.NewTable[kernel.Node, attempt](net),
		checks:     make([]checks, net.Nodes()),
		awaited:    make([]filter, net.Nodes()),
		latest:     kernel.NewTable[kernel.Node, kernel.Flood](net),
		evicted:    make([]kernel.Flood, net.Nodes()),
		lastHeard:  make([]kernel.Flood, net.Nodes()),
	}
	s.timer = net.NewTimer(s.check)
	return s
}

// reset starts a replication.
func (s *searcher) reset() {
	s.buffer.Reset()
	clear(s.lastHeard)
	clear(s.evicted)
	clear(s.awaited)
	for n := range s.checks {
		s.checks[n] = newChecks(s.net, kernel.Node(n), s.params.BufferCheck)
	}
}

// send sends one of node n's own packets at once, or keeps it and searches for a route.
func (s *searcher) send(n kernel.Node, p *kernel.Packet) {
	if route := s.agent.routeTo(n, p.Dst); route != nil {
		s.agent.launch(n, p, route, 0)
		return
	}
	waiting := need{dst: p.Dst, own: true}
	s.buffer.Add(n, waiting, p)
	s.pursue(n, waiting)
}

// keep holds another node's packet for which n has no route. For such packets a node asks only its
// neighbours, and only in a search's first round; each later round gives up one packet instead.
func (s *searcher) keep(n kernel.Node, p *kernel.Packet) {
	s.buffer.Add(n, need{dst: p.Dst}, p)
	s.checkAfter(n, s.net.Now())
}

// answered ends node n's back-off for dst, and sends every waiting packet that now has a route.
// They go a gap apart, as ARP holds only one while it asks for the next hop's address.
func (s *searcher) answered(n, dst kernel.Node) {
	if sought := s.searches.Get(n, dst); sought != nil {
		*sought = attempt{}
	}
	var delay time.Duration
	for _, waiting := range s.buffer.Keys(n) {
		if !s.release(n, waiting, &delay, s.params.ReleaseGap) && waiting.dst == dst {
			s.checkAfter(n, s.net.Now())
		}
	}
}

func (s *searcher) release(n kernel.Node, waiting need, delay *time.Duration, gap time.Duration) bool {
	route := s.agent.routeTo(n, waiting.dst)
	if route == nil {
		return false
	}
	for p := range s.buffer.Take(n, waiting) {
		s.agent.launch(n, p, route, *delay)
		*delay += gap
	}
	if sought := s.searches.Get(n, waiting.dst); sought != nil {
		sought.open = false
	}
	return true
}

// pursue takes a search's next step if that is due, and arranges a check for the one after.
func (s *searcher) pursue(n kernel.Node, waiting need) {
	now := s.net.Now()
	sought, _ := s.searches.Ensure(n, waiting.dst)
	switch {
	case now >= sought.nextRound:
		s.beginRound(n, waiting, sought)
	case waiting.own && sought.floodAt > 0 && now >= sought.floodAt:
		sought.floodAt = 0
		s.agent.ask(n, waiting.dst, true)
	}
	s.awaited[n].add(waiting.dst)
	if waiting.own && sought.floodAt > 0 {
		s.checkAfter(n, min(sought.floodAt, sought.nextRound))
	} else {
		s.checkAfter(n, sought.nextRound)
	}
}

func (s *searcher) beginRound(n kernel.Node, waiting need, sought *attempt) {
	now := s.net.Now()
	sought.rounds++
	sought.nextRound = now + s.params.WaitAfter(sought.rounds)
	if !waiting.own && sought.rounds > 1 {
		s.net.Drop(s.buffer.TakeOne(n, waiting), kernel.NoRoute)
		return
	}
	if !sought.open {
		sought.open = true
		s.net.CountDiscovery()
	}
	if s.oneHopWait > 0 {
		sought.floodAt = now + s.oneHopWait
	}
	s.agent.ask(n, waiting.dst, waiting.own && s.oneHopWait == 0)
}

// seen reports whether node n has dealt with a request, or with a later one from the same origin.
func (s *searcher) seen(n kernel.Node, request *kernel.Packet) bool {
	if request.Flood == s.lastHeard[n] || request.Src == n {
		return true
	}
	latest := s.latest.Get(n, request.Src)
	return latest != nil && *latest >= request.Flood
}

// mayHaveForgotten reports whether a request is as old as one that node n has had to forget, and so may be one
// that it has dealt with. DSR itself does not ask, as ns-2's does not.
func (s *searcher) mayHaveForgotten(n kernel.Node, request *kernel.Packet) bool {
	return request.Flood <= s.evicted[n]
}

// note records that relay n has dealt with a request, and will ignore its other copies.
func (s *searcher) note(n kernel.Node, request *kernel.Packet) {
	s.lastHeard[n] = request.Flood
	s.net.MuteFlood(n, request.Flood, kernel.Forever)
	latest, _ := s.latest.Ensure(n, request.Src)
	*latest = request.Flood
	if s.latest.Len(n) > s.params.RequestTable {
		for oldest, flood := range s.latest.All(n) {
			s.evicted[n] = max(s.evicted[n], *flood)
			s.latest.Delete(n, oldest)
			break
		}
	}
}
