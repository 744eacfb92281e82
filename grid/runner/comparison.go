package runner

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"manetsweep/internal/canon"
	"manetsweep/internal/provenance"
	"manetsweep/store"
)

// A comparison reads stored runs and their replays side by side.
type comparison struct {
	stored, replayed *store.Study
	programs         map[runKey]string // the runs to compare, each with the program that stored it
	differences      map[runKey]string // the first that was found in each run
	skipped          []string          // the tables that could not be compared
}

func (c *comparison) note(run runKey, difference string) {
	c.differences[run] = cmp.Or(c.differences[run], difference)
}

func (c *comparison) outcome() *Verification {
	found := &Verification{Replayed: len(c.programs), Skipped: c.skipped}
	for _, run := range slices.SortedFunc(maps.Keys(c.differences), compareRuns) {
		text := fmt.Sprintf("run %s (%s), stored by %s: %s", c.stored.RunID(run.point, run.replication),
			cmp.Or(c.stored.Label(run.point), c.stored.Protocol(run.point)), provenance.ProgramName(&c.stored.Description, c.programs[run]), c.differences[run])
		found.Differences = append(found.Differences, Difference{run.point, run.replication, text})
	}
	return found
}

// compareTable compares the results that both programs have columns for.
func (c *comparison) compareTable(table store.Table) error {
	other := c.replayed.Table(table.Name)
	if other == nil {
		return nil
	}
	columns := slices.DeleteFunc(slices.Clone(table.Columns), func(column store.Column) bool {
		return column.Role == store.Key || column.Name == canon.ProgramColumn || other.Column(column.Name) == nil
	})
	was, is := c.newCursor(c.stored, table.Name, columns), c.newCursor(c.replayed, table.Name, columns)
	defer was.stop()
	defer is.stop()
	for was.err == nil && is.err == nil && (was.run != afterLast || is.run != afterLast) {
		switch compareRuns(was.run, is.run) {
		case -1:
			c.note(was.run, "it has fewer rows in "+table.Name)
			was.advance()
		case 1:
			c.note(is.run, "it has more rows in "+table.Name)
			is.advance()
		default:
			c.compareRow(table.Name, columns, was, is)
			was.advance()
			is.advance()
		}
	}
	return cmp.Or(was.err, is.err)
}

// mostNamed is how many of a row's differing columns are named.
const mostNamed = 3

func (c *comparison) compareRow(table string, columns []store.Column, was, is *cursor) {
	var changes []string
	for i, column := range columns {
		before, after := was.batch.Column(i), is.batch.Column(i)
		if sameValue(before, was.row, after, is.row) {
			continue
		}
		// The earlier releases have not recorded which columns they lacked.
		if before.IsNull(was.row) && (column.Partial || c.programs[was.run] == "") {
			continue
		}
		name := column.Name
		if table != canon.Runs {
			name = table + "." + name
		}
		changes = append(changes, fmt.Sprintf("%s was %s, and is %s", name, valueText(before, was.row), valueText(after, is.row)))
	}
	if len(changes) > 1 && strings.HasPrefix(changes[0], canon.DigestColumn+" ") {
		changes = changes[1:] // the others say more
	}
	if len(changes) > 0 {
		c.note(was.run, strings.Join(changes[:min(len(changes), mostNamed)], "; "))
	}
}

func sameValue(a arrow.Array, i int, b arrow.Array, k int) bool {
	if a.IsNull(i) || b.IsNull(k) {
		return a.IsNull(i) == b.IsNull(k)
	}
	switch a := a.(type) {
	case *array.Float64:
		b, sameType := b.(*array.Float64)
		return sameType && a.Value(i) == b.Value(k)
	case *array.Int64:
		b, sameType := b.(*array.Int64)
		return sameType && a.Value(i) == b.Value(k)
	}
	return a.ValueStr(i) == b.ValueStr(k)
}

func valueText(column arrow.Array, row int) string {
	if column.IsNull(row) {
		return "null"
	}
	return column.ValueStr(row)
}

// A cursor stands at one row of a table.
type cursor struct {
	batch arrow.Record
	row   int
	run   runKey // that the row belongs to
	err   error

	locate func(runID string) (point, replication int, ok bool)
	next   func() (arrow.Record, error, bool)
	stop   func()
}

// afterLast is the run of a cursor that has no more rows.
var afterLast = runKey{point: canon.MaxPoints}

// newCursor reads the given columns, and then run_id.
func (c *comparison) newCursor(results *store.Study, table string, columns []store.Column) *cursor {
	var names []string
	for _, column := range columns {
		names = append(names, column.Name)
	}
	at := &cursor{locate: c.stored.Locate}
	at.next, at.stop = iter.Pull2(results.Scan(table, append(names, canon.RunIDColumn)...))
	at.advance()
	return at
}

func (at *cursor) advance() {
	at.row++
	for at.batch == nil || at.row >= int(at.batch.NumRows()) {
		at.batch, at.err, _ = at.next()
		at.row = 0
		if at.batch == nil {
			at.run = afterLast
			return
		}
	}
	runID := at.batch.Column(int(at.batch.NumCols()) - 1).ValueStr(at.row)
	at.run.point, at.run.replication, _ = at.locate(runID)
}
