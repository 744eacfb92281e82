// Package fit lays out text and tables within the width of a terminal. It never cuts anything off.
package fit

import (
	"io"
	"os"
	"strings"

	"github.com/rivo/uniseg"
	"golang.org/x/term"
)

// Standard is the width of output that goes to no terminal.
const Standard = 80

// Width returns the columns of the terminal that w writes to, or [Standard].
func Width(w io.Writer) int {
	if file, ok := w.(*os.File); ok {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			return columns
		}
	}
	return Standard
}

// Cells counts the columns that text takes, and spares ordinary text the search for grapheme clusters.
func Cells(text string) (cells int) {
	for _, r := range text {
		if r >= 0x300 { // the first combining mark
			return uniseg.StringWidth(text)
		}
		cells++
	}
	return cells
}

// Wrap breaks text into lines of at most the given width: between words, or else between the parts of
// a name, or else anywhere. A newline always ends a line.
func Wrap(text string, width int) (lines []string) {
	for line := range strings.SplitSeq(text, "\n") {
		for Cells(line) > width {
			end := breakAt(line, width)
			if end == len(line) {
				break
			}
			lines, line = append(lines, strings.TrimRight(line[:end], " ")), strings.TrimLeft(line[end:], " ")
		}
		lines = append(lines, line)
	}
	return lines
}

// joints are the characters after which a name may be broken.
const joints = "._/"

func breakAt(line string, width int) int {
	var end int
	for clusters := uniseg.NewGraphemes(line); clusters.Next(); {
		width -= clusters.Width()
		if width < 0 && end > 0 {
			break
		}
		_, end = clusters.Positions()
	}
	if space := strings.LastIndexByte(line[:min(end+1, len(line))], ' '); space > 0 {
		return space
	}
	if joint := strings.LastIndexAny(line[:end], joints); joint > 0 {
		return joint + 1
	}
	return end
}

// narrowest is the least width at which Wrap breaks text only at spaces and joints.
func narrowest(text string) (width int) {
	for word := range strings.FieldsSeq(text) {
		for word != "" {
			end := strings.IndexAny(word, joints) + 1
			if end == 0 {
				end = len(word)
			}
			width, word = max(width, Cells(word[:end])), word[end:]
		}
	}
	return width
}
