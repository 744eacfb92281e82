package main

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"manetsweep/grid"
	"manetsweep/grid/runner"
)

const examples = "../../examples/papers"

// Planning a claim checks its grids, points, keys and columns.
func TestEveryClaimFitsTheGridsAndIsOnThePage(t *testing.T) {
	papers, err := readPapers(published)
	if err != nil || len(papers) != 5 {
		t.Fatalf("read %d papers: %v", len(papers), err)
	}
	studies := newLibrary(examples, "")
	if _, err := planSections(papers, studies); err != nil {
		t.Fatal(err)
	}
	overview, readme := read(t, "../../docs/papers.md"), read(t, "../../README.md")
	var used []string
	for _, p := range papers {
		used = append(used, p.grids()...)
		s := &section{paper: p}
		page := read(t, "../../docs/"+s.Page())
		for _, c := range p.Claims {
			if !strings.Contains(page, "| "+c.Says+" |") {
				t.Errorf("%s: %q is not on the page; run make papers", p.file, c.Says)
			}
		}
		_, row, _ := strings.Cut(overview, "| "+s.link(""))
		row, _, _ = strings.Cut(row, "\n")
		if row == "" || !strings.Contains(readme, s.link("docs/")+row) {
			t.Errorf("the README and docs/papers.md differ on %s; run make papers", p.Name)
		}
	}
	paths, _ := filepath.Glob(examples + "/*.toml")
	for _, path := range paths {
		if !slices.Contains(used, strings.TrimSuffix(filepath.Base(path), ".toml")) {
			t.Errorf("no claim uses %s", path)
		}
	}
}

// Five nodes that cannot hear each other at a range of 1 m, and all can at 250.
const tinyGrid = `
protocol = ["oracle", "aodv", "mdr"]
replications = 10
duration = 20
nodes = 5
width = 100
height = 100
mobility.model = "grid"
traffic.flows = 1
radio.range = [250, 1]
output.tables = ["runs", "nodes"]
`

const tinyPaper = `
name = "Tiny"
plain = "aodv"
reconstructed = ["mdr"]
factor.range = { open = "How far", levels = [
  { name = "far", keys = { "radio.range" = 250 } },
  { name = "near", keys = { "radio.range" = 1 } },
] }
experiment.only = { grids = ["tiny"], crossed = ["range"] }
experiment.silent = { grids = ["tiny"] }
`

func claimOf(says, rest string) string {
	return "[[claim]]\nsays = '" + says + "'\nsource = 'I'\n" + strings.ReplaceAll(rest, "; ", "\n") + "\n"
}

const (
	arrives = "in = ['only']; metric = 'pdr'; these = ['oracle']; level = [0.9, inf]"
	central = "in = ['silent']; at.protocol = ['oracle']; metric = 'pdr'; along = 'range'; these = ['far']; than = ['near']; is = 'more'; central = 'Range helps.'; caveat = 'Mind.'"
)

// tinyJob works in a folder of its own, and simulates in this process.
func tinyJob(t *testing.T) job {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"tiny.toml": tinyGrid, "README.md": "Before\n  | [Tiny](docs/papers/tiny.md) | old |\nAfter\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return job{root: dir, limit: time.Hour, log: io.Discard, simulate: func(ctx context.Context, s *study, set ...string) error {
		g, err := grid.Load(s.path, grid.Options{Set: set})
		if err == nil {
			_, err = runner.Run(ctx, g, runner.Options{Out: s.dir, Workers: 1})
		}
		return err
	}}
}

func (j job) judge(t *testing.T, claims string) error {
	t.Helper()
	j.claims = fstest.MapFS{"claims/tiny.toml": {Data: []byte(tinyPaper + claimOf("central", central) + claims)}}
	j.studies = newLibrary(j.root, j.root)
	return j.run(t.Context())
}

func TestFromGridToPage(t *testing.T) {
	j := tinyJob(t)
	if err := j.judge(t, claimOf("arrives", arrives)+
		claimOf("* alive", "in = ['only']; at.time = [10]; metric = 'nodes alive at a time'; these = ['oracle', 'aodv']; names = ['O', 'A']; published = [9, 5]; tolerance = 0.1")+
		claimOf("equal", "in = ['only']; metric = 'generated'; these = ['oracle']; than = ['aodv']; is = 'more'")+
		claimOf("rival", "in = ['only']; metric = 'control_tx'; these = ['oracle']; than = ['mdr']; is = 'more'")+
		claimOf("lead", "in = ['silent']; at.protocol = ['oracle']; lead_over = 'aodv'; metric = 'pdr'; along = 'range'; these = ['far']; than = ['near']; difference = [-0.1, 0.1]"),
	); err != nil {
		t.Fatal(err)
	}
	counted, apart, _ := strings.Cut(read(t, filepath.Join(j.root, "docs/papers/tiny.md")), "## Reported apart")
	const summary = "papers/tiny.md) | Range helps. | **Yes** | +100 percentage points | In 1 of 1 readings. Mind. |\n"
	for _, c := range [][2]string{
		{counted, "| How far | far; near |"},
		{counted, "| O alive 9 ± 10% | I | 5 nodes | fails |"}, // as AODV's figure is matched
		{counted, "| equal | I | +0 packets | too small |"},
		{counted, "| lead | I | +0 | **holds** |"},
		{apart, "| arrives | I | 0 to 1 | depends: not with near |"},
		{apart, "| A alive 5 ± 10% | I | 5 nodes | **holds** |"},
		{apart, "| rival |"},
		{read(t, filepath.Join(j.root, "docs/papers.md")), summary},
		{read(t, filepath.Join(j.root, "README.md")), "Before\n  | [Tiny](docs/" + summary + "After\n"},
		{read(t, filepath.Join(j.root, "claims.csv")), "Tiny,arrives,range=near,only: protocol=oracle,pdr,mean,0.9,+Inf,10,0,0,0,fails"},
	} {
		if !strings.Contains(c[0], c[1]) {
			t.Errorf("%q is missing from:\n%s", c[1], c[0])
		}
	}
}

