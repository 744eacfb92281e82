package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"manetsweep/internal/canon"
)

// This file finds which of a paper's omitted settings move a verdict. A sampled design varies them all at once.
// For each comparison that the design can make, a linear regression gives the effect of each setting. A setting moves
// the verdict if its effect is significant, and carries the fitted value across an end of the claim's range.

// A screen is what a sampled design has found.
type screen struct {
	moves map[string][]string // by key: the claims whose verdicts it moves
}

// A draw is one setting of a design, with a point for each protocol.
type draw map[string]*point

// A regressor has a value from 0 to 1 in each draw: a key's rank, or whether the key has one of a few values.
type regressor struct {
	key    string
	values []float64
}

func screenPaper(p *paper, studies *library) (screen, error) {
	found := screen{moves: map[string][]string{}}
	if p.Sampled == nil {
		return found, nil
	}
	points, err := studies.points([]string{p.Sampled.Grid})
	if err != nil {
		return found, err
	}
	draws := drawsOf(points)
	regressors := regressorsOf(points[0].study.Axes, draws)
	for _, c := range p.Claims {
		for _, template := range p.Sampled.comparisons(p, c) {
			estimates, err := estimateAtEach(draws, template)
			if err != nil {
				return found, fmt.Errorf("%s: %q: %w", p.file, c.Says, err)
			}
			for _, key := range moving(regressors, estimates, template.assertion) {
				if !slices.Contains(found.moves[key], c.Says) {
					found.moves[key] = append(found.moves[key], c.Says)
				}
			}
		}
	}
	return found, nil
}

// comparisons returns, without their points, those of a claim that compare protocols in the design's conditions.
func (d *design) comparisons(p *paper, c *claim) (all []*comparison) {
	if c.Ours || c.along() != "protocol" {
		return nil
	}
	for _, name := range c.In {
		if !slices.Contains(d.Experiments, name) {
			continue
		}
		for _, at := range c.conditions(p.Experiments[name]) {
			if !d.stands(at) {
				continue
			}
			of := func(protocol any) side { return side{metric: c.Metric, setting: at.with("protocol", protocol)} }
			for _, this := range c.These {
				if len(c.Than) == 0 {
					all = append(all, &comparison{this: of(this), assertion: c.assertion()})
				}
				for _, than := range c.Than {
					all = append(all, &comparison{this: of(this), than: of(than), assertion: c.assertion()})
				}
			}
		}
	}
	return all
}

func (d *design) stands(at setting) bool {
	for key, value := range d.At {
		if at[key] != nil && canon.Text(at[key]) != canon.Text(value) {
			return false
		}
	}
	return true
}

// drawsOf groups a design's points by all but their protocol.
func drawsOf(points []*point) []draw {
	draws := map[string]draw{}
	for i, p := range points {
		name := strconv.Itoa(p.study.Points[i].Sample)
		for _, axis := range p.study.Axes {
			if axis != "protocol" && !slices.Contains(p.study.Drawn, axis) && !slices.Contains(p.study.Derived, axis) {
				name += " " + p.values[axis]
			}
		}
		if draws[name] == nil {
			draws[name] = draw{}
		}
		draws[name][p.values["protocol"]] = p
	}
	var sorted []draw
	for _, name := range slices.Sorted(maps.Keys(draws)) {
		sorted = append(sorted, draws[name])
	}
	return sorted
}

// value returns a key's value in a draw, or "" if it applies to none of the protocols.
func (d draw) value(key string) (value string) {
	for _, p := range d {
		value = max(value, p.values[key])
	}
	return value
}

// fewValues is the most that a key may have for each to get a regressor of its own.
const fewValues = 4

// regressorsOf leaves out a key that only repeats another, as each protocol's copy of a shared setting does.
func regressorsOf(axes []string, draws []draw) (all []regressor) {
	for _, key := range axes {
		if key == "protocol" {
			continue
		}
		var texts []string
		for _, d := range draws {
			texts = append(texts, d.value(key))
		}
		for _, values := range scales(texts) {
			repeats := func(r regressor) bool { return math.Abs(stat.Correlation(r.values, values, nil)) > 0.999 }
			if !slices.ContainsFunc(all, repeats) {
				all = append(all, regressor{key, values})
			}
		}
	}
	return all
}

