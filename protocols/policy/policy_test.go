package policy

import (
	"math"
	"slices"
	"testing"
	"time"

	"manetsweep/internal/testkit/allocs"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/protocols/gpsr"
)

type point = simtest.Point

// fork has two ways from node 0 to node 3, and node 4 behind. Node 1 makes the most progress.
var fork = []point{{0, 0}, {220, 0}, {180, 80}, {400, 0}, {-100, 0}}

// recorder returns a protocol that takes one row wherever it can, and keeps the decisions.
func recorder(row int) (kernel.Definition, *[]Decision) {
	var made []Decision
	return WithAgent(func(d *Decision) int {
		made = append(made, Decision{Time: d.Time, Node: d.Node, Candidates: slices.Clone(d.Candidates), Rows: slices.Clone(d.Rows)})
		return min(row, len(d.Candidates)-1)
	}), &made
}

func TestWithoutAFileItIsGreedy(t *testing.T) {
	run := simtest.New(t, Definition, fork...).Flow(0, 3, 5, 6, 1).Run(7)
	run.WantRoute(t, 0, 5, 0, 1, 3)
	plain := simtest.New(t, gpsr.Definition, fork...).Flow(0, 3, 5, 6, 1).Run(7)
	for _, kind := range []string{"BEACON", "data"} {
		extra := run.Sends(kind)[0].Size - plain.Sends(kind)[0].Size
		if extra != 10 {
			t.Errorf("%s has %d B more than GPSR's, want 8 for the velocity and 2 for the queue and the battery", kind, extra)
		}
	}
}

func TestFeaturesOfADrawnScene(t *testing.T) {
	protocol, made := recorder(1)
	s := simtest.New(t, protocol, fork...).Move(2, 0, 0, 10).Battery(2, 1).Flow(0, 3, 5, 6, 1)
	s.Config.Radio.Model, s.Config.Power.Idle = "free-space", 0.1
	run := s.Run(7)
	run.WantRoute(t, 0, 5, 0, 2, 1, 3)
	first, last := (*made)[0], (*made)[1]
	if !slices.Equal(first.Candidates, []kernel.Node{1, 2}) || !slices.Equal(last.Candidates, []kernel.Node{3, 1}) {
		t.Fatalf("the candidates were %v, and then %v", first.Candidates, last.Candidates)
	}
	if last.Rows[destination] != 1 || last.Rows[progress] != last.Rows[remaining] {
		t.Errorf("the destination has the row %v", last.Rows[:features])
	}

	heard := run.Events.Did("receive", "BEACON").By(0).Between(0, 5).Where(func(e kernel.Event) bool { return e.From == 2 })
	at := heard[len(heard)-1].Time
	then, now := 80+10*at, 80+10*5.0 // node 2's y
	want := [features]float64{
		progress:          (400 - math.Hypot(220, then)) / 250,
		distance:          math.Hypot(180, then) / 250,
		linkLife:          (math.Sqrt(250*250-180*180) - now) / 10 / 10,
		signal:            2 * math.Log10(250/math.Hypot(180, then)),
		age:               5 - at,
		battery:           1 - 0.1*at,
		predictedProgress: (400 - math.Hypot(220, now)) / 250,
		predictedDistance: math.Hypot(180, now) / 250,
		remaining:         400.0 / 250,
	}
	for i, got := range first.Rows[features:] {
		tolerance := 0.001
		if i == battery { // its frames have cost a little too
			tolerance = 0.02
		}
		if math.Abs(float64(got)-want[i]) > tolerance {
			t.Errorf("%s is %g, want %g", featureNames[i], got, want[i])
		}
	}
}

func TestQueueIsAdvertised(t *testing.T) {
	protocol, made := recorder(0)
	s := simtest.New(t, protocol, fork...).Flow(1, 3, 4, 6, 2000).Flow(0, 3, 5, 6, 1)
	s.Config.MAC.Standard = "ideal"
	s.Run(6)
	i := slices.IndexFunc(*made, func(d Decision) bool { return d.Node == 0 })
	rows := (*made)[i].Rows
	if rows[queue] < 0.9 || rows[features+queue] != 0 {
		t.Errorf("the queues of the busy node and of the idle one are %g and %g", rows[queue], rows[features+queue])
	}
}

