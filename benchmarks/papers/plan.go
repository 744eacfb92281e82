package main

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"manetsweep/internal/canon"
)

// A setting gives a value to keys, factors and a metric's arguments.
type setting map[string]any

func (s setting) with(key string, value any) setting {
	s = maps.Clone(s)
	s[key] = value
	return s
}

func (s setting) String() string {
	var parts []string
	for _, key := range slices.Sorted(maps.Keys(s)) {
		parts = append(parts, key+"="+canon.Text(s[key]))
	}
	return strings.Join(parts, "; ")
}

// A reading of a paper takes one level of each open choice.
type reading struct {
	choices     setting
	comparisons []*comparison
	outcome     outcome
}

// A comparison is one of the things that must be so for a claim to hold in a reading.
type comparison struct {
	label      string
	this, than side // than has no point if the claim is about a level
	assertion  assertion

	look    int // the latest that its points have reached
	sample  sample
	outcome outcome
}

// points lists all that the comparison needs runs of.
func (c *comparison) points() (all []*point) {
	for _, s := range []*side{&c.this, c.this.rival, &c.than, c.than.rival} {
		if s != nil && s.point != nil {
			all = append(all, s.point)
		}
	}
	return all
}

// A side is a point, with the setting that led to it.
type side struct {
	*point
	metric  string
	setting setting
	rival   *side // whose value is taken off, if the claim is about a lead
}

// plan finds the points that a claim compares in each reading. It needs the grids, but no results.
// Readings that the claim cannot tell apart count once.
func plan(p *paper, c *claim, studies *library) ([]*reading, error) {
	var experiments []*experiment
	for _, name := range c.In {
		e := p.Experiments[name]
		if e == nil {
			return nil, fmt.Errorf("there is no experiment %q", name)
		}
		experiments = append(experiments, e)
		if !slices.Equal(e.Crossed, experiments[0].Crossed) || !reflect.DeepEqual(e.Also, experiments[0].Also) ||
			!slices.Equal(e.Alone, experiments[0].Alone) {
			return nil, fmt.Errorf("%s and %s have different readings", c.In[0], name)
		}
	}
	all, err := p.readings(experiments[0])
	if err != nil {
		return nil, err
	}
	var readings []*reading
	for _, choices := range all {
		r := &reading{choices: choices}
		for i, e := range experiments {
			points, err := studies.points(e.Grids)
			if err != nil {
				return nil, err
			}
			for _, at := range c.conditions(e) {
				if err := r.add(p, c, points, c.In[i], at); err != nil {
					return nil, err
				}
			}
		}
		if !slices.ContainsFunc(readings, r.repeats) {
			readings = append(readings, r)
		}
	}
	return readings, nil
}

// add appends the claim's comparisons in one condition. A condition overrules the reading.
func (r *reading) add(p *paper, c *claim, points []*point, experiment string, at setting) error {
	common := maps.Clone(r.choices)
	maps.Copy(common, at)
	locate := func(value any) (side, error) { return p.locate(c, points, common.with(c.along(), value)) }
	for _, value := range c.These {
		this, err := locate(value)
		if err != nil {
			return err
		}
		label := fmt.Sprintf("%s: %v", experiment, at.with(c.along(), value))
		if len(c.Than) == 0 {
			r.comparisons = append(r.comparisons, &comparison{label: label, this: this, assertion: c.assertion()})
		}
		for _, other := range c.Than {
			than, err := locate(other)
			if err != nil {
				return err
			}
			r.comparisons = append(r.comparisons, &comparison{label: label + " against " + canon.Text(other), this: this, than: than, assertion: c.assertion()})
		}
	}
	return nil
}

func (p *paper) locate(c *claim, points []*point, s setting) (found side, err error) {
	found.metric, found.setting = p.metricIn(s, c.Metric), s
	if found.point, err = p.find(points, s); err != nil {
		return found, err
	}
	if c.LeadOver != "" {
		found.rival = &side{metric: found.metric, setting: s}
		if found.rival.point, err = p.find(points, s.with("protocol", c.LeadOver)); err != nil {
			return found, err
		}
	}
	return found, found.offers(found.metric, s)
}

