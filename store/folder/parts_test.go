package folder_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/array"
	"golang.org/x/sync/errgroup"

	"manetsweep/internal/testkit/gridtest"
	"manetsweep/store"
	"manetsweep/store/folder"
	"manetsweep/store/internal/claim"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A bench fills a folder without simulating. Its study has one point, and each run numbers its nodes.
type bench struct {
	*testing.T
	dir                 string
	replications, nodes int
	warnings            []string
}

func newBench(t *testing.T, replications, nodes int) *bench {
	return &bench{T: t, dir: t.TempDir(), replications: replications, nodes: nodes}
}

func (b *bench) request(index, count int) folder.Request {
	columns := []store.Column{{Name: "run_id", Type: store.String, Role: store.Identity}, {Name: "n", Type: store.Int, Role: store.Metric}}
	return folder.Request{
		Dir: b.dir, Shard: folder.Shard{Index: index, Count: count},
		Settings: func(int) iter.Seq2[string, any] { return maps.All(map[string]any{}) },
		Study: &store.Description{Format: 1, Model: 1, Replications: b.replications, Points: []store.Point{{ID: "p"}},
			Tables: []store.Table{{Name: "runs", Columns: columns}, {Name: "nodes", Columns: columns}}},
	}
}

func (b *bench) warn(message string) { b.warnings = append(b.warnings, message) }

func (b *bench) open(index, count int) *folder.Folder {
	request := b.request(index, count)
	request.Warn = b.warn
	out, err := folder.Open(b.Context(), request)
	check(b.T, err)
	b.Cleanup(out.Close)
	return out
}

