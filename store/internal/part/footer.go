package part

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// Parquet's library writes a part's new row groups, and this file what surrounds them. So a part can begin
// with the bytes of another, and can leave out the indexes that would be most of a small part.

const magic = "PAR1"

// boundedRows is the size from which a row group is worth a reader's skipping, and so keeps the least
// and the greatest value of each column.
const boundedRows = 1000

// A sink passes on the library's row groups, without the magic before them or the footer after them.
type sink struct {
	out   *bufio.Writer
	size  int64 // of the file so far
	skip  int
	ended bool
}

func (s *sink) Write(data []byte) (int, error) {
	skipped := min(s.skip, len(data))
	s.skip -= skipped
	if s.ended {
		return len(data), nil
	}
	n, err := s.out.Write(data[skipped:])
	s.size += int64(n)
	return skipped + n, err
}

// footer describes the row groups that were kept and, shift bytes further on than the library thinks, those
// that it wrote.
func footer(written format.FileMetaData, kept []format.RowGroup, shift int64, runs int) ([]byte, error) {
	for i := range written.RowGroups {
		group := &written.RowGroups[i]
		group.FileOffset += shift
		group.Ordinal += int16(len(kept))
		for j := range group.Columns {
			group.Columns[j] = plain(group.Columns[j].MetaData, shift, group.NumRows)
		}
	}
	for _, group := range kept {
		written.NumRows += group.NumRows
	}
	written.RowGroups = slices.Concat(kept, []format.RowGroup(written.RowGroups))
	written.KeyValueMetadata = nil
	if runs > 0 {
		written.KeyValueMetadata = append(written.KeyValueMetadata, format.KeyValue{Key: runsKey, Value: fmt.Sprintf("%0*d", runsDigits, runs)})
	}
	written.KeyValueMetadata = append(written.KeyValueMetadata, format.KeyValue{Key: checksumKey, Value: unsealed})
	text, err := thrift.Marshal(new(thrift.CompactProtocol), &written)
	return append(binary.LittleEndian.AppendUint32(text, uint32(len(text))), magic...), err
}

// plain describes a column chunk by no more than readers need.
func plain(column format.ColumnMetaData, shift, rows int64) format.ColumnChunk {
	column.DataPageOffset += shift // no column has a dictionary
	column.EncodingStats, column.SizeStatistics = nil, format.SizeStatistics{}
	column.Statistics.Min, column.Statistics.Max = nil, nil
	if rows < boundedRows {
		column.Statistics.MinValue, column.Statistics.MaxValue = nil, nil
	}
	return format.ColumnChunk{MetaData: column}
}
