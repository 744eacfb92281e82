package runner_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/canon"
	"manetsweep/internal/testkit/gridtest"
)

const tiny = "replications = 2\nduration = 3\ntraffic = { flows = 1, start_max = 1 }\n"

func resolved(t *testing.T, dir string) *grid.Grid {
	t.Helper()
	g, err := grid.Load(filepath.Join(dir, canon.GridFile), grid.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func sameRuns(t *testing.T, dir string, g *grid.Grid) {
	t.Helper()
	clean, _, _ := run(t, g, runner.Options{})
	columns := []string{"run_id", "digest", "protocol", "nodes", "width", "mac_queue", "mobility_file", "mobility_pause"}
	got, want := gridtest.Rows(t, dir, "runs", columns...), gridtest.Rows(t, clean, "runs", columns...)
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("the runs are\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestAPartWithANewValueExtendsTheWholeStudy(t *testing.T) {
	const plain = "protocol = ['aodv', 'oracle']\nnodes = [4, 5]\naodv.buffer_size = [8, 9]\ndsr.buffer_size = 7\n"
	const designed = "protocol = ['aodv', 'oracle']\nsample.points = 3\nnodes = { min = 4, max = 6 }\nwidth.expr = 'nodes * 50'\nwhere = 'width > 200'\n"
	const movement = "$node_(0) set X_ 1\n$node_(0) set Y_ 1\n$node_(1) set Y_ 9\n$node_(1) set X_ "
	for _, test := range []struct {
		text, part, whole string
		done              int
	}{
		{plain, "protocol=oracle nodes=5,6", "nodes=4,5,6", 2},
		{plain, "protocol=dsr replications=1", "protocol=aodv,oracle,dsr", 2},
		{plain, "protocol=oracle nodes=4 mac.standard=ns-2,802.11a", "mac.standard=ns-2,802.11a", 2},
		{plain, "replications=1 where=nodes==4 mobility.pause=0,1", "mobility.pause=0,1", 3},
		{plain + "zip = ['nodes', 'width']\nwidth = [100, 200]", "nodes=[6] width=[300]", "nodes=4,5,6 width=100,200,300", 6},
		{designed, "protocol=dsr", "protocol=aodv,oracle,dsr", 4},
		{"protocol = ['aodv', 'oracle']\nmobility.file = ['a.tcl', 'b.tcl']", "protocol=aodv mobility.file=b.tcl,c.tcl", "mobility.file=a.tcl,b.tcl,c.tcl", 2},
	} {
		t.Run(test.part, func(t *testing.T) {
			home := t.TempDir()
			for name, x := range map[string]string{"a.tcl": "50\n", "b.tcl": "60\n", "c.tcl": "70\n"} {
				gridtest.Write(t, home, name, movement+x)
			}
			load := func(set string) *grid.Grid {
				g, err := grid.Load(gridtest.Write(t, home, "grid.toml", tiny+test.text), grid.Options{Set: strings.Fields(set)})
				if err != nil {
					t.Fatal(err)
				}
				return g
			}
			dir, _, _ := run(t, load(""), runner.Options{})
			if _, progress, _ := run(t, load(test.part), runner.Options{Out: dir}); progress.Done != test.done {
				t.Errorf("the part did %d runs, want %d", progress.Done, test.done)
			}
			run(t, resolved(t, dir), runner.Options{Out: dir})
			sameRuns(t, dir, load(test.whole))
		})
	}
}

func TestASampledStudyShardsExtendsAndReplays(t *testing.T) {
	const text = tiny + "protocol = 'aodv'\nsample.points = 4\nnodes = { min = 4, max = 9 }\nmobility.pause = { min = 0.1, max = 2, log = true }\nwidth.expr = 'sqrt(nodes * 15000)'"
	dir, _, _ := run(t, gridtest.Load(t, text), runner.Options{Shard: 1, Shards: 2})
	run(t, resolved(t, dir), runner.Options{Out: dir, Shard: 0, Shards: 2})
	larger := gridtest.Load(t, text, "protocol=dsr,aodv", "replications=3")
	if _, progress, _ := run(t, larger, runner.Options{Out: dir}); progress.Stored != 8 || progress.Done != 16 {
		t.Errorf("the extension: %+v", progress)
	}
	sameRuns(t, dir, larger)

	id := larger.Study.RunID(5, 2)
	result, err := runner.ReplayRun(t.Context(), resolved(t, dir), id, nil)
	if err != nil || !slices.Contains(gridtest.Rows(t, dir, "runs", "run_id", "digest"), "run_id="+id+" digest="+canon.DigestText(result.Digest)) {
		t.Errorf("the replay differs, or %v", err)
	}
	_, err = runner.Run(t.Context(), gridtest.Load(t, text, "sample.points=5"), runner.Options{Out: dir})
	if err == nil || !strings.Contains(err.Error(), "sample.points is 4 there, and 5 in this grid") {
		t.Errorf("another hypercube: %v", err)
	}
}
