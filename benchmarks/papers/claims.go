package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"

	"github.com/pelletier/go-toml/v2"
)

// A paper is one file of claims.
type paper struct {
	Name     string
	Citation string
	Proposes string // Markdown, for someone who has not read the paper
	Caption  string // of docs/figures/NAME.svg
	Remarks  string // Markdown, below the verdicts; it quotes no result

	Factors     map[string]*factor     `toml:"factor"`
	Experiments map[string]*experiment `toml:"experiment"`
	Claims      []*claim               `toml:"claim"`

	file string
}

// A factor gives names to settings of several keys. It can stand wherever a key can. With Open, it is a
// choice that the paper leaves open.
type factor struct {
	Open   string // what the paper does not say
	Levels []level

	// Protocols, if any, are the only ones that the factor can change. The others keep its first level,
	// and need no runs at the rest.
	Protocols []string
}

// A level of a factor is met by a point that has these values for those of the keys that apply to it.
// A list stands for any of its values.
type level struct {
	Name string
	Keys map[string]any
}

// An experiment says where its claims are tested, and under which readings.
type experiment struct {
	Grids []string
	At    conditions

	// Every combination of the levels of Crossed is a reading. So is each further level of a choice in
	// Alone, with all other choices at their first.
	Crossed, Alone []string
}

// conditions give values for keys, factors and a metric's arguments, and stand for their product.
type conditions map[string][]any

// A claim compares a metric at each of These with that at each of Than, in all of its conditions.
type claim struct {
	Says   string
	Source string // where the paper says it
	Ours   bool   // a check of our own, which is not counted among the paper's claims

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
}

func (c *claim) along() string { return cmp.Or(c.Along, "protocol") }

// assertion returns what the claim says of one of These.
func (c *claim) assertion(i int) assertion {
	switch {
	case c.Is == "more":
		return assertion{ofDifference, 0, math.Inf(1)}
	case c.Is == "less":
		return assertion{ofDifference, math.Inf(-1), 0}
	case c.Difference != nil:
		return assertion{ofDifference, c.Difference[0], c.Difference[1]}
	case c.Ratio != nil:
		return assertion{ofRatio, c.Ratio[0], c.Ratio[1]}
	case c.Level != nil:
		return assertion{ofLevel, c.Level[0], c.Level[1]}
	}
	return assertion{ofLevel, c.Published[i] * (1 - c.Tolerance), c.Published[i] * (1 + c.Tolerance)}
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
	case c.Published != nil && (len(c.Published) != len(c.These) || c.Tolerance <= 0):
		return errors.New("published needs a value for each of these, and a tolerance")
	case (c.assertion(0).of == ofLevel) != (len(c.Than) == 0):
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
		for _, c := range p.Claims {
			if err := c.validate(); err != nil {
				return nil, fmt.Errorf("%s: %q: %w", name, c.Says, err)
			}
		}
		papers = append(papers, p)
	}
	return papers, nil
}
