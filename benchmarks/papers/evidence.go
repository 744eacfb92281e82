package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// writeEvidence writes claims.csv, with a row for each comparison behind the pages, and settings.csv,
// with a row for each claim whose verdict a sampled setting moves.
func writeEvidence(dir string, sections []*section) error {
	claims := [][]string{{"paper", "claim", "reading", "comparison", "metric", "quantity", "claimed_low", "claimed_high", "n", "estimate", "low", "high", "outcome"}}
	settings := [][]string{{"paper", "key", "claim"}}
	for _, s := range sections {
		for _, f := range s.findings {
			for _, r := range f.readings {
				for _, c := range r.comparisons {
					claims = append(claims, append([]string{s.Name, f.Says, r.choices.String()}, c.fields()...))
				}
			}
		}
		for _, key := range slices.Sorted(maps.Keys(s.screen.moves)) {
			for _, says := range s.screen.moves[key] {
				settings = append(settings, []string{s.Name, key, says})
			}
		}
	}
	return errors.Join(writeCSV(filepath.Join(dir, "claims.csv"), claims), writeCSV(filepath.Join(dir, "settings.csv"), settings))
}

func (c *comparison) fields() []string {
	low, high := math.NaN(), math.NaN() // a ratio is tested at its claimed ends, without an interval of its own
	if c.sample.of != ofRatio {
		low, high = c.sample.excess(0, risk/float64(len(looks)))
	}
	return []string{
		c.label, c.this.metric, string(c.sample.of), field(c.sample.low), field(c.sample.high),
		field(c.sample.size), field(c.sample.estimate()), field(low), field(high), string(c.outcome),
	}
}

func field(value float64) string {
	if math.IsNaN(value) {
		return ""
	}
	return strconv.FormatFloat(value, 'g', 6, 64)
}

func writeCSV(path string, records [][]string) error {
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(records); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o666)
}

// workInASecond is roughly what one core does of [route.work].
const workInASecond = 1e8

// reportUndecided says how many more runs each undecided claim is forecast to need.
func reportUndecided(w io.Writer, sections []*section) {
	for _, s := range sections {
		for _, f := range s.findings {
			if f.verdict.outcome != undecided {
				continue
			}
			runs, way := 0, f.route()
			for p, replications := range way.lacking() {
				runs += replications - len(p.runs)
			}
			fmt.Fprintf(w, "undecided: %s: %s: about %d more runs, or %.0f CPU seconds\n", s.Name, f.Says, runs, way.work()/workInASecond)
		}
	}
}
