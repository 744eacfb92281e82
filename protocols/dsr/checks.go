package dsr

import (
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel"
)

// checks are the times at which one node looks through its send buffer, some twenty times a second.
//
// Nearly all checks find nothing to do, so the simulator skips them. For that, the time of the k-th check
// is a formula of k and two random numbers, and any one can be found without the ones before it. A check
// is simulated only after a search's deadline, or after news of a node that packets wait for.
type checks struct {
	phase time.Duration
	salt  uint64
	due   time.Duration // of the next check that is simulated
}

func newChecks(net *kernel.Net, n kernel.Node, period time.Duration) checks {
	return checks{phase: net.Jitter(n, period*3/2), salt: uint64(net.Jitter(n, kernel.Forever)), due: kernel.Forever}
}

// after returns the first check after t. They are 1.5 periods apart, each late by up to half a period.
func (c *checks) after(t, period time.Duration) time.Duration {
	step := period * 3 / 2
	for k := (t + c.phase) / step; ; k++ {
		late := time.Duration(random.Mix(c.salt+uint64(k)) % uint64(period/2))
		if at := k*step - c.phase + late; at > t {
			return at
		}
	}
}

// learned must be told when some nodes find routes to others, unless by a reply.
func (s *searcher) learned(nodes, others []kernel.Node) {
	found := filterOf(others)
	for _, n := range nodes {
		if s.awaited[n]&found != 0 {
			s.checkAfter(n, s.net.Now())
		}
	}
}

func (s *searcher) checkAfter(n kernel.Node, t time.Duration) {
	if c := &s.checks[n]; t < c.due {
		if at := c.after(t, s.params.BufferCheck); at < c.due {
			c.due = at
			s.timer.At(n, at, 0)
		}
	}
}

// check sends, all at once, the waiting packets that have a route, and searches on for the rest.
func (s *searcher) check(n kernel.Node, _ int64) {
	c := &s.checks[n]
	if c.due != s.net.Now() { // an earlier check has taken this one's place
		return
	}
	c.due, s.awaited[n] = kernel.Forever, 0
	var delay time.Duration
	for _, waiting := range s.buffer.Keys(n) {
		if !s.release(n, waiting, &delay, 0) {
			s.pursue(n, waiting)
		}
	}
}
