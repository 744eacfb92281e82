// Package report writes a study's findings as one HTML page, and its figures as files beside it.
package report

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"manetsweep/analysis/internal/chart"
	"manetsweep/analysis/internal/present"
	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/stats"
	"manetsweep/analysis/internal/table"
	"manetsweep/analysis/internal/words"
	"manetsweep/internal/realpath"
)

// A report is a page being put together.
type report struct {
	page
	dir        string // where it is written
	design     chart.Design
	summary    *results.Summary
	comparison *results.Comparison // nil if there is nothing to compare
	headline   int                 // the number of leading metrics, which come first
}

// Write makes the report in a folder. It returns the page's path and warnings.
func Write(study *results.Study, baseline, dir string) (path string, notes []string, err error) {
	dir = realpath.Clean(dir)
	r := &report{dir: dir, design: chart.DesignOf(study)}
	if err := r.analyse(baseline); err != nil {
		return "", nil, err
	}
	r.describe()
	if err := os.MkdirAll(filepath.Join(dir, figureFolder), 0o777); err != nil {
		return "", nil, err
	}
	if err := r.addMetrics(); err != nil {
		return "", nil, err
	}
	if r.Breakdowns, err = r.drawn(r.breakdowns); err != nil {
		return "", nil, err
	}
	if r.Curves, err = r.drawn(r.curves); err != nil {
		return "", nil, err
	}
	html, err := r.render()
	if err != nil {
		return "", nil, err
	}
	for _, w := range r.Warnings {
		notes = append(notes, w.Heading+" "+w.Text)
	}
	path, err = savePage(dir, html)
	return path, append(notes, r.Notes...), err
}

func (r *report) analyse(baseline string) error {
	study := r.design.Study
	pairing, err := study.Pair(cmp.Or(baseline, study.Axes[results.Protocol].Values[0]))
	if err != nil && baseline != "" {
		return err
	} else if err != nil && len(study.Axes[results.Protocol].Values) > 1 {
		r.Notes = append(r.Notes, table.Printable(err.Error()))
	}
	headline := study.Headline("throughput_bps")
	r.headline = len(headline)
	metrics, err := study.Metrics(append(headline, results.AllMetrics)...)
	if err != nil {
		return err
	}
	if r.summary, err = study.Summarise(metrics); err != nil || pairing == nil {
		return err
	}
	r.comparison, err = study.Compare(pairing, metrics)
	return err
}

// describe fills in what needs no figure.
func (r *report) describe() {
	stored := r.design.Stored
	r.Title = stored.Dir
	if dir, err := filepath.Abs(stored.Dir); err == nil {
		r.Title = filepath.Base(dir)
	}
	r.Extent, r.Warnings = extent(r.design, r.summary), scenarioWarnings(r.summary)
	r.Method, r.Settings, r.Grid = methods(r.summary, r.comparison), settings(r.design.Study), stored.Grid
	r.Means = newPageTable(present.SummaryOf(r.summary, 0, r.headline))
	if r.comparison != nil {
		if r.design.Sampled() {
			r.Sampled = judgeSample(r.comparison, r.headline)
		} else {
			r.Verdicts = judge(r.comparison, r.headline)
		}
		r.Notes = append(r.Notes, r.comparison.UnpairedNote()...)
	}
	// A metric that no run has is listed with the unvarying ones, and is no cause for a warning.
	defined := *r.summary
	defined.Metrics, defined.Samples = nil, nil
	for metric, samples := range r.summary.Samples {
		if metric < r.headline || slices.ContainsFunc(samples, func(s stats.Sample) bool { return s.N() > 0 }) {
			defined.Metrics, defined.Samples = append(defined.Metrics, r.summary.Metrics[metric]), append(defined.Samples, samples)
		}
	}
	r.Notes = append(defined.Notes(), r.Notes...)
}

