package main

import (
	"fmt"
	"slices"
)

// A section is a paper with its findings.
type section struct {
	*paper
	findings []*finding
	screen   screen
}

// A finding is a claim with its readings, and the verdict that the replications so far give.
type finding struct {
	*claim
	readings []*reading
	verdict  verdict
}

func planSections(papers []*paper, studies *library) ([]*section, error) {
	var sections []*section
	for _, p := range papers {
		s := &section{paper: p}
		for _, c := range p.Claims {
			readings, err := plan(p, c, studies)
			if err != nil {
				return nil, fmt.Errorf("%s: %q: %w", p.file, c.Says, err)
			}
			s.findings = append(s.findings, &finding{claim: c, readings: readings})
		}
		sections = append(sections, s)
	}
	return sections, nil
}

// test brings the verdict up to date with the stored runs.
func (f *finding) test() error {
	for _, r := range f.readings {
		var outcomes []outcome
		for _, c := range r.comparisons {
			if err := c.test(len(r.comparisons)); err != nil {
				return err
			}
			outcomes = append(outcomes, c.outcome)
		}
		r.outcome = judge(outcomes)
	}
	f.verdict = conclude(f.readings)
	return nil
}

func (c *comparison) test(family int) error {
	this, than, err := c.measure()
	if err != nil {
		return err
	}
	look := 0
	for _, each := range looks {
		if each <= min(len(this), len(than)) {
			look = each
		}
	}
	if look == 0 {
		return fmt.Errorf("%s has too few replications for a first look, which needs %d", c.label, looks[0])
	}
	if look != c.look {
		c.look = look
		c.outcome, c.sample = decide(c.assertion, this, than, family)
	}
	return nil
}

func (f *finding) comparisons() (all []*comparison) {
	for _, r := range f.readings {
		all = append(all, r.comparisons...)
	}
	return all
}

// isApart reports whether a claim's outcome may say more about us than about its paper. That is so if it involves
// a reconstruction. It is so too of an absolute figure, unless some reading gives the paper's figure for its plain baseline.
func (s *section) isApart(f *finding) bool {
	if f.Ours || slices.ContainsFunc(s.Reconstructed, f.involves) {
		return true
	}
	if f.assertion().of != ofLevel {
		return false
	}
	return f.involves(s.Plain) || !slices.ContainsFunc(s.findings, func(other *finding) bool {
		sameFigure := other.Metric == f.Metric && slices.Equal(other.In, f.In) && other.assertion().of == ofLevel
		return sameFigure && other.involves(s.Plain) && other.verdict.count[holds] > 0
	})
}

func (f *finding) involves(protocol string) bool {
	return slices.ContainsFunc(f.readings[0].comparisons, func(c *comparison) bool {
		return slices.ContainsFunc(c.points(), func(p *point) bool { return p.values["protocol"] == protocol })
	})
}
