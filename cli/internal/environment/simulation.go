package environment

import (
	"errors"
	"fmt"
	"iter"
	"time"

	"manetsweep/grid"
	"manetsweep/internal/drive"
	"manetsweep/kernel"
	"manetsweep/protocols/policy"
)

// A simulation runs one replication after another, and pauses at each decision.
type simulation struct {
	action      int
	grid        *grid.Grid
	replication int
	point       *grid.Point
	kernel      *kernel.Simulator // nil if the point needs a new one
	history     history

	// The coroutine of the present replication. Resume is nil once that has been reported as ended.
	resume    func() (*policy.Decision, bool)
	stop      func()
	pause     func(*policy.Decision) bool
	abandoned bool
	result    *kernel.Result

	reply [parts][]byte
	err   error
}

// accept takes the next command. If that starts a replication, g is the grid with its seed.
func (s *simulation) accept(c command, g *grid.Grid) error {
	s.action = c.action
	if c.action != start {
		if s.resume == nil || c.action < 0 {
			return errors.New("there is no decision to make: start a replication first")
		}
		return nil
	}
	if c.replication < 0 {
		return fmt.Errorf("there is no replication %d: they count from 0", c.replication)
	}
	if s.stop != nil {
		s.stop()
	}
	s.replication = int(c.replication)
	if g == s.grid && !s.point.Varies() {
		return nil
	}
	point, err := g.Replication(0, s.replication)
	s.grid, s.point, s.kernel = g, point, nil
	return err
}

// advance carries out the command, and writes the simulation's share of the reply.
func (s *simulation) advance() {
	for part := range s.reply {
		s.reply[part] = s.reply[part][:0]
	}
	if s.action == start {
		s.history.reset()
		s.abandoned = false
		s.resume, s.stop = iter.Pull(s.run)
	}
	decision, deciding := s.resume()
	switch {
	case s.err != nil:
	case deciding:
		s.report(decision, false)
	case s.action == start: // it has no decision at all, but an episode must have a step
		s.report(nil, false)
	default:
		s.resume = nil
		s.report(nil, true)
		s.err = s.reportRun(s.result)
	}
}

// run is the coroutine.
func (s *simulation) run(pause func(*policy.Decision) bool) {
	s.pause = pause
	result, err := drive.Replication{Seed: s.grid.Seed, Number: s.replication, Build: s.build, Steps: s.steps}.Run()
	s.result = result
	if err == nil || errors.Is(err, errAbandoned) {
		return
	}
	s.err = fmt.Errorf("replication %d of seed %d failed: %w", s.replication, s.grid.Seed, err)
	crash, crashed := errors.AsType[*drive.Crash](err)
	if crashed {
		s.err = fmt.Errorf("%w\n%s", s.err, crash.Stack)
	}
}

func (s *simulation) build() (*kernel.Simulator, error) {
	if s.kernel != nil {
		return s.kernel, nil
	}
	built, err := kernel.New(s.point.Config, policy.WithAgent(s.decide), s.point.Params)
	if err != nil {
		return nil, err
	}
	built.TraceData(s.history.follow)
	s.kernel = built
	return built, nil
}

var errAbandoned = errors.New("the replication was left for another")

// steps advances in slices. A replication that is abandoned in a decision runs to the end of its slice,
// which leaves the simulator fit to be used again.
func (s *simulation) steps(_ *kernel.Simulator, advance func(until time.Duration)) error {
	const slice = 100 * time.Millisecond
	for until := slice; until < s.point.Config.Duration+slice; until += slice {
		advance(until)
		if s.abandoned {
			return errAbandoned
		}
	}
	return nil
}

// maskedCost is the reward that an action loses if it names no candidate. If such actions were free, a
// learner that ignores the mask would have no reason to avoid them.
const maskedCost = 1

// decide is the [policy.Agent]. An action that names no candidate stands for the first.
func (s *simulation) decide(d *policy.Decision) int {
	s.abandoned = s.abandoned || !s.pause(d)
	row := s.action
	if s.abandoned || row >= len(d.Candidates) {
		row = 0
		s.history.reward -= maskedCost
	}
	s.history.decided(d, d.Candidates[row])
	return row
}
