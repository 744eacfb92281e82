package runner_test

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/memory"
	"manetsweep/internal/testkit/gridtest"
	"manetsweep/kernel"
)

// confine leaves the test's runs some memory, above what the process has.
func confine(t *testing.T, room memory.Size) {
	room += memory.Settled()
	t.Cleanup(memory.Impose(memory.Limit{Size: room, Source: "the test", Room: room}))
}

// outcomes runs a grid, and returns the points of the runs that did not fit, with the number of the others.
func outcomes(t *testing.T, g *grid.Grid, workers int) (unfit []int, done int) {
	t.Helper()
	progress, err := runner.Run(t.Context(), g, runner.Options{Out: t.TempDir(), Workers: workers, Failed: func(f *runner.Failure) {
		unfit = append(unfit, f.Point)
		if !strings.Contains(f.Cause, "out of memory") || !strings.Contains(f.Cause, "from the test") {
			t.Error(f)
		}
	}})
	if (err != nil) != (unfit != nil) {
		t.Errorf("%d runs failed, and the error is %v", len(unfit), err)
	}
	return unfit, progress.Done
}

func TestARunThatDoesNotFitFailsAlone(t *testing.T) {
	for what, set := range map[string][]string{
		"queues":    {"traffic.rate=[100000, 1]", "mac.queue=100000", "traffic.start_max=1"},
		"simulator": {"protocol=dsr", "nodes=[50000, 8]"},
		"tables":    {"protocol=dsdv", "nodes=[3000, 8]", "width=100", "height=100", "mac.standard=ideal"},
		"scenario":  {"duration=[1e6, 8]", "mobility.max_speed=100", "mobility.min_speed=100", "nodes=30"},
		"positions": {"nodes=[1000, 2]", "output.tables=runs,positions", "output.interval=0.001"},
	} {
		t.Run(what, func(t *testing.T) {
			g := gridtest.Load(t, `protocol = "oracle"
				replications = 2
				duration = 8
				nodes = 8
				width = 600
				height = 300
				traffic.flows = 2`, set...)
			confine(t, 40*memory.MB)
			if unfit, done := outcomes(t, g, 3); !slices.Equal(unfit, []int{0, 0}) || done != 2 {
				t.Errorf("runs of the points %v did not fit, and %d did", unfit, done)
			}
		})
	}
}

// A glutton is a protocol of which the kernel knows nothing. It takes a megabyte, or some time, in each of
// many events at one instant.
type glutton struct {
	net  *kernel.Net
	bite kernel.Timer
	held [][]byte
	appetite
}

type appetite struct {
	Bites int  `key:"bites" default:"0" min:"0" max:"1e6" doc:"events"`
	Slow  bool `key:"slow" default:"false" doc:"they take time, and no memory"`
}

var gluttonStarts atomic.Int64

func loadGlutton(t *testing.T, set ...string) *grid.Grid {
	protocol := kernel.Define("glutton", "takes memory or time", func(net *kernel.Net, a *appetite) kernel.Protocol {
		g := &glutton{net: net, appetite: *a}
		g.bite = net.NewTimer(g.eat)
		return g
	})
	path := gridtest.Write(t, t.TempDir(), "grid.toml", "protocol = 'glutton'\nreplications = 3\nnodes = 2\nduration = 2\ntraffic.flows = 0")
	g, err := grid.Load(path, grid.Options{Set: set, Protocols: []kernel.Definition{protocol}})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func (g *glutton) Reset() {
	gluttonStarts.Add(1)
	g.held = nil
	g.bite.After(0, time.Second, int64(g.Bites))
}

func (g *glutton) eat(n kernel.Node, left int64) {
	time.Sleep(time.Millisecond)
	if !g.Slow {
		g.held = append(g.held, make([]byte, memory.MB))
	}
	if left > 0 {
		g.bite.After(n, 0, left-1)
	}
}

func (*glutton) Originate(kernel.Node, *kernel.Packet)  {}
func (*glutton) Forward(kernel.Node, *kernel.Packet)    {}
func (*glutton) LinkFailed(kernel.Node, *kernel.Packet) {}

func TestARunIsNotBlamedForItsNeighbours(t *testing.T) {
	g := loadGlutton(t, "glutton.bites=[70, 2000, 1]")
	confine(t, 110*memory.MB)
	gluttonStarts.Store(0)
	if unfit, done := outcomes(t, g, 6); !slices.Equal(unfit, []int{1, 1, 1}) || done != 6 {
		t.Errorf("runs of the points %v did not fit, and %d did", unfit, done)
	}
	if starts := gluttonStarts.Load(); starts <= 9 || starts > 27 {
		t.Errorf("9 runs took %d starts; some must start again, but none more than twice", starts)
	}
}

func TestASlowInstantIsNoLoop(t *testing.T) {
	runner.ShortenStalls(t)
	if _, done := outcomes(t, loadGlutton(t, "glutton.slow=true", "glutton.bites=700", "replications=1"), 1); done != 1 {
		t.Error("the run did not finish")
	}
}
