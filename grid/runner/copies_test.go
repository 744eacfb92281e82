package runner_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"manetsweep/grid/runner"
	"manetsweep/internal/testkit/gridtest"
)

func copyOver(t *testing.T, from, to string) {
	t.Helper()
	if said, err := exec.Command("cp", "-R", from+"/.", to).CombinedOutput(); err != nil {
		t.Fatal(err, string(said))
	}
}

func TestAFolderIsCopiedOverItsEarlierCopy(t *testing.T) {
	g := gridtest.Load(t, gridtest.Small)
	for _, withHiddenFiles := range []bool{true, false} {
		cluster, _, _ := run(t, g, runner.Options{Shard: 0, Shards: 4})
		laptop := t.TempDir()
		copyOver(t, cluster, laptop)
		run(t, g, runner.Options{Out: cluster})
		compact(t, cluster)
		copyOver(t, cluster, laptop)
		want := gridtest.Dump(t, cluster)
		if withHiddenFiles {
			expectRows(t, laptop, want)
		} else if err := os.Remove(filepath.Join(laptop, ".merge.json")); err != nil {
			t.Fatal(err)
		}
		if _, progress, _ := run(t, g, runner.Options{Out: laptop}); progress.Done != 0 {
			t.Errorf("%d runs were done again", progress.Done)
		}
		expectRows(t, laptop, want)
	}
}

func TestTwoFoldersWithSomeRunsInCommonAreJoined(t *testing.T) {
	g := gridtest.Load(t, gridtest.Small)
	for _, compacted := range []bool{false, true} {
		half, _, _ := run(t, g, runner.Options{Shard: 0, Shards: 2})
		third, _, _ := run(t, g, runner.Options{Shard: 0, Shards: 3})
		copyOver(t, third, half)
		if compacted {
			compact(t, half)
			gridtest.Dump(t, half)
		}
		if _, progress, _ := run(t, g, runner.Options{Out: half}); progress.Stored != 16 {
			t.Errorf("%d of the 16 runs were kept", progress.Stored)
		}
		expectRows(t, half, cleanRows(t, g))
	}
}

func TestARemovedTableCostsNoRun(t *testing.T) {
	g := gridtest.Load(t, gridtest.Small)
	without := func(pattern string) string {
		dir, _, _ := run(t, g, runner.Options{})
		paths, _ := filepath.Glob(filepath.Join(dir, pattern))
		if err := os.RemoveAll(paths[0]); err != nil {
			t.Fatal(err)
		}
		expectRefusal(t, g, runner.Options{Out: dir, Shard: 0, Shards: 10}, "lacks nodes/part-")
		if rows := len(gridtest.Rows(t, dir, "runs")); rows != 24 {
			t.Errorf("%d runs are left", rows)
		}
		return dir
	}
	dir := without("nodes/part-*")
	run(t, g, runner.Options{Out: dir, Rerun: rerunOf(g, "")})
	expectRows(t, dir, cleanRows(t, g))

	dir = without("nodes/part-*")
	parts, _ := filepath.Glob(filepath.Join(dir, "runs", "part-*"))
	if err := os.Remove(parts[0]); err != nil {
		t.Fatal(err)
	}
	run(t, g, runner.Options{Out: dir})
	expectRows(t, dir, cleanRows(t, g))

	// The advice also holds in the middle of a rerun.
	run(t, g, runner.Options{Out: dir, Shard: 0, Shards: 2, Rerun: rerunOf(g, "")})
	parts, _ = filepath.Glob(filepath.Join(dir, "nodes", "part-*0of2*"))
	if err := os.Remove(parts[0]); err != nil {
		t.Fatal(err)
	}
	run(t, g, runner.Options{Out: dir, Rerun: rerunOf(g, "")})
	expectRows(t, dir, cleanRows(t, g))

	dir = without("nodes")
	_, progress, _ := run(t, gridtest.Load(t, gridtest.Small, "output.tables=runs,flows,series", "replications=7"), runner.Options{Out: dir})
	if progress.Stored != 24 || strings.Contains(gridtest.Dump(t, dir), "nodes: ") {
		t.Errorf("going on without the table: %+v", progress)
	}
}
