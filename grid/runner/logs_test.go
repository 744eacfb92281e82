package runner_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/canon"
	"manetsweep/internal/testkit/gridtest"
)

// The ordinary nodes have a file each, of the same name in two folders. A class has a set of tables.
func TestLogsAreReadAgainFromTheirCopies(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"uav10/log.csv": "0 0 0\n10 100 0\n",
		"uav9/log.csv":  "0 0 50\n10 0 50\n",
		"units-1.csv":   "a,b\n10,10\n",
		"units-2.csv":   "a,b\n20,20\n",
		"flows.csv":     "source,destination,start\nuav9/log,2,0\n",
		"grid.toml": `protocol = "oracle"
			replications = 2
			duration = 10
			traffic.file = "flows.csv"
			mobility.node_files = "uav*/log.csv"
			mobility.columns = "time=1, x=2, y=3"
			mobility.time_unit = [1, 2]
			class.unit.mobility.file = "units-*.csv"
			class.unit.mobility.columns = "x=a, y=b"`,
	} {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	rowsOf := func(path string) (*grid.Grid, string, []string) {
		g, err := grid.Load(path, grid.Options{})
		if err != nil {
			t.Fatal(err)
		}
		dir, _, _ := run(t, g, runner.Options{})
		return g, dir, gridtest.Rows(t, dir, canon.Runs, "run_id", "digest", "mean_speed_mps")
	}
	g, dir, first := rowsOf(filepath.Join(folder, "grid.toml"))
	if err := os.RemoveAll(folder); err != nil {
		t.Fatal(err)
	}
	_, _, again := rowsOf(filepath.Join(dir, canon.GridFile))
	if all := strings.Join(first, "\n"); len(first) != 4 || !slices.Equal(first, again) || strings.Count(all, "=3.333") != 2 || strings.Count(all, "=1.666") != 2 {
		t.Errorf("got %q, and from the copies %q", first, again)
	}
	const want = "mobility.node_files = uav*/log.csv: tables, one for each node; columns time=1, x=2, y=3; 2 nodes; times from 0 to 10 s; " +
		"spread over 100 by 50 m; mean speed while moving 10 m/s, top speed 10 m/s"
	if got := g.FilesRead(); got[0] != want || !slices.Equal(g.Point(0).Config.Names(), []string{"uav9/log", "uav10/log", ""}) {
		t.Errorf("got %q, and the nodes %q", got, g.Point(0).Config.Names())
	}
}