func TestReplicationsGoOnlyToOpenClaimsAndResume(t *testing.T) {
	j := tinyJob(t)
	// A flow starts at 1 to 10 s, so it has 58 packets on average, with a deviation of 10.
	open := claimOf("open", "in = ['silent']; at.range = ['far']; metric = 'generated'; these = ['oracle']; level = [55, 61]")
	stopped := j
	stopped.limit = 0
	if err := stopped.judge(t, open); err != nil {
		t.Fatal(err)
	}
	page := filepath.Join(j.root, "docs/papers/tiny.md")
	if !strings.Contains(read(t, page), "| undecided |") {
		t.Fatalf("ten replications decide it:\n%s", read(t, page))
	}
	if err := j.judge(t, open); err != nil || strings.Contains(read(t, page), "| undecided |") {
		t.Fatalf("%v\n%s", err, read(t, page))
	}
	s, err := newLibrary(j.root, j.root).study("tiny")
	if err != nil || s.load(macFrames) != nil {
		t.Fatal("the folder does not open")
	}
	for _, p := range s.points {
		if needed := p.values["protocol"] == "oracle" && p.values["radio.range"] == "250"; needed != (len(p.runs) > 10) {
			t.Errorf("%s has %d replications", p.condition(), len(p.runs))
		}
	}
	j.simulate = func(context.Context, *study, ...string) error { return errors.New("a finished study was run again") }
	if err := j.judge(t, open); err != nil {
		t.Error(err)
	}
}

func TestPartOfAStudyGivesNoVerdict(t *testing.T) {
	j := tinyJob(t)
	whole := j.simulate
	j.simulate = func(ctx context.Context, s *study, _ ...string) error { return whole(ctx, s, "radio.range=250") }
	if err := j.judge(t, ""); err == nil || !strings.Contains(err.Error(), "lacks runs") {
		t.Errorf("got %v", err)
	}
}

func TestABadClaimIsRefused(t *testing.T) {
	j := tinyJob(t)
	for _, c := range [][3]string{
		{"'pdr'", "'pdf'", `no column "pdf"`},
		{"'pdr'", "'mean end of a connection'", `no column "expired_s" of flows`},
		{"'pdr'", "'time of a death'", `needs a condition "death"`},
		{"'only'", "'other'", `no experiment "other"`},
		{"'only'", "'silent'", "have 2 points"},
		{"'oracle'", "'dsr'", "have 0 points"},
		{"level", "at.nodez = [5]; level", `no key "nodez"`},
		{"level", "at.range = ['mid']; level", `no level "mid"`},
		{"level", "is = 'more'; level", "exactly one of"},
		{"level", "ratio", "than goes with"},
		{"level", "height", "tiny.toml:"},
	} {
		if err := j.judge(t, claimOf("bad", strings.Replace(arrives, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestDerivedMetrics(t *testing.T) {
	null := math.NaN()
	r := rows{
		controlTx: {30}, helloTx: {10}, delivered: {40}, discoveries: {4},
		source: {0, 0}, destination: {1, 1}, expired: {20, null},
		forwarded: {0, 0, 7, 0, 0}, energyUsed: {10, 20, 9, 3, 3}, death: {null, 70, 50, null, 90},
	}
	for _, c := range []struct {
		metric         string
		argument, want float64
	}{
		{"overhead without hellos", 0, 0.5},
		{"searches for each delivery", 0, 0.1},
		{"nodes exhausted", 0, 3},
		{"time of a death", 2, 70},
		{"time of a death", 4, 100},
		{"nodes alive at a time", 60, 4},
		{"mean end of a connection", 0, 60},
		{"mean energy of nodes that carry data", 0, 13},
		{"mean energy of the ends", 0, 15},
		{"median energy of the relays", 0, 3},
		{"energy of the busiest relay", 0, 9},
		{"deviation of the relays' energy", 0, math.Sqrt(8)},
	} {
		if got := derived[c.metric].of(r, c.argument, 100); !(math.Abs(got-c.want) < 1e-9) {
			t.Errorf("%s (%v): got %v, want %v", c.metric, c.argument, got, c.want)
		}
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
