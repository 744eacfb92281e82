// Package folder writes a results folder so that no kill, at any moment, loses or doubles a stored
// row.
//
//	study.json           a [store.Description]
//	resolved-grid.toml   the grid, with every default, naming the copies in inputs/
//	inputs/              the scenario files
//	runs/, flows/, ...   a folder of Parquet parts for each table
//	set-aside/           rows that were damaged, stored twice, or replaced by a [Rerun]
//	.locks/              a claim for each process that writes, and the jobs that were submitted
//	.merge.json          the last merge by [Compact]
//
// Rows are stored in batches. A shard has one part in each table, all of the same name. A batch writes
// them anew with its rows added, syncs them, and only then renames them over the old ones, that of
// the runs table last. That last rename is the commit. When a part is full, the shard begins another.
//
// Claims keep apart processes whose runs overlap. They rest on neither file locks nor clocks, and a
// process that has lost its claim can store nothing. Whoever takes over from one finishes its commit.
package folder

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"time"

	"manetsweep/internal/canon"
	"manetsweep/store"
	"manetsweep/store/internal/claim"
	"manetsweep/store/internal/part"
	"manetsweep/store/internal/runs"
)

// A Request says what a process wants to write.
type Request struct {
	Dir   string
	Study *store.Description

	// Settings gives the keys that apply to one of Study's points, with their values.
	Settings func(point int) iter.Seq2[string, any]

	// Varying, unless it or its result is nil, gives the values that one run has in place of its point's.
	Varying func(point, replication int) iter.Seq2[string, any]

	// Shard is the share of the runs that the process takes. The zero Shard takes none: it only
	// sets the folder up, and keeps out others of its kind.
	Shard Shard

	// Check, unless it is nil, is called before a program that is new to the folder may add rows. It gets
	// a view of the runs that other programs have stored of Study's protocols, and returns a
	// [*store.Refusal] if this program would give other rows.
	Check func(ctx context.Context, others *store.Study) error

	Rerun *Rerun // may be nil

	Warn func(message string)
}

// A Shard is one of Count shares of a study's runs.
type Shard struct{ Index, Count int }

// A Folder is a results folder in which this process holds a shard. It is not safe for concurrent use.
// Its methods number points as the request's study does.
type Folder struct {
	study *store.Description // what the folder holds, which may be more than was requested
	index runs.Index

	request   Request
	requested runs.Index
	claim     *claim.Held

	storedName func(key, value string) string

	// What [Open] has found to do, or has done.
	recheck           map[string]bool // protocols to check, even if the program is among their writers
	untidy, rerunDone bool

	points   []int // the place of each requested point in the folder's study
	deal     deal
	dealName string
	tally    *runs.Tally

	growing string // the part that the next batch adds to, if any
	batch   *batch // nil until a run is added
	wait    time.Duration
	err     error
}

// ErrDisplaced says that this process showed no sign of life for so long that another has taken its
// place. Its uncommitted runs are dropped. It may open the folder again.
var ErrDisplaced = claim.ErrLost

// Open creates or extends the folder as the request needs, takes its shard, and finds out which runs
// are stored. It waits for processes that are in the way, and returns a [*store.Refusal] for a folder
// of another study.
func Open(ctx context.Context, request Request) (*Folder, error) {
	if request.Warn == nil {
		request.Warn = func(string) {}
	}
	f := &Folder{request: request, requested: newIndex(request.Study), recheck: map[string]bool{}, wait: firstCommit}
	f.findUnchecked()
	for {
		others, err := f.enter(ctx)
		if err == nil {
			err = f.resume(ctx, others)
		}
		if err == nil {
			return f, nil
		}
		f.untidy, err = errors.Is(err, errUntidy), f.explain(err)
		f.Close()
		if !f.untidy {
			return nil, err
		}
	}
}

// Tables returns the folder's tables. They may have more columns than the request's, in another order.
func (f *Folder) Tables() []store.Table { return f.study.Tables }

// Close drops the runs that are not committed, and lets other processes take the shard.
func (f *Folder) Close() {
	f.discard()
	if f.claim != nil {
		f.claim.Release()
		f.claim = nil
	}
}

// Compare returns the study that dir holds, if any, and the one that it would hold with wanted. They
// are the same pointer if wanted changes nothing. It returns a [*store.Refusal] where [Open] would.
func Compare(dir string, wanted *store.Description) (stored, merged *store.Description, err error) {
	return (*Rerun)(nil).Compare(dir, wanted)
}

