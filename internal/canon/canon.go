// Package canon holds the names, texts and limits that every package must spell alike, because results
// folders hold them.
package canon

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// FormatVersion rises when a release writes folders that earlier releases would misread.
const FormatVersion = 1

// A study has FirstModel unless a correction applies to one of its points. The first release knows no
// corrections, but it refuses to extend or replay a folder of any other model.
const (
	FirstModel     = 1
	CorrectedModel = 2
)

// Names inside a results folder.
const (
	DescriptionFile = "study.json"
	GridFile        = "resolved-grid.toml"
	Runs            = "runs" // the table with one row for each run
)

// The columns that name a run.
const (
	RunIDColumn       = "run_id"
	ReplicationColumn = "replication"
	DigestColumn      = "digest"
	ProgramColumn     = "program"
)

// Limits on the size of a study.
const (
	MaxPoints = 100_000
	MaxRuns   = 100_000_000
	MaxShards = 100_000
)

// Text writes a key's value as a description holds it. Run IDs are made from these texts, so they
// must never change.
func Text(value any) string {
	number, ok := value.(float64)
	switch size := math.Abs(number); {
	case !ok:
		return fmt.Sprint(value)
	case math.IsInf(number, 1):
		return "inf"
	case size == 0:
		return "0"
	case size < 1e-9 || size >= 1e15:
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// UTF8 writes each byte of a file's name that is not UTF-8 as %XX, since Parquet, JSON and TOML cannot hold it.
func UTF8(name string) string {
	if utf8.ValidString(name) {
		return name
	}
	var text strings.Builder
	for name != "" {
		r, size := utf8.DecodeRuneInString(name)
		if r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&text, "%%%02X", name[0])
		} else {
			text.WriteString(name[:size])
		}
		name = name[size:]
	}
	return text.String()
}

// DigestText writes a run's digest as its column holds it.
func DigestText(digest uint64) string { return fmt.Sprintf("%016x", digest) }
