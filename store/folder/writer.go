package folder

import (
	"fmt"
	"iter"
	"math"
	"path/filepath"
	"slices"
	"time"

	"manetsweep/internal/canon"
	"manetsweep/store"
	"manetsweep/store/internal/claim"
	"manetsweep/store/internal/part"
	"manetsweep/store/internal/runs"
)

// The first batch is committed soon, so that there is something to look at. Each later one gathers
// for three times as long, up to a wait at which a kill still loses less than a minute of work.
var (
	firstCommit = 2 * time.Second
	longestWait = 54 * time.Second
)

// A batch holds the runs that are to be committed together.
type batch struct {
	change *claim.Change
	parts  []Rows // one for each table
	runs   int    // in each of them, with those of earlier batches
	due    time.Time

	keys  keyColumns
	point int // whose settings the runs part has been given
}

// Add puts a run into the open batch. It calls fill for each of [Folder.Tables], in which the runs
// table must get one row. After an error the folder stores no more, and is as the last commit left it.
func (f *Folder) Add(point, replication int, fill func(table int, rows *Rows)) error {
	if f.err != nil {
		return f.err
	}
	if !f.Missing(point, replication) {
		return fmt.Errorf("run %s is stored, or is not of this shard", f.request.Study.RunID(point, replication))
	}
	run := f.run(point, replication)
	if err := f.add(run, f.varying(point, replication), fill); err != nil {
		return f.fail(err)
	}
	metric := math.NaN()
	if rule := f.study.Stop; rule != nil {
		metric = part.Number(f.batch.parts[0].part.Value(position(f.study.Tables[0], rule.Metric)))
	}
	f.tally.Add(run, metric)
	f.batch.runs++
	if f.batch.full() {
		f.growing = ""
		return f.Commit()
	}
	return nil
}

func (f *Folder) varying(point, replication int) iter.Seq2[string, any] {
	if f.request.Varying == nil {
		return nil
	}
	return f.request.Varying(point, replication)
}

func (f *Folder) add(run runs.Run, varying iter.Seq2[string, any], fill func(table int, rows *Rows)) error {
	if f.batch == nil {
		if err := f.grow(); err != nil {
			return err
		}
	}
	b := f.batch
	if run.Point != b.point {
		b.point = run.Point
		b.keys.set(b.parts[0].part, f.settings(run.Point))
	}
	if varying != nil {
		b.keys.change(b.parts[0].part, varying)
	}
	if column := position(f.study.Tables[0], canon.ReplicationColumn); column >= 0 {
		b.parts[0].SetInt(column, int64(run.Replication))
	}
	runID := f.study.RunID(run.Point, run.Replication)
	for i, table := range f.study.Tables {
		rows := &b.parts[i]
		rows.SetString(position(table, canon.RunIDColumn), runID)
		fill(i, rows)
		if rows.err != nil {
			return rows.err
		}
	}
	return nil
}

// begin opens a batch without rows, whose parts are to have the given name.
func (f *Folder) begin(name string) error {
	change, err := f.claim.Begin()
	if err != nil {
		return err
	}
	f.batch = &batch{change: change, keys: newKeyColumns(f.study.Tables[0]), point: -1}
	return f.batch.create(f.study.Tables, "", name)
}

// create stages a part for each table, within a folder of the results.
func (b *batch) create(tables []store.Table, dir, name string) (err error) {
	b.parts = make([]Rows, len(tables))
	for i, table := range slices.Backward(tables) { // the order of the commit
		if b.parts[i].part, err = createPart(b.change.Stage(filepath.Join(dir, table.Name, name)), table); err != nil {
			return err
		}
	}
	return nil
}

// grow opens a batch with the rows of the shard's part, or else that of a new part.
func (f *Folder) grow() error {
	due := time.Now().Add(f.wait)
	f.wait = min(3*f.wait, longestWait)
	earlier := f.openGrowing()
	defer closeAll(earlier)
	if earlier == nil {
		f.growing = newPartName(f.dealName + "-" + f.request.Shard.label())
	}
	if err := f.begin(f.growing); err != nil {
		return err
	}
	f.batch.due = due
	if column := position(f.study.Tables[0], canon.ProgramColumn); column >= 0 && f.request.program() != "" {
		f.batch.parts[0].SetString(column, f.request.program())
	}
	for i, file := range earlier {
		if err := f.batch.parts[i].part.Continue(file); err != nil {
			return err
		}
		f.batch.runs = file.Count
	}
	return nil
}

// openGrowing returns the shard's part in each table, or nil if it is full or in any doubt. Damage must
// not get a new checksum: it is left for the next sweep to find.
func (f *Folder) openGrowing() (files []*part.File) {
	if f.growing == "" {
		return nil
	}
	for _, table := range f.study.Tables {
		file, err := part.OpenVerified(f.path(table.Name, f.growing))
		if err == nil {
			files = append(files, file)
		}
		if err != nil || file.Full() || file.Count == 0 || file.Count != files[0].Count {
			closeAll(files)
			return nil
		}
	}
	return files
}

func closeAll(files []*part.File) {
	for _, file := range files {
		file.Close()
	}
}

func (b *batch) full() bool {
	return slices.ContainsFunc(b.parts, func(rows Rows) bool { return rows.part.Full() })
}

func (b *batch) commit() error {
	if err := b.close(); err != nil {
		return err
	}
	return b.change.Commit()
}

func (b *batch) close() error {
	for _, rows := range b.parts {
		rows.part.Runs = b.runs
		if err := rows.part.Close(); err != nil {
			return err
		}
	}
	return nil
}

// CommitIfDue commits the open batch if its first run has waited long enough.
func (f *Folder) CommitIfDue() error {
	if f.err == nil && f.claim != nil && f.claim.Lost() {
		return f.fail(ErrDisplaced)
	}
	if f.batch != nil && time.Now().Before(f.batch.due) {
		return nil
	}
	return f.Commit()
}

// Commit stores the open batch, if there is one, for good.
func (f *Folder) Commit() error {
	if f.batch == nil {
		return f.err
	}
	if err := f.batch.commit(); err != nil {
		return f.fail(err)
	}
	f.batch = nil
	return nil
}

func (f *Folder) fail(err error) error {
	f.discard()
	f.err = f.explain(err)
	return f.err
}

func (f *Folder) discard() {
	if f.batch != nil {
		f.batch.discardParts()
		f.batch.change.Discard()
		f.batch = nil
	}
}

func (b *batch) discardParts() {
	for _, rows := range b.parts {
		if rows.part != nil {
			rows.part.Discard()
		}
	}
}
