package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"manetsweep/analysis/internal/chart"
	"manetsweep/analysis/internal/present"
	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/table"
	"manetsweep/analysis/internal/words"
)

// sampleVerdicts say of a sampled study how often the baseline is beaten, and on what that depends.
type sampleVerdicts struct {
	Baseline     string
	Significance float64
	Rows         []sampleRow
}

type sampleRow struct{ Rival, Metric, Share, Keys string }

func judgeSample(c *results.Comparison, metrics int) *sampleVerdicts {
	v, d := &sampleVerdicts{Baseline: baselineName(c), Significance: present.Significance}, chart.DesignOf(c.Study)
	for metric, column := range c.Metrics[:metrics] {
		for _, s := range c.Sensitivities(metric) {
			word, count := "higher", s.Higher
			if better := words.Better(column); better > 0 {
				word = "better"
			} else if better < 0 {
				word, count = "better", s.Lower
			}
			if s.Settings > 0 && len(v.Rows) < mostRows {
				v.Rows = append(v.Rows, sampleRow{
					Rival: d.Wording(s.Place), Metric: words.Title(column), Keys: dependences(c, s),
					Share: fmt.Sprintf("%s in %s of %s", word, table.Share(s.Share(count)), table.Count(s.Settings, "setting")),
				})
			}
		}
	}
	return v
}

// dependences names the keys with which a difference clearly changes, the strongest first.
func dependences(c *results.Comparison, s results.Sensitivity) string {
	strong := slices.DeleteFunc(slices.Clone(s.Keys), func(key results.Dependence) bool { return !(key.P < present.Significance) })
	slices.SortStableFunc(strong, func(a, b results.Dependence) int { return cmp.Compare(math.Abs(b.R), math.Abs(a.R)) })
	var phrases []string
	for _, key := range strong {
		verb := "rises"
		if key.R < 0 {
			verb = "falls"
		}
		phrases = append(phrases, fmt.Sprintf("%s with %s (%s)", verb, words.Lower(words.Title(c.Axes[key.Axis].Column)), table.Signed(key.R, 2)))
	}
	return cmp.Or(strings.Join(phrases, ", "), "depends clearly on no key")
}
