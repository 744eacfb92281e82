package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// A paper is one file of claims.
type paper struct {
	Name     string
	Citation string
	Proposes string // Markdown, for someone who has not read the paper
	Caption  string // of docs/figures/NAME.svg
	Remarks  string // Markdown, below the verdicts; it quotes no result

	Plain         string   // its baseline that is checked against another simulator, if it has one
	Reconstructed []string // its baselines that we know only from summaries

	Sampled     *design
	Factors     map[string]*factor     `toml:"factor"`
	Experiments map[string]*experiment `toml:"experiment"`
	Claims      []*claim               `toml:"claim"`

	file string
}

// A design is a grid that samples what a paper leaves out. It stands for some experiments, at one of their conditions.
type design struct {
	Grid        string
	Experiments []string
	At          setting
}

// grids lists the names of all of a paper's grids.
func (p *paper) grids() (names []string) {
	if p.Sampled != nil {
		names = append(names, p.Sampled.Grid)
	}
	for _, e := range p.Experiments {
		names = append(names, e.Grids...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// A factor gives names to settings of several keys. It can stand wherever a key can. With Open, it is a
// choice that the paper leaves open.
type factor struct {
	Open   string // what the paper does not say
	Levels []level
}

// A level of a factor is met by a point that has these values for those of the keys that apply to it.
// A list stands for any of its values.
type level struct {
	Name string
	Keys map[string]any

	// Metrics replaces some metrics by others, where the choice is one of how to count.
	Metrics map[string]string
}

// An experiment says where its claims are tested, and under which readings.
type experiment struct {
	Grids []string
	At    conditions

	// Every combination of the levels of Crossed is a reading. So is each further level of a choice in
	// Alone, with all other choices at their first.
	Crossed, Alone []string

	// Also are further readings, each given by the levels in which it differs from the first.
	Also []setting
}

// varied lists the choices that are not tried in every combination.
func (e *experiment) varied() []string {
	names := slices.Clone(e.Alone)
	for _, changes := range e.Also {
		names = slices.AppendSeq(names, maps.Keys(changes))
	}
	return slices.DeleteFunc(names, func(name string) bool { return slices.Contains(e.Crossed, name) })
}

// conditions give values for keys, factors and a metric's arguments, and stand for their product.
type conditions map[string][]any

// A claim compares a metric at each of These with that at each of Than, in all of its conditions.
type claim struct {
	Says   string
	Source string // where the paper says it
	Ours   bool   // a check of our own, which is not counted among the paper's claims

	// Central is set in one claim of each paper, and says it for someone who knows nothing of the paper.
	// Caveat is what that reader should also know. It quotes no result.
	Central, Caveat string

	In     []string   // experiments
	At     conditions // replace the experiments' own, key by key
	Metric string     // a column of runs, or one of [derived]

	// LeadOver, if set, is a protocol whose value in the same replication is taken off the metric.
	LeadOver string `toml:"lead_over"`

	Along       string // the key or factor of which These and Than are values; "protocol" by default
	These, Than []any

	// One of the following is what the claim asserts. A range has two ends, which may be inf.
	Is         string    // "more" or "less"
	Difference []float64 // of the means
	Ratio      []float64 // of the means
	Level      []float64 // of the mean; there is no Than
	Published  []float64 // the mean of each of These, within the share Tolerance; there is no Than
	Tolerance  float64

	// Names has a name for each published value. Each is judged as a claim of its own, with its name in place of
	// the * in Says.
	Names []string
}

func (c *claim) isCentral() bool { return c.Central != "" }

func (c *claim) along() string { return cmp.Or(c.Along, "protocol") }

func (c *claim) assertion() assertion {
	var a assertion
	switch {
	case c.Is == "more":
		a = assertion{of: ofDifference, low: 0, high: math.Inf(1)}
	case c.Is == "less":
		a = assertion{of: ofDifference, low: math.Inf(-1), high: 0}
	case c.Difference != nil:
		a = assertion{of: ofDifference, low: c.Difference[0], high: c.Difference[1]}
	case c.Ratio != nil:
		a = assertion{of: ofRatio, low: c.Ratio[0], high: c.Ratio[1]}
	case c.Level != nil:
		a = assertion{of: ofLevel, low: c.Level[0], high: c.Level[1]}
	default:
		a = assertion{of: ofLevel, low: c.Published[0] * (1 - c.Tolerance), high: c.Published[0] * (1 + c.Tolerance)}
	}
	a.margin = marginOf(c.Metric, a.of)
	return a
}

// split makes a claim of each published value.
func (c *claim) split() []*claim {
	if c.Published == nil {
		return []*claim{c}
	}
	var claims []*claim
	for i, value := range c.Published {
		one := *c
		one.These, one.Published = c.These[i:i+1], c.Published[i:i+1]
		one.Says = fmt.Sprintf("%s %v ± %.0f%%", strings.Replace(c.Says, "*", c.Names[i], 1), value, 100*c.Tolerance)
		claims = append(claims, &one)
	}
	return claims
}

func (c *claim) validate() error {
	assertions := 0
	for _, ends := range [][]float64{c.Difference, c.Ratio, c.Level} {
		if ends == nil {
			continue
		}
		assertions++
		if len(ends) != 2 || ends[0] >= ends[1] {
			return fmt.Errorf("%v is no range", ends)
		}
	}
	if c.Is == "more" || c.Is == "less" {
		assertions++
	}
	if c.Published != nil {
		assertions++
	}
	switch {
	case assertions != 1:
		return errors.New(`it needs exactly one of is ("more" or "less"), difference, ratio, level and published`)
	case len(c.In) == 0 || len(c.These) == 0 || c.Source == "" && !c.Ours:
		return errors.New("it needs in, these and source")
	case c.Published != nil && (len(c.Published) != len(c.These) || len(c.Names) != len(c.These) || c.Tolerance <= 0):
		return errors.New("published needs a value and a name for each of these, and a tolerance")
	case (c.assertion().of == ofLevel) != (len(c.Than) == 0):
		return errors.New("than goes with is, difference and ratio, and only with them")
	}
	return nil
}

// readPapers reads claims/*.toml, in the order of their names.
func readPapers(files fs.FS) ([]*paper, error) {
	names, err := fs.Glob(files, "claims/*.toml")
	if err != nil {
		return nil, err
	}
	var papers []*paper
	for _, name := range names {
		text, err := fs.ReadFile(files, name)
		if err != nil {
			return nil, err
		}
		p := &paper{file: name}
		if err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(p); err != nil {
			if located, ok := errors.AsType[*toml.DecodeError](err); ok {
				line, _ := located.Position()
				name = fmt.Sprintf("%s:%d", name, line)
			}
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		var claims []*claim
		for _, c := range p.Claims {
			if err := c.validate(); err != nil {
				return nil, fmt.Errorf("%s: %q: %w", name, c.Says, err)
			}
			claims = append(claims, c.split()...)
		}
		p.Claims = claims
		papers = append(papers, p)
	}
	return papers, nil
}