// scales turns a key's values into those of its regressors. A draw to which the key does not apply gets the middle.
func scales(texts []string) (all [][]float64) {
	distinct := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(texts))), func(text string) bool { return text == "" })
	scale := func(of func(text string) float64) {
		values := make([]float64, len(texts))
		for i, text := range texts {
			values[i] = 0.5
			if text != "" {
				values[i] = of(text)
			}
		}
		all = append(all, values)
	}
	if len(distinct) > fewValues {
		slices.SortFunc(distinct, compareNumbers)
		scale(func(text string) float64 { return float64(slices.Index(distinct, text)) / float64(len(distinct)-1) })
		return all
	}
	for i := 1; i < len(distinct); i++ {
		scale(func(text string) float64 {
			if text == distinct[i] {
				return 1
			}
			return 0
		})
	}
	return all
}

func compareNumbers(a, b string) int {
	x, _ := strconv.ParseFloat(a, 64)
	y, _ := strconv.ParseFloat(b, 64)
	return cmp.Compare(x, y)
}

func estimateAtEach(draws []draw, c *comparison) ([]float64, error) {
	var estimates []float64
	for _, d := range draws {
		c.this.point, c.than.point = d[canon.Text(c.this.setting["protocol"])], d[canon.Text(c.than.setting["protocol"])]
		this, than, err := c.measure()
		if err != nil {
			return nil, err
		}
		estimates = append(estimates, pair(c.assertion, this, than).estimate())
	}
	return estimates, nil
}

// moving returns the keys that move an assertion's verdict. Ratios and levels are fitted by their logarithms.
func moving(regressors []regressor, estimates []float64, a assertion) (keys []string) {
	scaled := func(value float64) float64 {
		if a.of == ofDifference {
			return value
		}
		return math.Log(max(value, 0))
	}
	var x, y []float64
	for i, estimate := range estimates {
		if value := scaled(estimate); !math.IsNaN(value) && !math.IsInf(value, 0) {
			x, y = append(x, 1), append(y, value)
			for _, r := range regressors {
				x = append(x, r.values[i])
			}
		}
	}
	slopes, significant := regress(x, y, len(regressors)+1)
	if slopes == nil {
		return nil
	}
	for i, r := range regressors {
		atLow := stat.Mean(y, nil) - slopes[i+1]*stat.Mean(r.values, nil)
		atHigh := atLow + slopes[i+1]
		crosses := func(end float64) bool { return (atLow < scaled(end)) != (atHigh < scaled(end)) }
		if significant[i+1] && (crosses(a.low) || crosses(a.high)) {
			keys = append(keys, r.key)
		}
	}
	return keys
}

// regress fits y by least squares to the columns of x, which is given row by row. Significance has Bonferroni's
// correction for the number of columns. It returns nothing if the rows do not determine a fit.
func regress(x, y []float64, columns int) (slopes []float64, significant []bool) {
	freedom := float64(len(y) - columns)
	if freedom < 1 {
		return nil, nil
	}
	design, observed := mat.NewDense(len(y), columns, x), mat.NewVecDense(len(y), y)
	var product, inverse mat.Dense
	product.Mul(design.T(), design)
	if err := inverse.Inverse(&product); err != nil {
		return nil, nil
	}
	var moments, fit, fitted mat.VecDense
	moments.MulVec(design.T(), observed)
	fit.MulVec(&inverse, &moments)
	fitted.MulVec(design, &fit)
	deviation := floats.Distance(y, fitted.RawVector().Data, 2) / math.Sqrt(freedom)
	t := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(1 - risk/2/float64(columns-1))
	slopes = fit.RawVector().Data
	for i, slope := range slopes {
		significant = append(significant, math.Abs(slope) > t*deviation*math.Sqrt(inverse.At(i, i)))
	}
	return slopes, significant
}
