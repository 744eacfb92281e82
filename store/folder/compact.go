package folder

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"manetsweep/internal/canon"
	"manetsweep/store"
	"manetsweep/store/internal/claim"
	"manetsweep/store/internal/part"
)

// A Compaction counts the parts in each table.
type Compaction struct {
	Before, After int
	Busy          int // were left alone, as their shards are running
}

// Compact merges the parts of the study in dir into as few as their size allows, and changes no row. It
// can be killed, and can run beside sweeps. While a merged part replaces its sources, readers other than
// package store miss their runs. If it is killed just then, the next writer completes the merge.
func Compact(ctx context.Context, dir string, warn func(message string)) (Compaction, error) {
	f := &Folder{request: Request{Dir: dir, Warn: warn}}
	defer f.Close()
	if _, err := store.Describe(dir); err != nil { // before anything is written there
		return Compaction{}, err
	}
	var err error
	for turn := newWaiter(dir, warn); f.claim == nil && err == nil; {
		f.claim, _, err = turn.try(ctx, compacting)
	}
	if err != nil {
		return Compaction{}, f.explain(err)
	}
	done, err := f.compact(ctx)
	return done, f.explain(err)
}

func (f *Folder) compact(ctx context.Context) (done Compaction, err error) {
	if f.study, err = store.Describe(f.request.Dir); err != nil {
		return done, err
	}
	if !f.tablesReady(f.study) {
		return done, fmt.Errorf("the setting up of %s was interrupted: run its whole grid, %s, first", f.request.Dir, f.path(canon.GridFile))
	}
	if err := f.evictDead(ctx); err != nil {
		return done, err
	}
	parts, err := f.settledParts()
	if err != nil {
		return done, err
	}
	done.Before, done.After = len(parts.Names), len(parts.Names)
	if parts.Names, err = f.withoutGrowing(parts.Names); err != nil {
		return done, err
	}
	done.Busy = done.Before - len(parts.Names)
	s := newSurveyor(parts, f.study)
	if err := s.survey(ctx); err != nil {
		return done, err
	}
	if len(s.faults) > 0 {
		return done, fmt.Errorf("%w; running the grid again sets the part aside and repeats its runs", s.faults[0].cause)
	}
	for small := s.small; len(small) > 1; {
		merged, err := f.merge(ctx, small)
		if err != nil {
			return done, err
		}
		small, done.After = small[merged:], done.After-merged+1
	}
	return done, nil
}

// evictDead lets the parts of killed shards be merged too.
func (f *Folder) evictDead(ctx context.Context) error {
	others, err := f.claim.Others()
	if err != nil {
		return err
	}
	lives, err := claim.Judge(ctx, others, claim.Patience)
	for i := 0; err == nil && i < len(others); i++ {
		if lives[i] == claim.Dead {
			err = others[i].Evict()
		}
	}
	return err
}

// withoutGrowing leaves out the parts of running shards. It must be called after they were listed. A
// shard that starts later sees this process's claim, and begins a new part.
func (f *Folder) withoutGrowing(names []string) ([]string, error) {
	others, err := f.claim.Others()
	running := map[Shard]bool{}
	for _, c := range others {
		running[parseShard(c.Role)] = true
	}
	return slices.DeleteFunc(names, func(name string) bool {
		shard, deal := writerOf(name)
		return deal != "" && running[shard]
	}), err
}

// merge replaces the first of some parts by one, and returns how many those were.
func (f *Folder) merge(ctx context.Context, names []string) (int, error) {
	merge := part.Merge{Part: newPartName("merged")}
	if err := f.begin(merge.Waiting()); err != nil {
		return 0, err
	}
	for _, name := range names {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if err := f.copyPart(name); err != nil {
			return 0, err
		}
		merge.Sources = append(merge.Sources, name)
		if f.batch.full() {
			break
		}
	}
	text, err := json.Marshal(merge)
	if err == nil {
		err = f.batch.change.Write(part.MergeFile, bytes.NewReader(text)) // the last to be moved
	}
	if err == nil {
		err = f.batch.commit()
	}
	if err != nil {
		return 0, err
	}
	f.batch = nil
	return len(merge.Sources), f.finishMerge(merge)
}

// copyPart adds a part's runs to the open batch.
func (f *Folder) copyPart(name string) error {
	for i, table := range f.study.Tables {
		file, err := part.OpenVerified(f.path(table.Name, name))
		if err != nil {
			return err
		}
		if i == 0 {
			for group := range file.Groups() {
				f.batch.runs += file.Rows(group)
			}
		}
		err = f.batch.parts[i].part.Copy(file)
		file.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

// settledParts completes the last merge, and lists the parts.
func (f *Folder) settledParts() (*part.Listing, error) {
	parts, err := part.Committed(f.request.Dir)
	if err == nil && parts.Merging {
		err = f.finishMerge(parts.Merge)
	}
	return parts, err
}

// finishMerge puts a merged part in the place of its sources. Any process may do so at any time, and
// many at once. The runs table loses them first and gains it last, so that no table ever holds a run
// twice, and a run in the runs table has its rows in all others.
func (f *Folder) finishMerge(merge part.Merge) error {
	for _, table := range f.study.Tables {
		for _, name := range merge.Sources {
			claim.Step()
			if err := os.Remove(f.path(table.Name, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
		claim.SyncDir(f.path(table.Name))
	}
	for _, table := range slices.Backward(f.study.Tables) {
		in := f.path(table.Name)
		if err := claim.Rename(filepath.Join(in, merge.Waiting()), filepath.Join(in, merge.Part)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
