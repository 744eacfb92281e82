package store

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/parquet-go/parquet-go"

	"manetsweep/store/internal/part"
)

// A batch ends when it reaches either of these sizes.
const (
	batchRows   = 1 << 16
	batchValues = 1 << 22
)

var arrowTypes = map[Type]arrow.DataType{
	Bool:   arrow.FixedWidthTypes.Boolean,
	Int:    arrow.PrimitiveTypes.Int64,
	Float:  arrow.PrimitiveTypes.Float64,
	String: arrow.BinaryTypes.String,
}

// Schema returns the schema of the batches that [Study.Scan] gives for the same arguments.
func (s *Study) Schema(table string, columns ...string) (*arrow.Schema, error) {
	described := s.Table(table)
	if described == nil {
		return nil, fmt.Errorf("%s has no table %q, only %s; output.tables in the grid chooses them",
			s.Dir, table, strings.Join(s.TableNames(), ", "))
	}
	chosen := described.Columns
	if len(columns) > 0 {
		chosen = nil
		for _, name := range columns {
			column := described.Column(name)
			if column == nil {
				return nil, fmt.Errorf("the %s table of %s has no column %q", table, s.Dir, name)
			}
			chosen = append(chosen, *column)
		}
	}
	var fields []arrow.Field
	for _, column := range chosen {
		fields = append(fields, arrow.Field{Name: column.Name, Type: arrowTypes[column.Type], Nullable: true})
	}
	return arrow.NewSchema(fields, nil), nil
}

// Scan streams the given columns of a table, or all of them if none is named. A batch is valid
// until the next one, unless it is retained. An error, such as a damaged part, ends the scan.
//
// Rows come in the order of Points, then by replication, however workers, shards and interruptions
// spread them over parts. Beyond one batch, that takes up to 32 bytes of memory for each run.
func (s *Study) Scan(table string, columns ...string) iter.Seq2[arrow.Record, error] {
	return func(yield func(arrow.Record, error) bool) {
		schema, err := s.Schema(table, columns...)
		scan := &scanner{study: s, table: table, schema: schema, parts: s.parts}
		var stretches []stretch
		if err == nil {
			scan.columns = make([][]parquet.Value, schema.NumFields())
			scan.parts, stretches, err = s.find(s.parts, table, 0)
		}
		if err != nil {
			yield(nil, err)
			return
		}
		defer scan.close()
		for len(stretches) > 0 {
			batch, rest, err := scan.next(stretches)
			if err != nil && scan.parts.Stale() { // its part has been merged
				scan.close()
				run := stretches[0].run
				scan.parts, stretches, err = s.find(scan.parts, table, run)
				if err == nil && scan.given > 0 && (len(stretches) == 0 || stretches[0].run != run) {
					err = fmt.Errorf("a run's rows of %s in %s were set aside while they were read", table, s.Dir)
				}
				if err == nil {
					continue
				}
			}
			stretches = rest
			if err != nil {
				yield(nil, err)
				return
			}
			more := yield(batch, nil)
			batch.Release()
			if !more {
				return
			}
		}
	}
}

// A scanner gathers batches from the row groups that hold their rows.
type scanner struct {
	study  *Study
	table  string
	schema *arrow.Schema
	parts  *part.Listing

	file    *part.File // the part last read
	part    int32
	columns [][]parquet.Value // the batch being gathered; empty for a column that is all null
	buffer  []parquet.Value
	given   int32 // rows of the next stretch that earlier batches have had
}

// A move takes a stretch to its row in the batch.
type move struct {
	stretch
	to int
}

// next makes a batch of the first stretches, and returns the others.
func (s *scanner) next(stretches []stretch) (arrow.Record, []stretch, error) {
	for i, values := range s.columns {
		clear(values)
		s.columns[i] = values[:0]
	}
	var moves []move
	rows, given, most := 0, s.given, min(batchRows, batchValues/len(s.columns))
	for len(stretches) > 0 && rows < most {
		piece := stretches[0]
		piece.first, piece.rows = piece.first+given, piece.rows-given
		if int(piece.rows) > most { // a run can have more packets than fit in memory
			piece.rows = int32(most)
			given += piece.rows
		} else {
			stretches, given = stretches[1:], 0
		}
		moves = append(moves, move{piece, rows})
		rows += int(piece.rows)
	}
	slices.SortFunc(moves, func(a, b move) int { return byStorage(a.stretch, b.stretch) })
	for len(moves) > 0 {
		n := 1
		for n < len(moves) && moves[n].part == moves[0].part {
			n++
		}
		if err := part.Retry(func() error { return s.gather(moves[:n], rows) }); err != nil {
			return nil, nil, err
		}
		moves = moves[n:]
	}
	s.given = given
	builder := array.NewRecordBuilder(memory.DefaultAllocator, s.schema)
	defer builder.Release()
	builder.Reserve(rows)
	for i, values := range s.columns {
		fill(builder.Field(i), values, rows)
	}
	return builder.NewRecord(), stretches, nil
}

// gather carries out moves that all start in one part.
func (s *scanner) gather(moves []move, rows int) (err error) {
	if s.file == nil || s.part != moves[0].part {
		s.close()
		s.part = moves[0].part
		if s.file, err = part.At(s.parts, s.table, s.parts.Names[s.part], part.Open); err != nil {
			return err
		}
	}
	for group, start := 0, 0; len(moves) > 0; group++ {
		if group == s.file.Groups() {
			return fmt.Errorf("%s has lost rows while it was read", s.parts.Path(s.table, s.parts.Names[s.part]))
		}
		end, n := start+s.file.Rows(group), 0
		for n < len(moves) && int(moves[n].first) < end {
			n++
		}
		if err := s.gatherGroup(group, start, moves[:n], rows); err != nil {
			s.close()
			return err
		}
		if n > 0 && int(moves[n-1].first+moves[n-1].rows) > end { // it goes on in the next group
			n--
		}
		moves, start = moves[n:], end
	}
	return nil
}

// gatherGroup moves those rows that lie in one row group, which begins at the row start.
func (s *scanner) gatherGroup(group, start int, moves []move, rows int) (err error) {
	for i := 0; i < len(s.columns) && len(moves) > 0; i++ {
		if s.buffer, err = s.file.Read(group, s.schema.Field(i).Name, s.buffer); err != nil {
			return err
		}
		if len(s.buffer) == 0 {
			continue
		}
		s.columns[i] = slices.Grow(s.columns[i], rows-len(s.columns[i]))[:rows]
		for _, m := range moves {
			first := int(m.first) - start
			copy(s.columns[i][m.to+max(0, -first):], s.buffer[max(0, first):min(first+int(m.rows), len(s.buffer))])
		}
	}
	return nil
}

func (s *scanner) close() {
	if s.file != nil {
		s.file.Close()
		s.file = nil
	}
}

func fill(builder array.Builder, values []parquet.Value, rows int) {
	for _, value := range values {
		if value.IsNull() {
			builder.AppendNull()
			continue
		}
		switch builder := builder.(type) {
		case *array.BooleanBuilder:
			builder.Append(value.Boolean())
		case *array.Int64Builder:
			builder.Append(value.Int64())
		case *array.Float64Builder:
			builder.Append(value.Double())
		case *array.StringBuilder:
			builder.BinaryBuilder.Append(value.ByteArray())
		}
	}
	builder.AppendNulls(rows - len(values))
}
