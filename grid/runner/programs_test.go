package runner_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"manetsweep/analysis"
	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/canon"
	"manetsweep/internal/testkit/gridtest"
	"manetsweep/kernel"
	"manetsweep/protocols/oracle"
	"manetsweep/store"
	"manetsweep/store/folder"
)

// A build stands for one compiled version of the protocol "mine".
type build struct {
	hash     string
	dropFrom int // it drops all packets in a network of this many nodes or more, unless this is 0
	bonus    int // shows only in its own metric
	started  atomic.Int64
}

type mineMetrics struct {
	Score kernel.Count `metric:"score" unit:"points" doc:"packets offered, with a bonus"`
}

type mine struct {
	kernel.Protocol
	*build
	net     *kernel.Net
	metrics *mineMetrics
}

func (m mine) Reset() {
	m.started.Add(1)
	m.Protocol.Reset()
}

func (m mine) Originate(n kernel.Node, p *kernel.Packet) {
	m.metrics.Score.Add(1)
	for range m.bonus {
		m.metrics.Score.Add(1)
	}
	if m.dropFrom > 0 && m.net.Nodes() >= m.dropFrom {
		m.net.Drop(p, kernel.NoRoute)
		return
	}
	m.Protocol.Originate(n, p)
}

func (b *build) load(t *testing.T, set ...string) *grid.Grid {
	t.Helper()
	protocol := kernel.Wrap("mine", "the oracle, with changes", oracle.Definition, func(net *kernel.Net, m *mineMetrics, inner kernel.Protocol) kernel.Protocol {
		return mine{inner, b, net, m}
	})
	path := gridtest.Write(t, t.TempDir(), "grid.toml", strings.Replace(gridtest.Small, "aodv", "mine", 1))
	g, err := grid.Load(path, grid.Options{Set: set, Protocols: []kernel.Definition{protocol}})
	if err != nil {
		t.Fatal(err)
	}
	g.Study.Builds[0].Hash = b.hash
	return g
}

func expectRefusal(t *testing.T, g *grid.Grid, options runner.Options, wanted ...string) {
	t.Helper()
	_, err := runner.Run(t.Context(), g, options)
	if _, refused := errors.AsType[*store.Refusal](err); !refused {
		t.Fatalf("got %v, want a refusal", err)
	}
	for _, text := range wanted {
		if !strings.Contains(err.Error(), text) {
			t.Errorf("%q lacks %q", err, text)
		}
	}
}

func rerunOf(g *grid.Grid, label string) *folder.Rerun {
	rerun := &folder.Rerun{Points: map[string]bool{}, Name: label}
	for i, point := range g.Study.Points {
		if strings.Contains(g.Study.Label(i), label) {
			rerun.Points[point.ID] = true
		}
	}
	return rerun
}

