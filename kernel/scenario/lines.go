package scenario

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"manetsweep/internal/textfile"
)

const maxLine = 64 << 20 // bytes; BonnMotion writes a node's whole track on one line

// lines reads a text file line by line, and words the errors and warnings about it.
type lines struct {
	path     string
	number   int
	raw      string // the current line
	text     string // the same, without space at its ends
	err      error  // why next returned false, unless the file ended
	warnings warnings

	from  *bufio.Reader
	again bool
}

// readFile gives the lines of a file to parse.
func readFile[T any](path string, parse func(*lines) (T, error)) (result T, warned []string, err error) {
	file, err := textfile.Open(path)
	if err != nil {
		return result, nil, err
	}
	defer file.Close()
	l := newLines(path, file)
	parsed, err := parse(l)
	if l.err != nil { // to the parser, this looked like the end of the file
		err = l.err
	}
	if err != nil {
		return result, nil, err
	}
	return parsed, l.warnings, nil
}

func newLines(path string, from io.Reader) *lines {
	return &lines{path: path, from: bufio.NewReaderSize(from, 64<<10)}
}

func (l *lines) next() bool {
	if l.again || l.err != nil {
		l.again = false
		return l.err == nil
	}
	var line strings.Builder
	for {
		part, err := l.from.ReadSlice('\n')
		line.Write(part)
		switch {
		case line.Len() > maxLine:
			l.err = l.errorAt(l.number+1, "the line is longer than the limit of %d MiB", maxLine>>20)
			return false
		case errors.Is(err, bufio.ErrBufferFull):
		case err == nil, err == io.EOF && line.Len() > 0:
			l.number++
			l.raw = line.String()
			l.text = strings.TrimSpace(l.raw)
			return true
		case err == io.EOF:
			return false
		default:
			l.err = err
			return false
		}
	}
}

// unread makes next stay at the current line once.
func (l *lines) unread() { l.again = true }

func (l *lines) isComment() bool { return l.text == "" || l.text[0] == '#' }

// errorAt blames a line, or the whole file if line is 0.
func (l *lines) errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s: %s", place(l.path, line), fmt.Sprintf(format, args...))
}

func (l *lines) warnAt(line int, format string, args ...any) {
	l.warnings.add("%s: %s", place(l.path, line), fmt.Sprintf(format, args...))
}

// A tally counts the lines or nodes that share one warning, and keeps the first few.
type tally struct {
	count, last int
	first       []int
}

func (t *tally) add(number int) {
	const shown = 8
	if t.count > 0 && number == t.last {
		return
	}
	t.last = number
	if t.count++; len(t.first) < shown {
		t.first = append(t.first, number)
	}
}

// list gives the numbers after a noun, as in "nodes 3, 4".
func (t *tally) list(noun string) string {
	if t.count > 1 {
		noun += "s"
	}
	text := noun + " " + strings.ReplaceAll(strings.Trim(fmt.Sprint(t.first), "[]"), " ", ", ")
	if more := t.count - len(t.first); more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text
}

// warnOf gives one warning for all that a tally holds, if anything.
func (l *lines) warnOf(t *tally, noun, what string) {
	if t.count > 0 {
		l.warnAt(0, "%s: %s", t.list(noun), what)
	}
}

// excerpt quotes the start of a user's text for a message.
func excerpt(text string) string {
	const shown = 60
	if first, _, cut := strings.Cut(text, "\n"); cut {
		text = first + " ..."
	}
	if len(text) > shown {
		text = strings.ToValidUTF8(text[:shown], "") + "..."
	}
	if strconv.CanBackquote(text) {
		return "`" + text + "`"
	}
	return strconv.Quote(text)
}

// number reads a finite decimal number; what names it in an error.
func number(what, text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err == nil && math.Abs(value) <= math.MaxFloat64 && !hasHexOrGroups(text):
		return value, nil
	case strings.ContainsAny(text, "$["):
		return 0, fmt.Errorf("the %s %s needs Tcl to work it out; write the number", what, excerpt(text))
	case strings.Contains(text, ","):
		return 0, fmt.Errorf("the %s %s has a comma; write a decimal point, and no thousands separator", what, excerpt(text))
	}
	return 0, fmt.Errorf("the %s %s is not a finite number", what, excerpt(text))
}

// hasHexOrGroups finds the forms of a number that only Go would read.
func hasHexOrGroups(text string) bool {
	for i := range len(text) {
		if c := text[i]; c == '_' || c == 'x' || c == 'X' {
			return true
		}
	}
	return false
}

func nonNegative(what, text string) (float64, error) {
	value, err := number(what, text)
	if value < 0 {
		return 0, fmt.Errorf("the %s %s is negative", what, excerpt(text))
	}
	return value, err
}

// whole reads a whole number in a range, also when it is written as 1.0 or 1e3.
func whole(what, text string, low, high int) (int, error) {
	value, err := number(what, text)
	if err == nil && (value != math.Trunc(value) || value < float64(low) || value > float64(high)) {
		return 0, fmt.Errorf("the %s %s must be a whole number from %d to %d", what, excerpt(text), low, high)
	}
	return int(value), err
}

// fromSeconds converts a time that is not negative. One after the longest run is never.
func fromSeconds(seconds float64) time.Duration {
	if seconds > maxDuration.Seconds() {
		return never
	}
	return time.Duration(math.Round(seconds * 1e9))
}
