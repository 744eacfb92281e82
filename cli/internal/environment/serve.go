// Package environment hands the decisions of the protocol policy to another process. It is the
// program's half of the Python package's Gymnasium environment, whose half is python/manetsweep/_server.py.
//
// Each simulation is a coroutine that pauses inside a decision. The other process sends one action for
// every simulation, they all run on to their next decisions, and it gets those in one reply. Nothing
// here has a time limit, so it may think for as long as it likes.
//
// # The exchange
//
// The program first writes a line of JSON, the [greeting]. After that all is binary and little-endian.
// A request has a [command] for each simulation. A reply has, in turn:
//
//	uint32   the bytes of each of the five parts below
//	state    for each simulation
//	int32    the node of each candidate, one simulation after another
//	float32  the features of each candidate
//	outcome  of earlier decisions, one simulation after another
//	JSON     a line for each simulation that has just ended, with its row of the runs table
//
// The format is private to the two halves. A change to it raises [version].
package environment

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync"
	"sync/atomic"

	"manetsweep/grid"
	"manetsweep/kernel"
	"manetsweep/protocols/policy"
)

const version = 1

type greeting struct {
	Version    int      `json:"version"`
	Features   []string `json:"features"`
	Limit      float64  `json:"limit"` // of the size of a feature
	Candidates int      `json:"candidates"`
	Seed       int64    `json:"seed"`
	Point      string   `json:"point"` // its ID, which changes with any key or file
	// Replications is 0 if there is no end to them. With a set of files, there is.
	Replications int `json:"replications"`
}

// A command tells a simulation what to do next. It is three numbers of the type int64.
type command struct {
	action            int // a candidate's row, or start
	seed, replication int64
}

const (
	commandSize = 24
	start       = -1 // leave the present replication, and begin the one that the command names
)

// A Server runs some simulations of a grid's one point.
type Server struct {
	first       *grid.Grid // as it was read at the start
	grid        *grid.Grid // of the latest seed
	reload      func(seed int64) (*grid.Grid, error)
	simulations []simulation
	reply       []byte
}

// New prepares count simulations. Reload gives the same grid with another seed.
func New(g *grid.Grid, reload func(seed int64) (*grid.Grid, error), count int) (*Server, error) {
	if err := check(g); err != nil {
		return nil, err
	}
	return &Server{first: g, grid: g, reload: reload, simulations: make([]simulation, count)}, nil
}

func check(g *grid.Grid) error {
	if points := len(g.Study.Points); points != 1 {
		return fmt.Errorf("an environment needs a grid of one point, but this one has %d; give one value to each of %v", points, g.Study.Axes)
	}
	if name := g.Point(0).Protocol.Name(); name != policy.Definition.Name() {
		return fmt.Errorf("an environment needs protocol = %q, not %q", policy.Definition.Name(), name)
	}
	return nil
}

// A BadRequest asks for a seed or a replication that the grid cannot have.
type BadRequest struct{ error }

// Serve answers requests until they end.
func (s *Server) Serve(requests io.Reader, replies io.Writer) error {
	if err := s.greet(replies); err != nil {
		return err
	}
	request := make([]byte, commandSize*len(s.simulations))
	for {
		_, err := io.ReadFull(requests, request)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := s.accept(request); err != nil {
			return BadRequest{err}
		}
		s.advance()
		if err := s.answer(replies); err != nil {
			return err
		}
	}
}

func (s *Server) greet(replies io.Writer) error {
	point := s.grid.Point(0)
	hello := greeting{
		Version: version, Features: policy.Features(), Limit: policy.FeatureLimit,
		Candidates: kernel.ParamsOf[policy.Params](point.Params).Candidates, Seed: s.grid.Seed, Point: s.first.Study.Points[0].ID,
	}
	if point.Varies() {
		hello.Replications = s.grid.Study.Replications
	}
	return json.NewEncoder(replies).Encode(hello)
}

// accept gives each simulation its command.
func (s *Server) accept(request []byte) error {
	for i := range s.simulations {
		number := func(place int) int64 { return int64(binary.LittleEndian.Uint64(request[i*commandSize+8*place:])) }
		c := command{action: int(number(0)), seed: number(1), replication: number(2)}
		sim := &s.simulations[i]
		g := sim.grid
		if c.action == start && (g == nil || g.Seed != c.seed) {
			if err := s.useSeed(c.seed); err != nil {
				return err
			}
			g = s.grid
		}
		if err := sim.accept(c, g); err != nil {
			return err
		}
	}
	return nil
}

func (s *Server) useSeed(seed int64) error {
	if seed == s.grid.Seed {
		return nil
	}
	// Reloading reads the files again. An edit must not change the scenario in the middle of a training.
	again, err := s.reload(s.first.Seed)
	if err != nil {
		return err
	}
	if len(again.Study.Points) != 1 || again.Study.Points[0].ID != s.first.Study.Points[0].ID {
		return errors.New("the grid or one of its files has changed: make the environment again")
	}
	g, err := s.reload(seed)
	if err != nil {
		return err
	}
	s.grid = g
	return check(g)
}

// A step of one simulation takes microseconds, so a core is only worth waking for this many.
const simulationsForACore = 16

// advance runs every simulation to its next decision.
func (s *Server) advance() {
	var taken atomic.Int64
	work := func() {
		for {
			i := int(taken.Add(1)) - 1
			if i >= len(s.simulations) {
				return
			}
			s.simulations[i].advance()
		}
	}
	cores := min(runtime.GOMAXPROCS(0), len(s.simulations)/simulationsForACore)
	if cores <= 1 {
		work()
		return
	}
	// This goroutine only waits. If it worked too, Go would keep the newest worker for this core for some
	// 50 µs before it let another core take it.
	var workers sync.WaitGroup
	for range cores {
		workers.Go(work)
	}
	workers.Wait()
}

func (s *Server) answer(replies io.Writer) error {
	reply := append(s.reply[:0], make([]byte, 4*parts)...)
	for part := range parts {
		before := len(reply)
		for i := range s.simulations {
			reply = append(reply, s.simulations[i].reply[part]...)
		}
		binary.LittleEndian.PutUint32(reply[4*part:], uint32(len(reply)-before))
	}
	s.reply = reply
	for i := range s.simulations {
		if err := s.simulations[i].err; err != nil {
			return err
		}
	}
	_, err := replies.Write(reply)
	return err
}
