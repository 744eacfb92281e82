package textfile

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
)

// Sum returns a checksum of a file's bytes. It leaves a pipe unread, and any fault for [Open] to name.
func Sum(path string) uint32 {
	sum := crc32.NewIEEE()
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() <= MaxSize {
		if file, err := os.Open(path); err == nil {
			defer file.Close()
			_, _ = io.Copy(sum, file)
		}
	}
	return sum.Sum32()
}

// Unchanged reads a file, and fails at its end unless it still has the [Sum] that it had.
func Unchanged(file *os.File, sum uint32) io.Reader { return &unchanged{file: file, want: sum} }

type unchanged struct {
	file      *os.File
	sum, want uint32
}

func (u *unchanged) Read(p []byte) (int, error) {
	n, err := u.file.Read(p)
	u.sum = crc32.Update(u.sum, crc32.IEEETable, p[:n])
	if errors.Is(err, io.EOF) && u.sum != u.want {
		err = fmt.Errorf("%s has changed since it was read; nothing was run, so start again", u.file.Name())
	}
	return n, err
}
