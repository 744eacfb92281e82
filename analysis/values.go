package analysis

import (
	"manetsweep/analysis/internal/results"
	"manetsweep/store"
)

// A Query chooses what [Estimates], [Differences] and [Sensitivities] compute. The zero Query asks for everything.
type Query struct {
	// Metrics are columns of the runs table, "all", or expressions of a run's metrics and keys, such as
	// "drop_link / sent". None stands for all.
	Metrics []string

	// Where takes only the points at which an expression of their keys holds, such as
	// `nodes > 50 && protocol != "dsr"`. The empty one takes all.
	Where string

	// By, if set, splits each point by class of node. With "class", the metrics are those of the nodes table;
	// with "source_class" or "destination_class", those of the flows table. A run's value is the mean over
	// its rows of the class.
	By string
}

// Findings are the figures of one analysis. A figure that is undefined is NaN: a mean needs one value,
// and a deviation, an interval or a test needs two.
type Findings[Row any] struct {
	Rows  []Row    // by the values of the grid's axes, then by metric, as in CSV
	Notes []string // that runs are missing, values are null, or n is too small
}

// Settings locate a point in its grid. They have "protocol", and each other axis that applies to the
// point, by its key: {"protocol": "aodv", "mobility.max_speed": "20"}. The rows of a point share one map.
type Settings map[string]string

// An Estimate is the mean of one metric at one point.
type Estimate struct {
	Settings Settings
	Metric   string

	N         int // runs in which the metric is not null
	Mean      float64
	Stddev    float64 // of the runs' values
	Low, High float64 // the 95% Student t interval of the mean
}

// A Difference is one metric at one point less that at a point of the baseline, replication by replication.
type Difference struct {
	Settings Settings
	Baseline Settings
	Metric   string

	N            int     // replications in which both points have a value
	BaselineMean float64 // over those replications
	Mean         float64 // of the differences
	Stddev       float64 // of the differences
	Low, High    float64 // the 95% Student t interval of their mean
	P            float64 // of the two-sided paired t test
	PHolm        float64 // P after Holm's correction for all the rows of this metric
}

// A Sensitivity says how one metric's difference from the baseline behaves over the settings of a
// sampled study. Each setting counts once, with its mean difference.
type Sensitivity struct {
	Settings Settings // of the axes that are neither drawn nor derived
	Metric   string

	N             int     // drawn settings that have a difference
	Higher, Lower float64 // the shares of them in which it is above and below 0

	// PRCC is the partial rank correlation of the difference with each drawn key, and P its two-sided p value.
	PRCC, P map[string]float64
}

// Estimates returns the figures that [Summary] writes.
func Estimates(dir string, query Query) (*Findings[Estimate], error) {
	study, metrics, err := query.options().open(dir)
	if err != nil {
		return nil, err
	}
	summary, err := study.Summarise(metrics)
	if err != nil {
		return nil, err
	}
	found := &Findings[Estimate]{Notes: summary.Notes()}
	for _, point := range results.Sorted(study.Levels, study.GridOrder()) {
		settings := settingsOf(study, study.Levels[point])
		for i, metric := range metrics {
			sample := summary.Samples[i][point]
			row := Estimate{Settings: settings, Metric: metric.Name, N: sample.N(), Mean: sample.Mean(), Stddev: sample.Stddev()}
			row.Low, row.High = sample.Interval()
			found.Rows = append(found.Rows, row)
		}
	}
	return found, nil
}

// Differences returns the figures that [Compare] writes.
func Differences(dir, baseline string, query Query) (*Findings[Difference], error) {
	comparison, err := query.options().compare(dir, baseline, false)
	if err != nil {
		return nil, err
	}
	study, metrics := comparison.Study, comparison.Metrics
	found := &Findings[Difference]{Notes: comparison.Notes()}
	for _, pair := range results.Sorted(comparison.Places, study.GridOrder()) {
		settings, base := settingsOf(study, study.Levels[comparison.Pairs[pair].Point]), settingsOf(study, study.Levels[comparison.Pairs[pair].Base])
		for i, metric := range metrics {
			sample := comparison.Differences[i][pair]
			row := Difference{
				Settings: settings, Baseline: base, Metric: metric.Name,
				N: sample.N(), BaselineMean: sample.BaseMean(), Mean: sample.Mean(), Stddev: sample.Stddev(),
				P: sample.P(), PHolm: sample.PHolm,
			}
			row.Low, row.High = sample.Interval()
			found.Rows = append(found.Rows, row)
		}
	}
	return found, nil
}

// Sensitivities returns the figures that [CompareSample] writes, by metric and then by settings.
func Sensitivities(dir, baseline string, query Query) (*Findings[Sensitivity], error) {
	comparison, err := query.options().compare(dir, baseline, true)
	if err != nil {
		return nil, err
	}
	found := &Findings[Sensitivity]{Notes: comparison.Notes()}
	for i, metric := range comparison.Metrics {
		for _, s := range comparison.Sensitivities(i) {
			row := Sensitivity{
				Settings: settingsOf(comparison.Study, s.Place), Metric: metric.Name, N: s.Settings,
				Higher: s.Share(s.Higher), Lower: s.Share(s.Lower), PRCC: map[string]float64{}, P: map[string]float64{},
			}
			for _, key := range s.Keys {
				name := comparison.Axes[key.Axis].Key
				row.PRCC[name], row.P[name] = key.R, key.P
			}
			found.Rows = append(found.Rows, row)
		}
	}
	return found, nil
}

// Select says for each of a study's Points whether an expression holds there, as [Query.Where] does.
func Select(study *store.Study, where string) (chosen []bool, notes []string, err error) {
	selection, err := results.Select(study, where)
	if err != nil {
		return nil, nil, err
	}
	chosen = make([]bool, len(study.Points))
	for _, point := range selection.Points {
		chosen[point] = true
	}
	return chosen, selection.SelectionNotes(), nil
}

func (q Query) options() Options {
	return Options{Metrics: q.Metrics, Where: q.Where, By: q.By, Format: csvFormat}
}

func settingsOf(study *results.Study, levels []int) Settings {
	settings := Settings{}
	for i, level := range levels {
		if axis := &study.Axes[i]; level != results.Absent {
			settings[axis.Key] = axis.Text(level)
		}
	}
	return settings
}
