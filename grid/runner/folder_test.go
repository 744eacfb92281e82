package runner_test

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/canon"
	"manetsweep/internal/testkit/gridtest"
	"manetsweep/store"
)

func TestAGridMayOnlyAddValuesOrReplications(t *testing.T) {
	base := gridtest.Load(t, gridtest.Small)
	dir, _, _ := run(t, base, runner.Options{})
	before := gridtest.Dump(t, dir)
	for set, want := range map[string]string{
		"duration=9":                             "duration is 8 there, and 9 in this grid",
		"seed=2":                                 "seed is 1 there, and 2 in this grid",
		"aodv.buffer_size=8":                     "aodv.buffer_size is 64 there, and 8 in this grid",
		"mobility.max_speed=20,30 nodes=8,9":     "mobility.max_speed is [5, 20] there, and [20, 30] in this grid",
		"mobility.model=static":                  "mobility.model is random-waypoint there, and static in this grid",
		"protocol=dsr duration=9":                "protocol is [aodv, oracle] there, and dsr in this grid",
		"nodes=8,9 width=600,700 replications=2": "replications is 6 there, and 2 in this grid",
		"output.tables=runs,series":              "output.tables is [runs, flows, nodes, series] there",
		"output.interval=1":                      "output.interval is 2 there",
		strings.Join(stopping[:4], " "):          "stop.metric is not set there",
	} {
		_, err := runner.Run(t.Context(), gridtest.Load(t, gridtest.Small, strings.Fields(set)...), runner.Options{Out: dir})
		if _, refused := errors.AsType[*store.Refusal](err); !refused || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", set, err, want)
		}
	}
	if _, progress, _ := run(t, gridtest.Load(t, gridtest.Small, "protocol=oracle", "replications=2"), runner.Options{Out: dir}); progress.Stored != 4 {
		t.Errorf("a part of the study: %+v", progress)
	}
	expectRows(t, dir, before)

	larger := gridtest.Load(t, gridtest.Small, "replications=7", "nodes=9,8", "mobility.max_speed=1,5,20", "protocol=troubled,aodv,oracle")
	if _, progress, _ := run(t, larger, runner.Options{Out: dir}); progress.Stored != 24 || progress.Done != 3*2*3*7-24 {
		t.Errorf("the extension: %+v", progress)
	}
	run(t, base, runner.Options{Out: dir}) // a program that lacks a protocol of the folder
	expectRows(t, dir, cleanRows(t, larger))
}

// earlierRelease returns the grid as a release would describe it that lacks a key and a metric.
func earlierRelease(t *testing.T, set ...string) *grid.Grid {
	g := gridtest.Load(t, gridtest.Small, set...)
	g.Study.Settings = slices.DeleteFunc(g.Study.Settings, func(s store.Setting) bool { return s.Key == "aodv.buffer_size" })
	for i, table := range g.Study.Tables {
		g.Study.Tables[i].Columns = slices.DeleteFunc(table.Columns, func(c store.Column) bool { return c.Key == "aodv.buffer_size" || c.Name == "forwarded" })
	}
	return g
}

func TestALaterReleaseResumesAndExtends(t *testing.T) {
	dir, _, _ := run(t, earlierRelease(t), runner.Options{Shard: 0, Shards: 2})
	run(t, gridtest.Load(t, gridtest.Small), runner.Options{Out: dir})
	expectRows(t, dir, cleanRows(t, earlierRelease(t)))

	larger := gridtest.Load(t, gridtest.Small, "aodv.buffer_size=64,1")
	run(t, larger, runner.Options{Out: dir})
	clean, _, _ := run(t, larger, runner.Options{})
	columns := []string{"run_id", "aodv_buffer_size", "digest", "pdr", "first_death_s"}
	if !slices.Equal(gridtest.Rows(t, dir, "runs", columns...), gridtest.Rows(t, clean, "runs", columns...)) {
		t.Error("the stored runs did not get the new key's default")
	}
	if counted := strings.Count(gridtest.Dump(t, dir), "forwarded="); counted != 12*8 {
		t.Errorf("%d rows have the new metric, want those of the 12 new runs", counted)
	}
}