// Compare is the function [Compare] for a request with this rerun, which may be nil.
//
// Deprecated: only sweep itself needs this.
func (r *Rerun) Compare(dir string, wanted *store.Description) (stored, merged *store.Description, err error) {
	stored, err = store.Describe(dir)
	if errors.Is(err, store.ErrAbsent) {
		if parts, _ := part.List(dir, canon.Runs); len(parts) == 0 {
			return nil, inUTF8(*wanted), nil
		}
		stored, err = store.Describe(dir) // it is written before any part, perhaps just now
	}
	if errors.Is(err, store.ErrAbsent) {
		return nil, nil, &store.Refusal{Dir: dir, Reason: "has Parquet files, but no " + canon.DescriptionFile + " to say what they are; choose another folder with --out"}
	} else if err != nil {
		return nil, nil, err
	}
	if err := checkModel(dir, stored); err != nil {
		return nil, nil, err
	}
	merged = withoutRemovedTables(dir, stored, wanted)
	if r != nil {
		merged = r.forget(merged, wanted)
	}
	renew := merged != stored
	if merged, err = recorrect(dir, merged, wanted); err != nil {
		return nil, nil, err
	}
	if merged, err = reconcile(merged, wanted, renew); err != nil {
		if reason := reread(dir, stored, wanted); reason != "" {
			return nil, nil, refuseMixing(dir, reason)
		}
		return nil, nil, &store.Refusal{Dir: dir, Reason: fmt.Sprintf(
			"holds another study: %v. A grid may only add axis values or replications; choose another folder with --out", err)}
	}
	return stored, merged, nil
}

// describe stores what the folder says of f.study, as far as it does not yet.
func (f *Folder) describe(changed bool) error {
	if err := f.copyInputs(); err != nil {
		return err
	}
	newProgram := f.recordProgram()
	if changed || newProgram {
		text, err := json.Marshal(f.study)
		if err != nil {
			return err
		}
		if err := f.replace(canon.DescriptionFile, bytes.NewReader(text)); err != nil {
			return err
		}
	}
	if text, _ := os.ReadFile(f.path(canon.GridFile)); string(text) != f.study.Grid {
		return f.replace(canon.GridFile, strings.NewReader(f.study.Grid))
	}
	return nil
}

// settings gives the keys of one of the folder's points, or nil if it was not requested.
func (f *Folder) settings(point int) iter.Seq2[string, any] {
	requested, ok := f.requested.Point(f.study.Points[point].ID)
	if !ok {
		return nil
	}
	return func(yield func(string, any) bool) {
		for key, value := range f.request.Settings(requested) {
			if name, isText := value.(string); isText && len(f.study.Files) > 0 {
				value = f.storedName(key, name)
			}
			if !yield(key, value) {
				return
			}
		}
	}
}

func (f *Folder) path(names ...string) string {
	return filepath.Join(f.request.Dir, filepath.Join(names...))
}

func (f *Folder) warnf(format string, args ...any) { f.request.Warn(fmt.Sprintf(format, args...)) }

// explain says what an error of the file system means for the user.
func (f *Folder) explain(err error) error {
	_, onPath := errors.AsType[*fs.PathError](err)
	_, onRename := errors.AsType[*os.LinkError](err)
	switch {
	case !onPath && !onRename && !errors.Is(err, ErrDisplaced):
		return err
	case f.claim == nil || f.claim.Check() == nil:
		return fmt.Errorf("cannot write results to %s: %w", f.request.Dir, err)
	case f.study != nil && !exists(f.path(claim.Dir)) && !exists(f.path(canon.DescriptionFile)):
		return fmt.Errorf("cannot write results to %s: it has been moved or removed", f.request.Dir)
	}
	return fmt.Errorf("%w in %s, while this one stood still", ErrDisplaced, f.request.Dir)
}

// replace gives a file in the folder new content in one step.
func (f *Folder) replace(name string, content io.Reader) error {
	return f.change(func(change *claim.Change) error { return change.Write(name, content) })
}

// install has fill write a file or a folder, and then gives it its name.
func (f *Folder) install(name string, fill func(temporary string) error) error {
	return f.change(func(change *claim.Change) error { return fill(change.Stage(name)) })
}

func (f *Folder) change(stage func(*claim.Change) error) error {
	change, err := f.claim.Begin()
	if err != nil {
		return err
	}
	if err = stage(change); err == nil {
		err = change.Commit()
	}
	if err != nil {
		change.Discard()
	}
	return err
}