// add commits some missing runs, one by one.
func (b *bench) add(out *folder.Folder, most int) error {
	for replication := 0; replication < b.replications && most > 0; replication++ {
		if !out.Missing(0, replication) {
			continue
		}
		most--
		err := out.Add(0, replication, func(table int, rows *folder.Rows) {
			for node := range max(1, table*b.nodes) {
				rows.SetInt(1, int64(replication*b.nodes+node))
				rows.Append()
			}
		})
		if err := errors.Join(err, out.Commit()); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) run(index, count, most int) {
	out := b.open(index, count)
	check(b.T, b.add(out, most))
	out.Close()
}

func (b *bench) compact(want folder.Compaction) {
	b.Helper()
	if got, err := folder.Compact(b.Context(), b.dir, b.warn); err != nil || got != want {
		b.Fatalf("compacting gives %+v and %v, want %+v", got, err, want)
	}
}

func (b *bench) parts(table string) []string {
	paths, _ := filepath.Glob(filepath.Join(b.dir, table, "part-*"))
	return paths
}

func (b *bench) read() *store.Study {
	results, err := store.Open(b.dir)
	check(b.T, err)
	return results
}

// expect makes sure that a study has the first runs, once each, and calls between after each batch.
func (b *bench) expect(results *store.Study, runs int, between func()) {
	b.Helper()
	for table, step := range map[string]int{"runs": b.nodes, "nodes": 1} {
		next := 0
		for batch, err := range results.Scan(table, "n") {
			check(b.T, err)
			for _, n := range batch.Column(0).(*array.Int64).Int64Values() {
				if int(n) != next {
					b.Fatalf("%s has %d in the place of %d", table, n, next)
				}
				next += step
			}
			if between != nil && table == "nodes" {
				between()
			}
		}
		if next != runs*b.nodes {
			b.Errorf("%s has %d runs, want %d", table, next/b.nodes, runs)
		}
	}
}

func (b *bench) expectAll(parts int) {
	b.Helper()
	b.expect(b.read(), b.replications, nil)
	if len(b.parts("runs")) != parts || len(b.parts("nodes")) != parts || b.warnings != nil {
		b.Errorf("want %d parts and no warnings, got %q, %q and %q", parts, b.parts("runs"), b.parts("nodes"), b.warnings)
	}
}

func TestAShardKeepsToOnePart(t *testing.T) {
	b := newBench(t, 12, 3)
	for range 3 {
		b.run(0, 2, 2)
		b.run(1, 2, 2)
	}
	b.expectAll(2)
}

func TestAShardDoesNotReadItsSiblingsParts(t *testing.T) {
	b := newBench(t, 4, 3)
	b.run(0, 2, 2)
	check(t, os.Truncate(b.parts("runs")[0], 1))
	b.run(1, 2, 2)
	if b.warnings != nil {
		t.Errorf("shard 1 has looked at the part of shard 0: %q", b.warnings)
	}
	b.run(0, 2, 2)
	if len(b.warnings) != 1 {
		t.Errorf("shard 0 warns %q", b.warnings)
	}
	b.warnings = nil
	b.expectAll(2)
}

func TestAnExtensionDealsAnew(t *testing.T) {
	g := gridtest.Load(t, gridtest.Small, "replications=1")
	larger := gridtest.Load(t, gridtest.Small, "replications=2") // a stored run moves to the other shard
	dir, clean := t.TempDir(), t.TempDir()
	sweep(t, g, dir, 2)
	sweep(t, larger, dir, 2)
	sweep(t, larger, clean, 1)
	if gridtest.Dump(t, dir) != gridtest.Dump(t, clean) {
		t.Error("the rows differ from those of one sweep")
	}
}

func TestAScanOutlastsGrowthAndMerging(t *testing.T) {
	b := newBench(t, 8, 200_000) // a run spans batches' ends and row groups
	b.run(0, 2, 3)
	b.run(1, 2, 3)
	results, batches := b.read(), 0
	b.expect(results, 6, func() {
		batches++
		switch batches {
		case 1:
			b.run(1, 2, 1)
		case 3:
			b.compact(folder.Compaction{Before: 2, After: 1})
		}
	})
	b.run(0, 2, 1)
	b.expect(results, 6, nil)
	b.expectAll(2)
}

func TestCompactingLeavesARunningShardAlone(t *testing.T) {
	b := newBench(t, 12, 3)
	running := b.open(0, 3)
	check(t, b.add(running, 2))
	b.run(1, 3, 2)
	b.run(2, 3, 2)
	b.compact(folder.Compaction{Before: 3, After: 2, Busy: 1})
	check(t, b.add(running, 2))
	running.Close()
	b.run(0, 2, 12)
	b.run(1, 2, 12)
	b.compact(folder.Compaction{Before: 4, After: 1})
	b.compact(folder.Compaction{Before: 1, After: 1})
	b.expectAll(1)
}

// A shard starts, adds a run and ends at each step of a merge in turn.
func TestAShardMayStartDuringAMerge(t *testing.T) {
	t.Cleanup(func() { claim.Step = func() {} })
	for at, reached := 1, true; reached; at++ {
		b := newBench(t, 3, 2)
		b.run(0, 2, 1)
		b.run(1, 2, 1)
		steps := 0
		claim.Step = func() {
			steps++
			if steps == at {
				b.expect(b.read(), 2, nil)
				b.run(0, 2, 1)
			}
		}
		_, err := folder.Compact(t.Context(), b.dir, b.warn)
		claim.Step = func() {}
		check(t, err)
		reached = steps >= at
		if reached {
			b.expectAll(len(b.parts("runs")))
		} else if at < 10 {
			t.Errorf("a merge has only %d steps", steps)
		}
	}
}

func TestADamagedPartIsNotMergedOrGrown(t *testing.T) {
	b := newBench(t, 4, 3)
	b.run(1, 2, 2)
	out := b.open(0, 2)
	check(t, b.add(out, 1))
	damaged, _ := filepath.Glob(filepath.Join(b.dir, "nodes", "*-0of2-*"))
	check(t, os.Truncate(damaged[0], 50))
	check(t, b.add(out, 1))
	out.Close()
	if _, err := folder.Compact(t.Context(), b.dir, b.warn); err == nil || !strings.Contains(err.Error(), damaged[0]) {
		t.Errorf("compacting gives %v", err)
	}
	b.run(0, 2, 2)
	b.warnings = nil
	b.expectAll(2)
}

// So it is in a copy that was made while a sweep ran.
func TestPartsOfDifferentAgesAreSetAside(t *testing.T) {
	for _, table := range []string{"runs", "nodes"} {
		b := newBench(t, 2, 3)
		b.run(0, 1, 1)
		path := b.parts(table)[0]
		older, err := os.ReadFile(path)
		check(t, err)
		b.run(0, 1, 1)
		check(t, os.WriteFile(path, older, 0o666))
		b.run(0, 1, 2)
		if len(b.warnings) != 1 || !strings.Contains(b.warnings[0], "older or newer") {
			t.Errorf("with an older part of %s: %q", table, b.warnings)
		}
		b.warnings = nil
		b.expectAll(1)
	}
}

func TestADisplacedShardStoresNothing(t *testing.T) {
	b := newBench(t, 3, 2)
	sleeper := b.open(0, 1)
	check(t, b.add(sleeper, 1))
	claims, err := claim.List(b.dir)
	check(t, errors.Join(err, claims[0].Evict()))
	b.run(0, 1, 2)
	if err := b.add(sleeper, 1); !errors.Is(err, folder.ErrDisplaced) {
		t.Errorf("the sleeper gets %v", err)
	}
	b.expectAll(1)
}

func TestOverlappingShardsStoreEachRunOnce(t *testing.T) {
	b := newBench(t, 12, 2)
	var all errgroup.Group
	for _, shard := range slices.Repeat([][2]int{{0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}, 2) {
		all.Go(func() error {
			out, err := folder.Open(t.Context(), b.request(shard[0], shard[1]))
			if err != nil {
				return fmt.Errorf("shard %v: %w", shard, err)
			}
			defer out.Close()
			return b.add(out, 12)
		})
	}
	check(t, all.Wait())
	b.expect(b.read(), 12, nil)
}

func TestOneSubmitAtATime(t *testing.T) {
	b := newBench(t, 1, 1)
	b.open(0, 0)
	b.run(0, 1, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := folder.Open(ctx, b.request(0, 0)); !errors.Is(err, context.Canceled) {
		t.Errorf("the second does not wait: %v", err)
	}
}