// addMetrics gives a section to each metric that varies. A sampled study's figures are heavy, so only its
// main metrics get them, but these also get figures of their differences.
func (r *report) addMetrics() error {
	views := viewsOf(r.design)
	var pairViews []*chart.View
	if r.Sampled != nil {
		pairViews = viewsOf(chart.DesignOf(r.comparison.AsStudy()))
	}
	mainStride, otherStride := r.strides(views, pairViews)
	for metric, column := range r.summary.Metrics {
		samples, main := r.summary.Samples[metric], metric < r.headline
		if value, sole := soleValue(samples, r.summary.Runs); sole && metric > 0 {
			r.Unvarying = append(r.Unvarying, unvarying{present.Heading(column.Name, column), value, column.Doc})
			continue
		}
		var charts []chart.Chart
		if main || !r.design.Sampled() && !r.restates(column.Name) {
			for _, v := range views {
				charts = append(charts, v.Metric(column, samples))
			}
		}
		stride := otherStride
		if main {
			stride = mainStride
			for _, v := range pairViews {
				charts = append(charts, v.Difference(r.comparison, metric))
			}
		}
		pictures, err := r.save(charts, stride)
		if err != nil {
			return err
		}
		if s := r.section(metric, pictures); main {
			r.Main = append(r.Main, s)
		} else {
			r.Others = append(r.Others, s)
		}
	}
	return nil
}

// strides shares out the page's marks, for [saveFigure]. The main metrics' figures are thinned until they
// fit. The other metrics' figures are shown only if all of them fit too.
func (r *report) strides(views, pairViews []*chart.View) (main, others int) {
	marks := func(views []*chart.View) (sum int) {
		for _, v := range views {
			sum += len(v.Shown())
		}
		return sum
	}
	varying := 0
	for _, samples := range r.summary.Samples {
		if _, sole := soleValue(samples, r.summary.Runs); !sole {
			varying++
		}
	}
	if varying*marks(views) <= mostMarks {
		others = 1
	}
	return 1 + r.headline*(marks(views)+marks(pairViews))/mostMarks, others
}

func viewsOf(d chart.Design) (views []*chart.View) {
	for _, x := range d.Abscissas() {
		views = append(views, d.View(chart.Roles{X: x}))
	}
	return views
}

func (r *report) section(metric int, pictures []picture) section {
	column := r.summary.Metrics[metric]
	s := section{Name: column.Name, Title: words.Title(column), Meaning: column.Doc, Pictures: pictures}
	if r.Sampled != nil {
		s.Sensitivity = newPageTable(present.SensitivityOf(r.comparison, metric))
	}
	if r.comparison != nil && (r.Sampled == nil || metric < r.headline) {
		s.Differences = newPageTable(present.ComparisonOf(r.comparison, metric))
	}
	if metric >= r.headline {
		s.Means = newPageTable(present.SummaryOf(r.summary, metric, metric+1))
	}
	return s
}

// soleValue returns the value that a metric has in every run, if there is one.
func soleValue(samples []stats.Sample, runs []int) (value string, sole bool) {
	for point, sample := range samples {
		text := "null"
		if sample.N() > 0 {
			text = strconv.FormatFloat(sample.Mean(), 'g', 9, 64)
		}
		switch {
		case runs[point] == 0:
			continue
		case sample.Stddev() > 0, sample.N() > 0 && sample.N() < runs[point], value != "" && value != text:
			return "", false
		}
		value = text
	}
	return value, true
}

func (r *report) drawn(draw func() ([]chart.Chart, error)) ([]picture, error) {
	charts, err := draw()
	if err != nil {
		return nil, err
	}
	return r.save(charts, 1)
}

func (r *report) save(charts []chart.Chart, stride int) (pictures []picture, err error) {
	for _, c := range charts {
		if c.Empty() {
			continue
		}
		saved, err := saveFigure(r.dir, c, stride)
		if err != nil {
			return nil, err
		}
		pictures = append(pictures, saved)
	}
	return pictures, nil
}
