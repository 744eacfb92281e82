package folder

import (
	"math"
	"slices"
	"time"

	"manetsweep/internal/part"
	"manetsweep/internal/study"
	"manetsweep/kernel"
)

// The first batch is committed soon, so that there is something to look at. Each later one gathers
// for three times as long, up to a wait at which a kill still loses less than a minute of work.
var (
	firstCommit = 2 * time.Second
	longestWait = 54 * time.Second
)

// A Writer stores finished runs. It is not safe for concurrent use. After an error it stores no
// more, and the folder is as the last commit left it.
type Writer struct {
	folder  *Folder
	tally   *study.Tally
	layouts []*layout
	wait    time.Duration
	err     error

	// The open batch.
	name  string
	parts []*part.Writer
	due   time.Time
	point int // whose settings the runs part has been given
}

// NewWriter returns a writer that also enters each run in tally.
func (f *Folder) NewWriter(tally *study.Tally) *Writer {
	w := &Writer{folder: f, tally: tally, wait: firstCommit}
	for _, table := range f.Study.Tables {
		w.layouts = append(w.layouts, newLayout(table))
	}
	return w
}

// Add puts a run into the open batch. It keeps no reference to result.
func (w *Writer) Add(run study.Run, result *kernel.Result) error {
	if w.err != nil {
		return w.err
	}
	if err := w.add(run, result); err != nil {
		return w.fail(err)
	}
	metric := math.NaN()
	if rule := w.folder.Study.Stop; rule != nil {
		metric = w.layouts[0].metric(result, rule.Metric)
	}
	w.tally.Add(run, metric)
	if slices.ContainsFunc(w.parts, (*part.Writer).Full) {
		return w.Commit()
	}
	return nil
}

func (w *Writer) add(run study.Run, result *kernel.Result) error {
	if w.parts == nil {
		if err := w.begin(); err != nil {
			return err
		}
	}
	if run.Point != w.point {
		w.point = run.Point
		w.layouts[0].keys.set(w.parts[0], w.folder.settings(run.Point))
	}
	runID := study.RunID(w.folder.Study, run)
	for i, layout := range w.layouts {
		if err := layout.write(w.parts[i], runID, run.Replication, result); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) begin() error {
	w.name, w.due, w.point = w.folder.newPartName(), time.Now().Add(w.wait), -1
	w.wait = min(3*w.wait, longestWait)
	for _, table := range w.folder.Study.Tables {
		writer, err := part.Create(w.folder.path(table.Name, hidden(w.name)), table.Columns)
		if err != nil {
			return err
		}
		w.parts = append(w.parts, writer)
	}
	return nil
}

// CommitIfDue commits the open batch if its first run has waited long enough.
func (w *Writer) CommitIfDue() error {
	if time.Now().Before(w.due) {
		return w.err
	}
	return w.Commit()
}

// Commit stores the open batch, if there is one, for good.
func (w *Writer) Commit() error {
	if w.parts == nil {
		return w.err
	}
	for _, writer := range w.parts {
		step()
		if err := writer.Close(); err != nil {
			return w.fail(err)
		}
	}
	w.parts = nil // the batch is complete: from here on, another process can finish the commit
	if err := w.folder.publish(w.name); err != nil {
		return w.fail(err)
	}
	return nil
}

func (w *Writer) fail(err error) error {
	for _, writer := range w.parts {
		writer.Discard()
	}
	w.parts, w.err = nil, w.folder.explain(err)
	return w.err
}
