// Package analysis turns a results folder into findings: means with their intervals, differences
// from a baseline, and a report with figures. [Summary], [Compare], [Report] and [Plot] write
// what the commands of those names do; [Estimates], [Differences] and [Sensitivities] return the figures as values.
//
// Every function streams the folder's rows, and can be used while a sweep writes to it. Each returns
// notes for the reader beside its output: that runs are missing, values are null, or n is too small.
// For statistics of your own, read the rows with package store.
package analysis

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"manetsweep/analysis/internal/present"
	"manetsweep/analysis/internal/report"
	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/table"
	"manetsweep/internal/fit"
	"manetsweep/store"
)

// Options choose what a table holds, and how it is written.
type Options struct {
	// Metrics are as in [Query]. With none, CSV has all of them, and the formats
	// that people read have the few that most studies report.
	Metrics []string

	// Format is "table" (the default, which fits 80 columns or the terminal), "csv", "markdown" or "latex".
	Format string

	// MostRows, if positive, cuts each table short, and says so in its caption. CSV is never cut.
	MostRows int

	// Where and By are as in [Query].
	Where, By string
}

const csvFormat = "csv"

var formats = []string{"", "table", csvFormat, "markdown", "latex"}

// IsBadRequest reports whether an error is in what was asked for, such as an unknown metric, format
// or baseline, and not in the folder.
func IsBadRequest(err error) bool {
	_, is := errors.AsType[results.RequestError](err)
	return is
}

// Summary writes n, the mean and its 95% Student t interval for each point of the study in dir.
func Summary(w io.Writer, dir string, options Options) (notes []string, err error) {
	study, metrics, err := options.open(dir)
	if err != nil {
		return nil, err
	}
	summary, err := study.Summarise(metrics)
	if err != nil {
		return nil, err
	}
	if options.Format == csvFormat {
		return summary.Notes(), present.SummaryCSV(w, summary)
	}
	return summary.Notes(), options.write(w, present.Summary(summary))
}

// Compare writes the differences from a baseline, paired by replication, with their 95% intervals and
// the p values of the paired t test. Holm's correction takes all the comparisons of one metric as a
// family. The baseline is a protocol, or a value of any axis, as in "dsr.flow_state=true".
//
// For a sampled study, the formats that people read end with what [CompareSample] writes.
func Compare(w io.Writer, dir, baseline string, options Options) (notes []string, err error) {
	comparison, err := options.compare(dir, baseline, false)
	if err != nil {
		return nil, err
	}
	if options.Format == csvFormat {
		return comparison.Notes(), present.ComparisonCSV(w, comparison)
	}
	tables := present.Comparison(comparison)
	if comparison.Sampled() {
		tables = append(tables, present.Sensitivities(comparison)...)
	}
	return comparison.Notes(), options.write(w, tables)
}

// CompareSample writes, for a study with drawn keys, the share of the settings in which the baseline is
// beaten, and the partial rank correlation of the difference with each drawn key.
func CompareSample(w io.Writer, dir, baseline string, options Options) (notes []string, err error) {
	comparison, err := options.compare(dir, baseline, true)
	if err != nil {
		return nil, err
	}
	if options.Format == csvFormat {
		return comparison.Notes(), present.SensitivityCSV(w, comparison)
	}
	return comparison.Notes(), options.write(w, present.Sensitivities(comparison))
}

func (o Options) compare(dir, baseline string, sampled bool) (*results.Comparison, error) {
	study, metrics, err := o.open(dir)
	if err != nil {
		return nil, err
	}
	if sampled && !study.Sampled() {
		return nil, results.Refusef("%s is no sampled study: no key varies by being drawn", dir)
	}
	pairing, err := study.Pair(baseline)
	if err != nil {
		return nil, err
	}
	return study.Compare(pairing, metrics)
}

// ReportOptions choose what a report covers, and where it goes.
type ReportOptions struct {
	Baseline string // as for [Compare]; by default the first protocol
	Where    string // as in [Query]
	Out      string // the folder to write to; by default the study's own
}

// Report writes dir/report.html, a page that needs no other file, and its figures as SVG and PDF in
// dir/figures. It returns the page's path, and the warnings that the page begins with. An empty
// baseline stands for the grid's first protocol.
func Report(dir, baseline string) (path string, notes []string, err error) {
	return ReportWith(dir, ReportOptions{Baseline: baseline})
}

// ReportWith is [Report] with more options.
func ReportWith(dir string, options ReportOptions) (path string, notes []string, err error) {
	study, err := results.Open(dir, options.Where)
	if err != nil {
		return "", nil, err
	}
	return report.Write(study, options.Baseline, cmp.Or(options.Out, dir))
}

func (o Options) open(dir string) (*results.Study, []store.Column, error) {
	if !slices.Contains(formats, o.Format) {
		return nil, nil, results.Refusef("the format is table, csv, markdown or latex, not %q", o.Format)
	}
	study, err := results.Open(dir, o.Where)
	if err != nil {
		return nil, nil, err
	}
	if o.By != "" {
		if err := study.Split(o.By); err != nil {
			return nil, nil, err
		}
	}
	names := o.Metrics
	if len(names) == 0 {
		names = study.Headline()
		if o.Format == csvFormat {
			names = []string{results.AllMetrics}
		}
	}
	metrics, err := study.Metrics(names...)
	return study, metrics, err
}

func (o Options) write(w io.Writer, tables []table.Table) error {
	buffered := bufio.NewWriter(w)
	for i, t := range tables {
		if i > 0 {
			fmt.Fprintln(buffered)
		}
		if o.MostRows > 0 {
			t = t.Head(o.MostRows)
		}
		switch o.Format {
		case "markdown":
			t.WriteMarkdown(buffered)
		case "latex":
			t.WriteLaTeX(buffered)
		default:
			t.WriteText(buffered, fit.Width(w))
		}
	}
	return buffered.Flush()
}
