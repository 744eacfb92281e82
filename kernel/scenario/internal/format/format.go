// Package format says what a scenario file format is. Each format is a package below this one, and
// an entry in one of the lists in the scenario package's read.go.
package format

import (
	"strings"

	"manetsweep/kernel/scenario/internal/lines"
)

// A Format is one way to write a T in a file.
type Format[T any] struct {
	Name    string // empty for a format that is recognised only to be refused
	Example string // a typical line, if that helps a user

	// Matches tells by [lines.Reader.Ahead] whether a file is meant to be of this format.
	Matches func(*lines.Reader) bool

	// Read reads the file from its first line that is no comment.
	Read func(*lines.Reader) (T, error)

	// Companions, if not nil, lists the other files that Read uses.
	Companions func(*lines.Reader) []string
}

// Of returns the first of the formats that a file matches.
func Of[T any](l *lines.Reader, formats []Format[T]) (Format[T], error) {
	l.SkipHeader()
	var names []string
	for _, f := range formats {
		if len(l.Ahead()) > 0 && f.Matches(l) {
			l.Format = f.Name
			return f, nil
		}
		if f.Example != "" {
			names = append(names, f.Name+" (`"+f.Example+"`)")
		} else if f.Name != "" {
			names = append(names, f.Name)
		}
	}
	known := "the formats that are read are: " + strings.Join(names, "; ")
	if len(l.Ahead()) == 0 {
		return Format[T]{}, l.ErrorAt(0, "is empty, or has only comments; %s", known)
	}
	return Format[T]{}, l.ErrorAt(l.Number, "unknown format, which begins with %s; %s", lines.Excerpt(l.Text), known)
}
