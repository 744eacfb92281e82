// Package nodefiles joins files that each hold the log of one node, as a table or as GPX.
package nodefiles

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"manetsweep/kernel/scenario/internal/format/gpx"
	"manetsweep/kernel/scenario/internal/format/positions"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/samples"
	"manetsweep/kernel/scenario/internal/track"
)

// Read reads files, whose paths are relative to a folder. The reader has no text of its own: it stands for
// all of them in messages, and says how tables are to be read.
func Read(all *lines.Reader, folder string, files []string) (*track.Movement, error) {
	joined := &samples.Log{Set: samples.New(all)}
	warned := map[string]int{} // how many files gave each kind of warning
	for _, file := range files {
		path := filepath.Join(folder, file)
		log, warnings, err := lines.ReadFile(all.Finder, path, func(l *lines.Reader) (*samples.Log, error) { return readOne(l, all) })
		if err != nil {
			return nil, err
		}
		for _, warning := range warnings {
			kind := figures.ReplaceAllString(strings.TrimPrefix(warning, path), "")
			warned[kind]++
			if warned[kind] == 1 {
				all.Warnings = append(all.Warnings, warning)
			}
		}
		if log == nil {
			continue
		}
		if err := joined.AddNode(NodeName(file), log); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	if joined.Count == 0 {
		return nil, all.ErrorAt(0, "none of these files lists a position")
	}
	for _, times := range warned {
		if times > 1 {
			all.WarnAt(0, "more of these files give such warnings")
			break
		}
	}
	return joined.Movement(), nil
}

var (
	figures = regexp.MustCompile(`s? ?[\d, .]*\d( and \d+ more)?`)
	endings = regexp.MustCompile(`(?i)(\.[a-z]\w*)?(\.gz)?$`)
)

// NodeName returns what a file's node is called: cab-7 for cab-7.txt.gz, and uav2/log for uav2/log.csv.
func NodeName(file string) string {
	return roster.Plain(strings.ToValidUTF8(endings.ReplaceAllString(filepath.ToSlash(file), ""), "\ufffd"))
}

// readOne returns nil for a file with no position.
func readOne(l, all *lines.Reader) (log *samples.Log, err error) {
	l.Columns, l.TimeUnit = all.Columns, all.TimeUnit
	l.SkipHeader()
	switch {
	case len(l.Ahead()) == 0:
	case gpx.Format.Matches(l) && l.Columns == "" && l.TimeUnit == 0:
		all.Format = "GPX, a file for each node"
		log, err = gpx.ReadLog(l, true)
	default:
		all.Format = "tables, one for each node"
		log, err = positions.ReadLog(l, true)
	}
	if log == nil && err == nil {
		l.WarnAt(0, "lists no position, and so gives no node")
	}
	return log, err
}