// metricIn returns the metric that stands for a claim's in a setting.
func (p *paper) metricIn(s setting, metric string) string {
	for name, f := range p.Factors {
		for _, l := range f.Levels {
			if l.Name == s[name] && l.Metrics[metric] != "" {
				return l.Metrics[metric]
			}
		}
	}
	return metric
}

func (r *reading) repeats(other *reading) bool {
	return slices.EqualFunc(r.comparisons, other.comparisons, func(a, b *comparison) bool {
		return a.this.point == b.this.point && a.than.point == b.than.point && a.this.metric == b.this.metric
	})
}

// conditions expands an experiment's conditions, as a claim changes them, but for the key that it compares along.
func (c *claim) conditions(e *experiment) []setting {
	merged := conditions{}
	maps.Copy(merged, e.At)
	maps.Copy(merged, c.At)
	delete(merged, c.along())
	return merged.product(setting{})
}

func (c conditions) product(start setting) []setting {
	settings := []setting{start}
	for _, key := range slices.Sorted(maps.Keys(c)) {
		var longer []setting
		for _, s := range settings {
			for _, value := range c[key] {
				longer = append(longer, s.with(key, value))
			}
		}
		settings = longer
	}
	return settings
}

// readings lists an experiment's readings. The first has the first level of every choice.
func (p *paper) readings(e *experiment) ([]setting, error) {
	first, crossed := setting{}, conditions{}
	var alone []setting
	for _, name := range slices.Concat(e.Crossed, e.varied()) {
		f := p.Factors[name]
		if f == nil || f.Open == "" || len(f.Levels) < 2 {
			return nil, fmt.Errorf("%q is no open choice", name)
		}
		first[name] = f.Levels[0].Name
	}
	for _, name := range e.Crossed {
		for _, l := range p.Factors[name].Levels {
			crossed[name] = append(crossed[name], l.Name)
		}
	}
	for _, name := range e.Alone {
		for _, l := range p.Factors[name].Levels[1:] {
			alone = append(alone, first.with(name, l.Name))
		}
	}
	for _, changes := range e.Also {
		further := maps.Clone(first)
		maps.Copy(further, changes)
		alone = append(alone, further)
	}
	return append(crossed.product(first), alone...), nil
}

// find returns the one point that has a setting. If two have it, the grids vary something that the
// claim is silent on.
func (p *paper) find(points []*point, s setting) (*point, error) {
	var wanted []map[string]any
	for name, value := range s {
		keys, err := p.keys(name, value)
		if err != nil {
			return nil, err
		}
		for key := range keys {
			if !slices.ContainsFunc(points, func(each *point) bool { return each.knows(key) }) {
				return nil, fmt.Errorf("the grids have no key %q", key)
			}
		}
		wanted = append(wanted, keys)
	}
	var found []*point
	for _, each := range points {
		if !slices.ContainsFunc(wanted, func(keys map[string]any) bool { return !each.meets(keys) }) {
			found = append(found, each)
		}
	}
	if len(found) != 1 {
		return nil, fmt.Errorf("the grids have %d points, and not one, with %v", len(found), s)
	}
	return found[0], nil
}

// keys translates one entry of a setting into the keys of a grid.
func (p *paper) keys(name string, value any) (map[string]any, error) {
	f := p.Factors[name]
	switch {
	case slices.Contains(arguments, name):
		return nil, nil
	case f == nil:
		return map[string]any{name: value}, nil
	}
	i := slices.IndexFunc(f.Levels, func(l level) bool { return l.Name == value })
	if i < 0 {
		return nil, fmt.Errorf("%s has no level %q", name, canon.Text(value))
	}
	return f.Levels[i].Keys, nil
}