func TestAnotherVersionIsRefused(t *testing.T) {
	for want, change := range map[string]func(*store.Description){
		"model version 0":                 func(d *store.Description) { d.Model = 0 },
		"format version 2":                func(d *store.Description) { d.Format = 2 },
		"the default of mac.queue was 40": func(d *store.Description) { d.Setting("mac.queue").Default = "40" },
	} {
		other := gridtest.Load(t, gridtest.Small)
		dir, _, _ := run(t, other, runner.Options{Shard: 0, Shards: 24})
		change(other.Study)
		text, _ := json.Marshal(other.Study)
		gridtest.Write(t, dir, canon.DescriptionFile, string(text))
		_, err := runner.Run(t.Context(), gridtest.Load(t, gridtest.Small), runner.Options{Out: dir})
		if _, refused := errors.AsType[*store.Refusal](err); !refused || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFilesCountByContent(t *testing.T) {
	inputs := t.TempDir()
	load := func(name, joules string, set ...string) *grid.Grid {
		return gridtest.Load(t, gridtest.Small, append(set, "energy.file="+gridtest.Write(t, inputs, name, "node,joules\n0,"+joules))...)
	}
	original := load("a.csv", "0.1", "replications=7")
	dir, _, _ := run(t, load("a.csv", "0.1"), runner.Options{Shard: 0, Shards: 2})
	run(t, load("renamed.csv", "0.10", "replications=7"), runner.Options{Out: dir, Shard: 0, Shards: 2})
	want := cleanRows(t, original)

	_, err := runner.Run(t.Context(), load("a.csv", "0.2"), runner.Options{Out: dir})
	if err == nil || !strings.Contains(err.Error(), "a.csv has changed") {
		t.Errorf("a changed file: %v", err)
	}
	own, err := grid.Load(filepath.Join(dir, canon.GridFile), grid.Options{})
	if err != nil {
		t.Fatal(err)
	}
	run(t, own, runner.Options{Out: dir})
	expectRows(t, dir, want)
}

func TestADamagedPartIsNamedAndSetAside(t *testing.T) {
	flip := func(path string) error {
		content, err := os.ReadFile(path)
		content[len(content)/2]++
		return errors.Join(err, os.WriteFile(path, content, 0o666))
	}
	cut := func(path string) error { return os.Truncate(path, 100) }
	double := func(path string) error { return os.Link(path, strings.TrimSuffix(path, ".parquet")+"_copy.parquet") }
	for _, set := range [][]string{nil, stopping} {
		g := gridtest.Load(t, gridtest.Small, set...)
		want := cleanRows(t, g)
		for _, test := range []struct {
			pattern  string
			damage   func(path string) error
			readable bool
		}{
			{"runs/part-*", flip, false}, {"runs/part-*", cut, false}, {"runs/part-*", double, false}, {"runs/part-*", os.Remove, true},
			{"nodes/part-*", flip, false}, {"flows/columns*", cut, true},
		} {
			dir, _, _ := run(t, g, runner.Options{Shard: 0, Shards: 2})
			paths, _ := filepath.Glob(filepath.Join(dir, test.pattern))
			run(t, g, runner.Options{Out: dir})
			if err := test.damage(paths[0]); err != nil {
				t.Fatal(err)
			}
			name := strings.TrimSuffix(filepath.Base(paths[0]), ".parquet")
			if err := scanError(dir, filepath.Dir(test.pattern)); (err == nil) != test.readable || err != nil && !strings.Contains(err.Error(), name) {
				t.Errorf("%s: reading gives %v", test.pattern, err)
			}
			_, _, warnings := run(t, g, runner.Options{Out: dir})
			aside, _ := filepath.Glob(filepath.Join(dir, "set-aside", "*"+name+"*"))
			if len(warnings) != 1 || !strings.Contains(warnings[0], name) || aside == nil {
				t.Errorf("%s: warned %q, and set aside %q", test.pattern, warnings, aside)
			}
			expectRows(t, dir, want)
		}
	}
}

func scanError(dir, table string) error {
	results, err := store.Open(dir)
	if err != nil {
		return err
	}
	for _, err := range results.Scan(table) {
		if err != nil {
			return err
		}
	}
	return nil
}

func TestACommitThatWasCutShortIsFinished(t *testing.T) {
	g := gridtest.Load(t, gridtest.Small)
	dir, _, _ := run(t, g, runner.Options{})
	want := gridtest.Dump(t, dir)
	for _, table := range []string{"runs", "flows"} {
		paths, _ := filepath.Glob(filepath.Join(dir, table, "part-*"))
		for _, path := range paths {
			if err := os.Rename(path, filepath.Join(dir, table, "."+filepath.Base(path)+".tmp")); err != nil {
				t.Fatal(err)
			}
		}
	}
	expectRows(t, dir, "")
	if _, progress, warnings := run(t, g, runner.Options{Out: dir}); progress.Done != 0 || warnings != nil {
		t.Errorf("got %+v and %q", progress, warnings)
	}
	expectRows(t, dir, want)
}

func TestOverlappingSweepsTakeTurns(t *testing.T) {
	g := gridtest.Load(t, gridtest.Small)
	dir, checked := t.TempDir(), false
	// The progress callback holds shard 0/2 open while the others try.
	run(t, g, runner.Options{Out: dir, Shard: 0, Shards: 2, Progress: func(runner.Progress) {
		if checked {
			return
		}
		checked = true
		for _, test := range []struct {
			grid          *grid.Grid
			shard, shards int
			waits         bool
		}{{g, 0, 2, true}, {g, 0, 0, true}, {g, 2, 3, true}, {gridtest.Load(t, gridtest.Small, "replications=7"), 1, 2, true}, {g, 1, 2, false}} {
			ctx, cancel := context.WithCancel(t.Context())
			_, err := runner.Run(ctx, test.grid, runner.Options{Out: dir, Shard: test.shard, Shards: test.shards, Warn: func(string) { cancel() }})
			cancel()
			if errors.Is(err, context.Canceled) != test.waits {
				t.Errorf("shard %d/%d: %v", test.shard, test.shards, err)
			}
		}
	}})
	expectRows(t, dir, cleanRows(t, g))
}
