package runner

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"manetsweep/kernel"
)

// A spool holds one run's rows of the packets table until the run is stored. They cannot go straight to
// the folder, which takes whole runs, one at a time. The first rows wait in memory, and a long run's go
// to a temporary file.
type spool struct {
	buffer []byte
	file   *os.File // nil until the buffer has been full
	causes []string // a row has an index into these
	err    error
}

// A row is packed as its flow, number, time of creation, delay, hops and cause, in 8 bytes each.
const packedSize = 6 * 8

// spoolMemory is how many bytes of rows wait in memory.
var spoolMemory = 1 << 20

func (s *spool) add(row kernel.PacketResult) {
	cause := slices.Index(s.causes, row.Cause)
	if cause < 0 {
		cause, s.causes = len(s.causes), append(s.causes, row.Cause)
	}
	for _, word := range [...]uint64{
		uint64(row.Flow), uint64(row.Number), math.Float64bits(row.Created), math.Float64bits(row.Delay), uint64(row.Hops), uint64(cause),
	} {
		s.buffer = binary.LittleEndian.AppendUint64(s.buffer, word)
	}
	if len(s.buffer) < spoolMemory {
		return
	}
	if s.err == nil {
		s.err = s.spill()
	}
	s.buffer = s.buffer[:0]
}

func (s *spool) spill() (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "sweep-packets-"); err != nil {
			return err
		}
		_ = os.Remove(s.file.Name()) // where an open file can be removed, a kill then leaves nothing behind
	}
	_, err = s.file.Write(s.buffer)
	return err
}

// failure says why the spool has lost rows, or is nil. So it is for a nil spool.
func (s *spool) failure() error {
	if s == nil || s.err == nil {
		return nil
	}
	return fmt.Errorf("the packets table needs room in a temporary folder, which TMPDIR can name: %w", s.err)
}

// read calls visit for each row, in order. The row is valid during the call.
func (s *spool) read(visit func(*kernel.PacketResult)) error {
	var from io.Reader = bytes.NewReader(s.buffer)
	if s.file != nil {
		from = bufio.NewReaderSize(io.MultiReader(io.NewSectionReader(s.file, 0, math.MaxInt64), from), 1<<16)
	}
	var row kernel.PacketResult
	var packed [packedSize]byte
	word := func(i int) uint64 { return binary.LittleEndian.Uint64(packed[8*i:]) }
	for {
		_, err := io.ReadFull(from, packed[:])
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		row = kernel.PacketResult{
			Flow: int64(word(0)), Number: int64(word(1)), Created: math.Float64frombits(word(2)), Delay: math.Float64frombits(word(3)),
			Hops: int64(word(4)), Cause: s.causes[word(5)],
		}
		visit(&row)
	}
}

// close frees the file, if there is a spool and it has one. That of a run which is dropped is left to
// the garbage collector.
func (s *spool) close() {
	if s != nil && s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
}
