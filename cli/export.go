package cli

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"io"
	"iter"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	urfave "github.com/urfave/cli/v2"

	"manetsweep/analysis"
	"manetsweep/internal/canon"
	"manetsweep/store"
)

var exportFormats = []string{"csv", "arrow"}

func (p *program) exportCommand() *urfave.Command {
	return &urfave.Command{
		Name:      "export",
		Usage:     "write one table to standard output",
		ArgsUsage: "DIR",
		Flags: []urfave.Flag{
			&urfave.StringFlag{Name: "table", Value: canon.Runs, Usage: "the table's `NAME`: runs, flows, nodes, series, messages, positions or packets"},
			choiceFlag{&urfave.StringFlag{Name: "format", Value: "csv", Usage: "`FORMAT` is csv, or arrow for an Arrow IPC stream"}, exportFormats},
			&urfave.StringSliceFlag{Name: "columns", Usage: "the `NAMES` of the columns to write, between commas", DefaultText: "all"},
			whereFlag(),
		},
		Action: p.export,
	}
}

func (p *program) export(c *urfave.Context) error {
	args, err := arguments(c)
	if err != nil {
		return err
	}
	format, err := oneOf("--format", c.String("format"), exportFormats...)
	if err != nil {
		return err
	}
	results, err := store.Open(args[0])
	if err != nil {
		return err
	}
	table := c.String("table")
	schema, err := results.Schema(table, items(c, "columns")...)
	if err != nil {
		return badInput{err}
	}
	batches := results.Scan(table, items(c, "columns")...)
	if where(c) != "" {
		chosen, notes, err := analysis.Select(results, where(c))
		if err = p.passOn(notes, err); err != nil {
			return err
		}
		batches = rowsOf(results, table, schema, chosen)
	}
	write := writeCSV
	if format == "arrow" {
		if isTerminal(p.stdout) {
			return badInputf("Arrow is binary: send it to a file or a pipe")
		}
		write = writeArrow
	}
	out := bufio.NewWriterSize(p.stdout, 64<<10)
	if err := write(out, schema, batches); err != nil {
		return err
	}
	return out.Flush()
}

// rowsOf yields the rows of the chosen points. Those of a point stand together, so batches need only be sliced.
func rowsOf(results *store.Study, table string, schema *arrow.Schema, chosen []bool) iter.Seq2[arrow.Record, error] {
	columns := []string{canon.RunIDColumn}
	for _, field := range schema.Fields() {
		columns = append(columns, field.Name)
	}
	return func(yield func(arrow.Record, error) bool) {
		for batch, err := range results.Scan(table, columns...) {
			if err != nil {
				yield(nil, err)
				return
			}
			wanted, rows := array.NewRecord(schema, batch.Columns()[1:], batch.NumRows()), batch.NumRows()
			taken := func(row int64) bool {
				point, _, _ := results.Locate(batch.Column(0).ValueStr(int(row)))
				return chosen[point]
			}
			for first := int64(0); first < rows; {
				end := first
				for end < rows && taken(end) {
					end++
				}
				if end > first && !yield(wanted.NewSlice(first, end), nil) {
					return
				}
				first = end + 1
			}
		}
	}
}

func writeArrow(out io.Writer, schema *arrow.Schema, batches iter.Seq2[arrow.Record, error]) error {
	writer := ipc.NewWriter(out, ipc.WithSchema(schema))
	for batch, err := range batches {
		if err == nil {
			err = writer.Write(batch)
		}
		if err != nil {
			return err
		}
	}
	return writer.Close()
}

// writeCSV writes null as an empty field, and every number in the fewest digits that read back exactly.
func writeCSV(out io.Writer, schema *arrow.Schema, batches iter.Seq2[arrow.Record, error]) error {
	writer := csv.NewWriter(out)
	fields := make([]string, schema.NumFields())
	for i, field := range schema.Fields() {
		fields[i] = field.Name
	}
	headerErr := writer.Write(fields)
	for batch, err := range batches {
		for row := 0; err == nil && row < int(batch.NumRows()); row++ {
			for i, column := range batch.Columns() {
				fields[i] = fieldText(column, row)
			}
			err = writer.Write(fields)
		}
		if err != nil {
			return err
		}
	}
	writer.Flush()
	return cmp.Or(headerErr, writer.Error())
}

func fieldText(column arrow.Array, row int) string {
	if column.IsNull(row) {
		return ""
	}
	if floats, ok := column.(*array.Float64); ok {
		return canon.Text(floats.Value(row))
	}
	return column.ValueStr(row)
}
