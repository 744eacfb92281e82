package folder_test

import (
	"os"
	"testing"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/testkit/gridtest"
	"manetsweep/store/folder"
)

// sweep runs all shards of a grid.
func sweep(t *testing.T, g *grid.Grid, dir string, shards int) {
	for shard := range shards {
		_, err := runner.Run(t.Context(), g, runner.Options{Out: dir, Shard: shard, Shards: shards, Warn: func(message string) { t.Error(message) }})
		check(t, err)
	}
}

func compact(t *testing.T, dir string) {
	before := gridtest.Dump(t, dir)
	done, err := folder.Compact(t.Context(), dir, func(message string) { t.Error(message) })
	check(t, err)
	if done.Before < 2 || done.After != 1 || gridtest.Dump(t, dir) != before {
		t.Errorf("compacting gives %+v, or has changed rows", done)
	}
}

func TestAFolderOfTheFirstFormatIsCompactedAndResumed(t *testing.T) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("../testdata/format-1")))
	compact(t, dir)
	g, err := grid.Load(dir+"/resolved-grid.toml", grid.Options{Set: []string{"protocol=oracle,aodv"}})
	check(t, err)
	sweep(t, g, dir, 2)
	compact(t, dir)
	if runs := gridtest.Rows(t, dir, "runs"); len(runs) != 12 {
		t.Errorf("got %d runs", len(runs))
	}
}

func TestAPointStopsAtTheSameRunAfterCompacting(t *testing.T) {
	set := []string{"replications=12", "stop.metric=pdr", "stop.half_width=0.2", "stop.min_replications=3"}
	g, dir, clean := gridtest.Load(t, gridtest.Small, set...), t.TempDir(), t.TempDir()
	sweep(t, gridtest.Load(t, gridtest.Small, append(set[1:], "replications=3")...), dir, 2)
	compact(t, dir)
	sweep(t, g, dir, 3)
	sweep(t, g, clean, 1)
	if gridtest.Dump(t, dir) != gridtest.Dump(t, clean) || len(gridtest.Rows(t, dir, "runs")) == 48 {
		t.Error("the rows differ from those of one sweep, or no point has stopped")
	}
}

func TestABatchIsCommittedOnceItIsDue(t *testing.T) {
	g := gridtest.Load(t, gridtest.Small)
	dir := t.TempDir()
	folder.CommitOften(t)
	out, err := folder.Open(t.Context(), folder.Request{Dir: dir, Study: g.Study, Settings: g.Settings, Shard: folder.Shard{Count: 1}})
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	for replication := range 3 {
		if err := out.Add(0, replication, func(table int, rows *folder.Rows) {
			for range min(1+table, 2) {
				rows.Append()
			}
		}); err != nil {
			t.Fatal(err)
		}
		before := len(gridtest.Rows(t, dir, "flows"))
		if err := out.CommitIfDue(); err != nil {
			t.Fatal(err)
		}
		if after := len(gridtest.Rows(t, dir, "flows")); before != 2*replication || after != before+2 {
			t.Errorf("readers see %d rows before the commit, and %d after it", before, after)
		}
	}
}
