package runner

import (
	"math"
	"reflect"
	"slices"

	"manetsweep/grid"
	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/kernel"
	"manetsweep/store"
	"manetsweep/store/folder"
)

// A layout takes the fields of a result to the columns of one stored table. It goes by name, as the
// folder may come from a release with other columns.
type layout struct {
	rows    []int // the field of a result that holds the table's rows; nil for the runs table
	metrics []struct{ field, column int }
	digest  int
	own     *ownMetrics
	spooled bool // the rows come from a spool
}

func newLayout(g *grid.Grid, table store.Table) *layout {
	position := func(name string) int {
		return slices.IndexFunc(table.Columns, func(c store.Column) bool { return c.Name == name })
	}
	l := &layout{digest: position(canon.DigestColumn), own: newOwnMetrics(g, table)}
	row := reflect.TypeFor[kernel.Result]()
	for _, detail := range catalog.Details {
		if field, _ := reflect.TypeFor[kernel.Result]().FieldByName(detail.Field); detail.Table == table.Name {
			l.rows, row = field.Index, field.Type.Elem()
		}
	}
	if table.Name == catalog.PacketsTable {
		row, l.spooled = reflect.TypeFor[kernel.PacketResult](), true
	}
	for field := range row.Fields() {
		if column := position(field.Tag.Get("column")); column >= 0 {
			l.metrics = append(l.metrics, struct{ field, column int }{field.Index[0], column})
		}
	}
	return l
}

// write appends the rows that a run has in the table.
func (l *layout) write(out *folder.Rows, point int, result *kernel.Result) {
	whole := reflect.ValueOf(result).Elem()
	if l.rows == nil {
		out.SetString(l.digest, canon.DigestText(result.Digest))
		l.own.set(out, point, result, 0)
		l.writeRow(out, whole)
		return
	}
	rows := whole.FieldByIndex(l.rows)
	for i := range rows.Len() {
		l.own.set(out, point, result, i)
		l.writeRow(out, rows.Index(i))
	}
}

func (l *layout) writeSpooled(out *folder.Rows, packets *spool) {
	out.Fail(packets.read(func(row *kernel.PacketResult) { l.writeRow(out, reflect.ValueOf(row).Elem()) }))
}

func (l *layout) writeRow(out *folder.Rows, row reflect.Value) {
	for _, metric := range l.metrics {
		switch field := row.Field(metric.field); {
		case field.CanInt():
			out.SetInt(metric.column, field.Int())
		case field.CanFloat():
			out.SetFloat(metric.column, field.Float())
		case field.String() == "":
			out.SetFloat(metric.column, math.NaN()) // null, in a column of any type
		default:
			out.SetString(metric.column, canon.UTF8(field.String())) // a node may be named after a file
		}
	}
	out.Append()
}

// A recorder turns results into a folder's rows.
type recorder struct {
	out     *folder.Folder
	layouts []*layout // one for each table
}

func newRecorder(g *grid.Grid, out *folder.Folder) *recorder {
	r := &recorder{out: out}
	for _, table := range out.Tables() {
		r.layouts = append(r.layouts, newLayout(g, table))
	}
	return r
}

// wantsPackets reports whether the folder has the packets table.
func (r *recorder) wantsPackets() bool {
	return slices.ContainsFunc(r.layouts, func(l *layout) bool { return l.spooled })
}

// record stores a run of one of the grid's points. It keeps no reference to result.
func (r *recorder) record(point, replication int, result *kernel.Result, packets *spool) error {
	defer packets.close()
	return r.out.Add(point, replication, func(table int, rows *folder.Rows) {
		if l := r.layouts[table]; l.spooled {
			l.writeSpooled(rows, packets)
		} else {
			l.write(rows, point, result)
		}
	})
}

// keep copies a result, which its simulator is about to overwrite.
func keep(result *kernel.Result) *kernel.Result {
	kept := *result
	kept.Flows, kept.Nodes, kept.Series = slices.Clone(kept.Flows), slices.Clone(kept.Nodes), slices.Clone(kept.Series)
	kept.Messages, kept.Metrics = slices.Clone(kept.Messages), slices.Clone(kept.Metrics)
	kept.Positions = slices.Clone(kept.Positions)
	kept.NodeMetrics, kept.SeriesMetrics = slices.Clone(kept.NodeMetrics), slices.Clone(kept.SeriesMetrics)
	return &kept
}
