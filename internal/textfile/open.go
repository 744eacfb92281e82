// Package textfile reads text files as users' tools save them: packed with gzip or not, in UTF-8,
// UTF-16, UTF-32 or Latin-1, with any system's line ends, and under a name in any letter case.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"manetsweep/internal/memory"
)

// MaxSize is the most bytes that a file may hold, after gunzip.
const MaxSize int64 = 2 << 30

const bufferSize = 64 << 10

var (
	errTooLarge = fmt.Errorf("holds more than the limit of %d MiB", MaxSize>>20)
	errCutShort = errors.New("the gzip data is cut short")
)

// Open returns the text of a file as a stream of UTF-8 whose lines end in "\n", with no byte-order
// mark. Errors, also those of reading, name the file.
func Open(path string) (io.ReadCloser, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, named(path, err)
	}
	content, err := unpack(file)
	if err == nil {
		content, err = decode(&limited{content, MaxSize})
	}
	if err != nil {
		file.Close()
		return nil, named(path, err)
	}
	return &text{content, file}, nil
}

type text struct {
	content io.Reader
	file    *os.File
}

func (t *text) Close() error { return t.file.Close() }

func (t *text) Read(p []byte) (int, error) {
	if err := memory.Err(); err != nil { // what is read from it has filled the memory
		return 0, named(t.file.Name(), err)
	}
	n, err := t.content.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = named(t.file.Name(), err)
	}
	return n, err
}

func named(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errCutShort
	}
	return fmt.Errorf("%s: %w", path, err)
}

func unpack(file *os.File) (io.Reader, error) {
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a folder, not a file")
	case info.Size() > MaxSize:
		return nil, errTooLarge
	}
	raw := bufio.NewReaderSize(file, bufferSize)
	if magic, _ := raw.Peek(2); !bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		return raw, nil
	}
	if err := checkUnpackedSize(file, info.Size()); err != nil {
		return nil, err
	}
	return gzip.NewReader(raw)
}

// checkUnpackedSize refuses an oversized gzip file before a parser spends time and memory on it.
// It leaves other faults for reading to name.
func checkUnpackedSize(file io.ReaderAt, packed int64) error {
	const bestRatio = 1032 // of deflate
	if packed*bestRatio <= MaxSize {
		return nil
	}
	var trailer [4]byte // the unpacked size, modulo 2³²
	if _, err := file.ReadAt(trailer[:], packed-4); err == nil && int64(binary.LittleEndian.Uint32(trailer[:])) > MaxSize {
		return fmt.Errorf("%w after gunzip, or %w", errTooLarge, errCutShort)
	}
	// If the file's start packs so well that the whole may be too large, count it all.
	const sample = 64 << 10
	if unpackedSize(file, sample)*packed/sample > MaxSize && unpackedSize(file, packed) > MaxSize {
		return fmt.Errorf("%w after gunzip", errTooLarge)
	}
	return nil
}

// unpackedSize counts what the first bytes of a gzip file unpack to, up to just over the limit.
func unpackedSize(file io.ReaderAt, first int64) (size int64) {
	if unpacked, err := gzip.NewReader(io.NewSectionReader(file, 0, first)); err == nil {
		size, _ = io.CopyN(io.Discard, unpacked, MaxSize+1)
	}
	return size
}

// limited fails once more than left bytes have been read.
type limited struct {
	from io.Reader
	left int64
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.from.Read(p)
	l.left -= int64(n)
	if l.left < 0 {
		return 0, errTooLarge
	}
	return n, err
}