func mixingNotes(t *testing.T, dir string) int {
	t.Helper()
	notes, err := analysis.Summary(&strings.Builder{}, dir, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Count(strings.Join(notes, "\n"), "mix programs")
}

func TestAProgramThatGivesOtherRowsIsRefused(t *testing.T) {
	wide := []string{"nodes=4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23", "replications=1", "duration=3"}
	dir, _, _ := run(t, (&build{hash: "a"}).load(t, wide...), runner.Options{})
	before := gridtest.Dump(t, dir)
	options := runner.Options{Out: dir}
	expectRefusal(t, (&build{hash: "b", dropFrom: 23}).load(t, wide...), options, "nodes=23", `--rerun 'protocol == "mine"'`)
	expectRefusal(t, (&build{hash: "b", dropFrom: 23}).load(t, append(wide[1:], "nodes=4")...), options, "nodes=23")
	expectRefusal(t, (&build{hash: "c", bonus: 1}).load(t, wide...), options, "mine_score was")
	expectRows(t, dir, before)
	run(t, (&build{hash: "c", bonus: 1}).load(t, append(wide, "protocol=oracle")...), options)
	expectRefusal(t, (&build{hash: "c", bonus: 1}).load(t, wide...), options, "mine_score was")
}

func TestOnlyOneShardReplays(t *testing.T) {
	dir, _, _ := run(t, (&build{hash: "a"}).load(t), runner.Options{})
	harmless, changed := &build{hash: "b"}, &build{hash: "c", dropFrom: 1}
	for shard := range 5 {
		expectRefusal(t, changed.load(t), runner.Options{Out: dir, Shard: shard, Shards: 5}, "--rerun")
	}
	for shard := range 5 {
		run(t, harmless.load(t), runner.Options{Out: dir, Shard: shard, Shards: 5})
	}
	if harmless.started.Load() != 4 || changed.started.Load() != 4 {
		t.Errorf("the shards replayed %d and %d runs, want 4", harmless.started.Load(), changed.started.Load())
	}
	run(t, harmless.load(t, "replications=7"), runner.Options{Out: dir})
	if rows := gridtest.Dump(t, dir); strings.Count(rows, "program=a") != 24 || strings.Count(rows, "program=b") != 4 || mixingNotes(t, dir) != 0 {
		t.Error("the rows do not name their programs, or are taken for a mix")
	}
}

func TestAProgramThatComesBackIsCheckedAgain(t *testing.T) {
	first, second := &build{hash: "a"}, &build{hash: "b", dropFrom: 9}
	dir, _, _ := run(t, first.load(t), runner.Options{})
	run(t, second.load(t, "nodes=8,9"), runner.Options{Out: dir})
	expectRefusal(t, first.load(t, "nodes=8,9", "replications=7"), runner.Options{Out: dir}, "nodes=9")
}

func TestProgramsThatBeganTogetherAreNotTakenToAgree(t *testing.T) {
	first, second := (&build{hash: "a"}).load(t), (&build{hash: "b", dropFrom: 1}).load(t)
	dir, began := t.TempDir(), false
	run(t, first, runner.Options{Out: dir, Shard: 0, Shards: 2, Progress: func(runner.Progress) {
		if !began {
			began = true
			run(t, second, runner.Options{Out: dir, Shard: 1, Shards: 2})
		}
	}})
	if notes := mixingNotes(t, dir); notes != 2 {
		t.Errorf("%d notes tell of a mix, want one for each protocol", notes)
	}
	expectRefusal(t, second, runner.Options{Out: dir}, "rows of mine that")
	run(t, second, runner.Options{Out: dir, Rerun: rerunOf(second, "mine")})
	if mixingNotes(t, dir) != 0 {
		t.Error("the rerun has left a mix")
	}
}

func TestARerunReplacesOnlyTheChosenRows(t *testing.T) {
	old, changed := (&build{hash: "a"}).load(t), (&build{hash: "b", dropFrom: 1}).load(t)
	oldRows := func(dir string) int { return strings.Count(gridtest.Dump(t, dir), "program=a") }
	want := strings.ReplaceAll(cleanRows(t, changed), "program=b", "program=a")
	for _, compacted := range []bool{false, true} {
		dir := t.TempDir()
		for shard := range 3 {
			run(t, old, runner.Options{Out: dir, Shard: shard, Shards: 3})
		}
		if compacted {
			compact(t, dir)
		}
		expectRefusal(t, changed, runner.Options{Out: dir, Rerun: rerunOf(changed, "mine mobility.max_speed=5")}, "max_speed=20")
		for _, shard := range []int{0, 1, 0, 2, 3} { // one is started twice
			run(t, changed, runner.Options{Out: dir, Shard: shard, Shards: 4, Rerun: rerunOf(changed, "mine")})
		}
		asides, _ := filepath.Glob(filepath.Join(dir, "set-aside", "*"))
		if strings.ReplaceAll(gridtest.Dump(t, dir), "program=b", "program=a") != want || oldRows(dir) != 12 || len(asides) != 1 {
			t.Fatalf("the rerun left %d old rows, and set aside %q", oldRows(dir), asides)
		}
		description, _ := os.ReadFile(filepath.Join(dir, canon.DescriptionFile))
		gridtest.Write(t, asides[0], canon.DescriptionFile, string(description))
		expectRows(t, asides[0], cleanRows(t, (&build{hash: "a"}).load(t, "protocol=mine")))
		expectRefusal(t, old, runner.Options{Out: dir}, "program b")
		if _, progress, _ := run(t, changed, runner.Options{Out: dir, Rerun: rerunOf(changed, "mine")}); progress.Done != 12 {
			t.Errorf("a complete rerun, asked for again, did %d runs", progress.Done)
		}
	}
}

func TestTheShardsOfTwoRerunsTakeTurns(t *testing.T) {
	dir, _, _ := run(t, (&build{hash: "a"}).load(t), runner.Options{})
	g := (&build{hash: "b"}).load(t)
	for shard := range 3 {
		for _, protocol := range []string{"mine", "oracle"} {
			run(t, g, runner.Options{Out: dir, Shard: shard, Shards: 3, Rerun: rerunOf(g, protocol)})
		}
	}
	expectRows(t, dir, cleanRows(t, g))

	// Once another program has replaced the rows, the same command has work to do again.
	other := (&build{hash: "c", bonus: 1}).load(t)
	run(t, other, runner.Options{Out: dir, Rerun: rerunOf(other, "mine")})
	for shard := range 3 {
		run(t, g, runner.Options{Out: dir, Shard: shard, Shards: 3, Rerun: rerunOf(g, "mine")})
	}
	expectRows(t, dir, cleanRows(t, g))
}

func compact(t *testing.T, dir string) {
	t.Helper()
	if _, err := folder.Compact(t.Context(), dir, func(string) {}); err != nil {
		t.Fatal(err)
	}
}

func TestARerunIsTheWayPastACorrectionOrADefault(t *testing.T) {
	for reason, change := range map[string]func(*store.Description){
		"correction novel": func(d *store.Description) {
			d.Model, d.Corrections = canon.CorrectedModel, []store.Correction{{Name: "novel", Change: "It is new."}}
			d.Points[0].Corrections = []string{"novel"}
		},
		"the default of aodv.buffer_size": func(d *store.Description) { d.Setting("aodv.buffer_size").Default = "63" },
	} {
		dir, _, _ := run(t, gridtest.Load(t, gridtest.Small), runner.Options{})
		later := gridtest.Load(t, gridtest.Small)
		change(later.Study)
		expectRefusal(t, later, runner.Options{Out: dir}, reason, "--rerun")
		if _, progress, _ := run(t, later, runner.Options{Out: dir, Rerun: rerunOf(later, "aodv")}); progress.Done != 12 {
			t.Errorf("%s: %+v", reason, progress)
		}
		run(t, later, runner.Options{Out: dir})
	}
}

func TestColumnsThatWereAddedAreNoDifference(t *testing.T) {
	earlier := (&build{hash: "a"}).load(t)
	runs := &earlier.Study.Tables[0]
	runs.Columns = slices.DeleteFunc(runs.Columns, func(c store.Column) bool { return c.Name == "mine_score" })
	dir, _, _ := run(t, earlier, runner.Options{})
	run(t, (&build{hash: "b"}).load(t, "replications=7"), runner.Options{Out: dir})
	run(t, (&build{hash: "c"}).load(t, "replications=7"), runner.Options{Out: dir})

	dir, _, _ = run(t, earlier, runner.Options{})
	later := (&build{hash: "b"}).load(t, "protocol=mine")
	run(t, later, runner.Options{Out: dir, Rerun: rerunOf(later, "")})
	if scored := strings.Count(gridtest.Dump(t, dir), "mine_score="); scored != 12 {
		t.Errorf("after a rerun, %d rows have the new metric", scored)
	}
}

func TestVerifyFindsEachRunThatDiffers(t *testing.T) {
	dir, _, _ := run(t, (&build{hash: "a"}).load(t, "nodes=8,9"), runner.Options{})
	results, err := store.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		dropFrom int
		all      bool
		want     string
	}{{0, false, "0 of 16"}, {0, true, "0 of 48"}, {9, false, "4 of 16"}, {9, true, "12 of 48"}} {
		g := (&build{hash: "a", dropFrom: test.dropFrom}).load(t, "nodes=9,8")
		found, err := runner.Verify(t.Context(), g, results, test.all, runner.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(len(found.Differences), " of ", found.Replayed); got != test.want {
			t.Errorf("%+v: %s differ", test, got)
		}
	}
}
