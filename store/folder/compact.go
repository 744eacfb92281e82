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
	"time"

	"manetsweep/internal/canon"
	"manetsweep/store"
	"manetsweep/store/internal/claim"
	"manetsweep/store/internal/part"
	"manetsweep/store/internal/runs"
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
	f.index = newIndex(f.study)
	if !f.tablesReady(f.study) {
		return done, fmt.Errorf("the setting up of %s was interrupted, or a table was removed: run its whole grid, %s, first", f.request.Dir, f.path(canon.GridFile))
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
	if len(s.gaps) > 0 {
		return done, s.gaps[0].refusal(f.request.Dir)
	}
	for _, faulty := range s.faults {
		if !errors.Is(faulty.cause, errRepeated) {
			return done, fmt.Errorf("%w; running the grid again sets the part aside and repeats its runs", faulty.cause)
		}
		if err := f.setAside(faulty); err != nil {
			return done, err
		}
		done.After--
	}
	repeated := s.sieveOfRepeats()
	for small := s.small; len(small) > 1 || len(small) == 1 && s.repeats[small[0]] != nil; {
		merged, err := f.merge(ctx, small, repeated)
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

// A sieve takes some runs out of the parts that are merged, and keeps their rows in a folder of set-aside/.
type sieve struct {
	dir   string
	takes func(part string, run runs.Run) bool
}

func newSieve(reason string, takes func(part string, run runs.Run) bool) *sieve {
	return &sieve{filepath.Join(setAsideDir, reason+"-"+time.Now().UTC().Format(timeInNames)+"-"+randomText()[:4]), takes}
}

// merge replaces the first of some parts by one, and returns how many those were. The sieve may be nil.
func (f *Folder) merge(ctx context.Context, names []string, sieve *sieve) (int, error) {
	merge := part.Merge{Part: newPartName("merged")}
	if err := f.begin(merge.Waiting()); err != nil {
		return 0, err
	}
	aside := &batch{change: f.batch.change}
	defer aside.discardParts() // after the commit there is nothing left to remove
	if sieve != nil {
		if err := aside.create(f.study.Tables, sieve.dir, merge.Part); err != nil {
			return 0, err
		}
	}
	for _, name := range names {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if err := f.copyPart(name, sieve, aside); err != nil {
			return 0, err
		}
		merge.Sources = append(merge.Sources, name)
		if f.batch.full() || aside.full() {
			break
		}
	}
	if err := aside.close(); err != nil {
		return 0, err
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

// copyPart adds a part's runs to the open batch, but those that the sieve takes to aside.
func (f *Folder) copyPart(name string, sieve *sieve, aside *batch) error {
	keptBefore := f.batch.runs
	for i, table := range f.study.Tables {
		file, err := part.OpenVerified(f.path(table.Name, name))
		if errors.Is(err, fs.ErrNotExist) && i > 0 && f.batch.runs == keptBefore {
			continue // the user has removed it, and all its runs are set aside
		} else if err != nil {
			return err
		}
		if sieve == nil {
			err = f.batch.copy(i, file, nil)
		} else {
			err = errors.Join(f.batch.copy(i, file, sieve.filter(file, name, f.index, false)),
				aside.copy(i, file, sieve.filter(file, name, f.index, true)))
		}
		file.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

// filter chooses the rows of a part that the sieve takes, or else the others.
func (s *sieve) filter(file *part.File, name string, index runs.Index, taken bool) part.Filter {
	return func(group int) ([]bool, error) {
		owners, err := file.Runs(group, index)
		wanted := make([]bool, len(owners))
		for row, run := range owners {
			wanted[row] = s.takes(name, run) == taken
		}
		return wanted, err
	}
}

// copy adds rows to one of the batch's tables. Those of the first table count as runs.
func (b *batch) copy(table int, file *part.File, filter part.Filter) error {
	rows, err := b.parts[table].part.Copy(file, filter)
	if table == 0 {
		b.runs += rows
	}
	return err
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
