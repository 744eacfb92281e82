package main

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"manetsweep/internal/canon"
)

// This file puts findings into words and numbers for the pages.

// Measured is the range of the estimates over all readings and conditions.
func (f *finding) Measured() string {
	format, unit := rounded, f.unit()
	switch f.assertion().of {
	case ofRatio:
		format, unit = func(ratio float64) string { return "×" + rounded(ratio) }, ""
	case ofDifference:
		format = signed
	}
	return strings.TrimSpace(span(estimates(f.readings), format) + " " + unit)
}

func (f *finding) unit() string {
	first := f.readings[0].comparisons[0].this
	return first.lookUp(first.metric).unit
}

func estimates(readings []*reading) (all []float64) {
	for _, r := range readings {
		for _, c := range r.comparisons {
			all = append(all, c.sample.estimate())
		}
	}
	return all
}

// Verdict puts the verdict in words.
func (f *finding) Verdict() string {
	switch v := f.verdict; {
	case v.outcome == depends:
		return "depends: " + f.turns()
	case v.outcome == tooSmall && v.count[fails] > 0:
		return "too small or fails" + f.partly()
	case v.outcome.against():
		return string(v.outcome) + f.partly()
	case v.outcome == holds:
		return "**holds**"
	case v.count[holds] > 0:
		return fmt.Sprintf("undecided; holds in %d of %d readings", v.count[holds], len(f.readings))
	}
	return string(undecided)
}

// partly gives a claim that does not hold as a whole credit for the comparisons that do.
func (f *finding) partly() string {
	all := f.comparisons()
	holding := slices.DeleteFunc(slices.Clone(all), func(c *comparison) bool { return c.outcome != holds })
	if len(holding) == 0 {
		return ""
	}
	return fmt.Sprintf("; %d of %d comparisons hold", len(holding), len(all))
}

// turns names the changes from the first reading that turn the verdict of a claim that depends on its reading.
func (f *finding) turns() string {
	first := f.readings[0]
	var sets [][]string
	for _, r := range f.readings[1:] {
		if first.outcome == holds && r.outcome.against() || first.outcome != holds && r.outcome == holds {
			sets = append(sets, r.changes(first))
		}
	}
	var least []string
	for _, set := range sets {
		isPart := func(other []string) bool {
			return len(other) < len(set) && !slices.ContainsFunc(other, func(level string) bool { return !slices.Contains(set, level) })
		}
		if !slices.ContainsFunc(sets, isPart) {
			least = append(least, strings.Join(set, " and "))
		}
	}
	if first.outcome == holds {
		return "not with " + strings.Join(least, ", or ")
	}
	return "holds with " + strings.Join(least, ", or ")
}

// changes lists the levels in which a reading differs from another.
func (r *reading) changes(other *reading) (levels []string) {
	for _, choice := range slices.Sorted(maps.Keys(r.choices)) {
		if r.choices[choice] != other.choices[choice] {
			levels = append(levels, canon.Text(r.choices[choice]))
		}
	}
	return levels
}

// Summary is the row of a paper's central claim, for a page from which docs is the way to the manual.
func (s *section) Summary(docs string) string {
	f := s.findings[slices.IndexFunc(s.findings, (*finding).isCentral)]
	holding := slices.DeleteFunc(slices.Clone(f.readings), func(r *reading) bool { return r.outcome != holds })
	others := slices.DeleteFunc(slices.Clone(f.readings), func(r *reading) bool { return r.outcome == holds })
	answer := map[outcome]string{holds: "Yes", depends: "It depends", tooSmall: "No", fails: "No", undecided: "Undecided"}[f.verdict.outcome]
	amount, conditions := f.gain(f.readings), fmt.Sprintf("In %d of %d readings", len(holding), len(f.readings))
	if f.verdict.outcome == depends {
		amount = fmt.Sprintf("%s where it holds; elsewhere %s", f.gain(holding), strings.TrimSuffix(f.gain(others), points))
		conditions += ", " + strings.NewReplacer("holds with", "only with", "not with", "but not with").Replace(f.turns())
	}
	return fmt.Sprintf("| %s | %s | **%s** | %s | %s. %s |", s.link(docs), f.Central, answer, amount, conditions, f.Caveat)
}

const points = " percentage points"

// gain is the range of a difference in some readings, with a share in percentage points.
func (f *finding) gain(readings []*reading) string {
	if slices.Contains(shares, f.Metric) {
		return span(estimates(readings), func(share float64) string { return signed(100 * share) }) + points
	}
	return span(estimates(readings), signed) + " " + f.unit()
}

func span(values []float64, format func(float64) string) string {
	values = slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(values) == 0 {
		return "no value"
	}
	low, high := format(slices.Min(values)), format(slices.Max(values))
	if low == high {
		return low
	}
	return low + " to " + high
}

// rounded keeps three significant digits, without an exponent.
func rounded(value float64) string { return significant(value, 3) }

func signed(value float64) string {
	if value < 0 {
		return "−" + significant(-value, 2)
	}
	return "+" + significant(value, 2)
}

func significant(value float64, digits int) string {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	return strconv.FormatFloat(value, 'f', -1, 64)
}
