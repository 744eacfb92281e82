// Package lines reads a scenario file line by line, reads the numbers in it, and words the errors and
// warnings about it.
package lines

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"strings"

	"manetsweep/internal/textfile"
)

// MaxLength limits the bytes in a line.
const MaxLength = 64 << 20 // BonnMotion writes a node's whole track on one line

// A Reader goes through a file, and holds its current line.
type Reader struct {
	Path     string
	Number   int
	Raw      string           // the current line
	Text     string           // the same, without space at its ends
	Header   string           // the first few kilobytes of comment, after SkipHeader
	Caption  string           // the last line of that comment
	Finder   *textfile.Finder // for the files that lie beside this one
	Warnings []string
	Format   string // the name of the file's format, once that is known

	// What the grid says of a table of positions, if anything.
	Columns  string  // mobility.columns
	TimeUnit float64 // mobility.time_unit

	from  *bufio.Reader
	again bool
	ahead []string
	err   error // why Next returned false, unless the file ended
}

// ReadFile gives the lines of a file to parse.
func ReadFile[T any](finder *textfile.Finder, path string, parse func(*Reader) (T, error)) (result T, warned []string, err error) {
	file, err := textfile.Open(path)
	if err != nil {
		return result, nil, err
	}
	defer file.Close()
	l := New(path, file)
	l.Finder = finder
	parsed, err := parse(l)
	if l.err != nil { // to the parser, this looked like the end of the file
		err = l.err
	}
	if err != nil {
		return result, nil, err
	}
	return parsed, l.Warnings, nil
}

// New returns a reader that stands before the first line.
func New(path string, from io.Reader) *Reader {
	return &Reader{Path: path, Finder: new(textfile.Finder), from: bufio.NewReaderSize(from, 64<<10)}
}

// Next moves to the next line, and reports whether there is one.
func (l *Reader) Next() bool {
	if l.again || l.err != nil {
		l.again = false
		return l.err == nil
	}
	line, found := l.readTo('\n')
	if l.err != nil || !found && line == "" {
		return false
	}
	l.Number++
	l.Raw, l.Text = line, strings.TrimSpace(line)
	return true
}

func (l *Reader) readTo(end byte) (_ string, found bool) {
	var text strings.Builder
	for {
		part, err := l.from.ReadSlice(end)
		text.Write(part)
		switch {
		case text.Len() > MaxLength:
			l.err = l.ErrorAt(l.Number+1, "the line is longer than the limit of %d MiB", MaxLength>>20)
			return "", false
		case errors.Is(err, bufio.ErrBufferFull):
		case err == nil, err == io.EOF:
			return text.String(), err == nil
		default:
			l.err = err
			return "", false
		}
	}
}

// Unread makes Next stay at the current line once.
func (l *Reader) Unread() { l.again = true }

// IsComment reports whether the line is empty, or begins with #.
func (l *Reader) IsComment() bool { return l.Text == "" || l.Text[0] == '#' }

// SkipHeader passes the comments at the start of a file, and stops before the first line that is none.
func (l *Reader) SkipHeader() {
	const enough = 4096
	var header strings.Builder
	for l.Next() {
		if !l.IsComment() {
			l.Unread()
			break
		}
		l.Caption = cmp.Or(l.Text, l.Caption)
		if l.Text != "" && header.Len()+len(l.Text) < enough {
			header.WriteString(l.Text + "\n")
		}
	}
	l.Header, l.ahead = header.String(), nil
}

// SkipLines passes a title of so many lines, and then does what SkipHeader does.
func (l *Reader) SkipLines(count int) {
	for range count {
		l.Next()
	}
	l.SkipHeader()
}

// Ahead returns the first lines of a file, without comments and without space at their ends. They tell the
// file's format. Call it after SkipHeader; it does not move the reader.
func (l *Reader) Ahead() []string {
	const most = 200
	if l.ahead != nil || !l.again {
		return l.ahead
	}
	l.ahead = []string{l.Text}
	next, err := l.from.Peek(l.from.Size()) // reading meets any error again
	for line := range strings.Lines(string(next)) {
		whole := err == io.EOF || strings.HasSuffix(line, "\n")
		line = strings.TrimSpace(line)
		if whole && line != "" && line[0] != '#' && len(l.ahead) < most {
			l.ahead = append(l.ahead, line)
		}
	}
	return l.ahead
}

// Rest returns all that follows SkipHeader, for a format that pays no heed to lines.
func (l *Reader) Rest() io.Reader {
	if l.again {
		l.again, l.from = false, bufio.NewReaderSize(io.MultiReader(strings.NewReader(l.Raw), l.from), l.from.Size())
	}
	return l.from
}

// Until reads on in [Reader.Rest], up to and including a byte. It counts the lines that it passes.
func (l *Reader) Until(end byte) (text string, found bool) {
	l.Rest()
	text, found = l.readTo(end)
	l.Number += strings.Count(text, "\n")
	return text, found
}
