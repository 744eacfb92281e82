package lines

import (
	"fmt"
	"strconv"
	"strings"
)

// Place names a line of a file, or the file alone if line is 0.
func Place(file string, line int) string {
	if line == 0 {
		return file
	}
	return fmt.Sprintf("%s:%d", file, line)
}

// ErrorAt blames a line, or the whole file if line is 0.
func (l *Reader) ErrorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s: %s", Place(l.Path, line), fmt.Sprintf(format, args...))
}

// WarnAt warns of a line, or of the whole file if line is 0.
func (l *Reader) WarnAt(line int, format string, args ...any) {
	l.Warnings = append(l.Warnings, l.ErrorAt(line, format, args...).Error())
}

// A Tally counts the lines or nodes that share one warning, and keeps the first few.
type Tally struct {
	Count, last int
	first       []int
}

// Add counts a line or a node. The same one twice in a row counts once.
func (t *Tally) Add(number int) {
	const shown = 8
	if t.Count > 0 && number == t.last {
		return
	}
	t.last = number
	t.Count++
	if len(t.first) < shown {
		t.first = append(t.first, number)
	}
}

// list gives the numbers after a noun, as in "nodes 3, 4".
func (t *Tally) list(noun string) string {
	if t.Count > 1 {
		noun += "s"
	}
	text := noun + " " + strings.ReplaceAll(strings.Trim(fmt.Sprint(t.first), "[]"), " ", ", ")
	if more := t.Count - len(t.first); more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text
}

// WarnOf gives one warning for all the lines or nodes of a tally, unless it is empty.
func (l *Reader) WarnOf(t *Tally, noun, what string) {
	if t.Count > 0 {
		l.Warnings = append(l.Warnings, l.Warning(t, noun, what))
	}
}

// Warning returns what WarnOf would say, or "".
func (l *Reader) Warning(t *Tally, noun, what string) string {
	if t.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%s: %s: %s", l.Path, t.list(noun), what)
}

// Excerpt quotes the start of a user's text for a message.
func Excerpt(text string) string { return Quote(text, 60) }

// Count writes a number with its noun, as in "1 row" and "2 rows".
func Count(number int, noun string) string {
	if number != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", number, noun)
}

// Quote is like [Excerpt], but shows up to a given number of bytes.
func Quote(text string, shown int) string {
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