func TestCandidatesWithTheMostProgressAreKept(t *testing.T) {
	protocol, made := recorder(0)
	places := []point{{0, 0}, {600, 0}, {50, 0}, {200, 0}, {100, 0}, {240, 0}, {150, 0}}
	simtest.New(t, protocol, places...).Set("candidates", 3).Flow(0, 1, 5, 6, 1).Run(7)
	got := (*made)[0].Candidates
	if !slices.Equal(got, []kernel.Node{5, 3, 6}) {
		t.Errorf("the candidates were %v", got)
	}
}

func TestDeadEndIsLeftToPerimeterMode(t *testing.T) {
	protocol, made := recorder(0)
	void := []point{{0, 0}, {-20, 200}, {200, 220}, {350, 40}}
	simtest.New(t, protocol, void...).Flow(0, 3, 5, 6, 1).Run(7).WantRoute(t, 0, 5, 0, 1, 2, 3)
	if len(*made) != 1 || (*made)[0].Node != 2 {
		t.Errorf("only node 2 has a candidate, but the decisions were %+v", *made)
	}
}

func TestLureClaimsToBeThePerfectRelay(t *testing.T) {
	protocol, made := recorder(0)
	s := simtest.New(t, protocol, fork...).Move(4, 0, -1, 0).Attack(4, scenario.Attack{Drop: 1, Lure: true})
	run := s.Flow(0, 3, 5, 10, 1).Run(11)
	run.WantRoute(t, 0, 9, 0, 4)
	row := (*made)[len(*made)-1].Rows
	if row[predictedProgress] != row[remaining] || row[battery] != 1 || row[destination] != 0 {
		t.Errorf("the attacker has the row %v", row[:features])
	}
}

// A saved network must act as an agent that computes the same scores, on every link layer and in space.
func TestSavedNetworkEqualsItsAgent(t *testing.T) {
	tensors := randomTensors(16, 5, 1)
	params := Definition.Params().(*Params)
	params.File = kernel.NewFile("random.safetensors", encode(tensors...))
	plain := WithAgent(func(d *Decision) int {
		var scores []float64
		for row := range slices.Chunk(d.Rows, features) {
			scores = append(scores, plainScore(tensors, row))
		}
		return slices.Index(scores, slices.Max(scores))
	})
	for _, standard := range []string{"ns-2", "ideal", "802.11a", "802.11b", "802.11g", "802.11p"} {
		config := kernel.DefaultConfig()
		config.UseStandard(standard)
		config.Nodes, config.Depth, config.Duration, config.Traffic.StartMax = 25, config.Range()/2, 10*time.Second, 3*time.Second
		config.Width, config.Height, config.Mobility.MaxSpeed = 3*config.Range(), 2*config.Range(), config.Range()/10
		saved := simulator(t, config, Definition, params)
		digest := saved.Run(1, 0).Digest
		if digest != simulator(t, config, plain, nil).Run(1, 0).Digest {
			t.Errorf("%s: the file and the agent differ", standard)
		}
		if digest == simulator(t, config, Definition, nil).Run(1, 0).Digest {
			t.Errorf("%s: the file changes nothing", standard)
		}
		allocations := allocs.Second(func() func() {
			fresh := simulator(t, config, Definition, params)
			return func() { fresh.Run(1, 0) }
		})
		if allocations > 0 {
			t.Errorf("%s: a warm run allocates %g times", standard, allocations)
		}
	}
}

func simulator(t *testing.T, config kernel.Config, protocol kernel.Definition, params any) *kernel.Simulator {
	t.Helper()
	sim, err := kernel.New(config, protocol, params)
	if err != nil {
		t.Fatal(err)
	}
	return sim
}
