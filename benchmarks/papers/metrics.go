package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"manetsweep/internal/canon"
)

// A metric makes one number of a run's rows, or NaN.
type metric struct {
	unit     string
	argument string // the condition that it needs, if any
	columns  []column
	of       func(r rows, argument, duration float64) float64
}

// arguments may stand among a claim's conditions, but choose no point.
var arguments = []string{"death", "time"}

var (
	macFrames   = column{canon.Runs, "mac_frames"}
	discoveries = column{canon.Runs, "discoveries"}
	controlTx   = column{canon.Runs, "control_tx"}
	helloTx     = column{canon.Runs, "hello_tx"}
	delivered   = column{canon.Runs, "delivered"}
	source      = column{"flows", "source"}
	destination = column{"flows", "destination"}
	expired     = column{"flows", "expired_s"}
	forwarded   = column{"nodes", "forwarded"}
	energyUsed  = column{"nodes", "energy_used_j"}
	death       = column{"nodes", "death_s"}

	energyColumns = []column{source, destination, forwarded, energyUsed}
)

// derived are the papers' measures that are no column of runs. Whatever outlasts a run ends with it.
var derived = map[string]metric{
	"overhead without hellos": {"", "", []column{controlTx, helloTx, delivered}, func(r rows, _, _ float64) float64 {
		if r[delivered][0] == 0 {
			return math.NaN()
		}
		return (r[controlTx][0] - r[helloTx][0]) / r[delivered][0]
	}},
	"searches for each delivery": {"", "", []column{discoveries, delivered}, func(r rows, _, _ float64) float64 {
		if r[delivered][0] == 0 {
			return math.NaN()
		}
		return r[discoveries][0] / r[delivered][0]
	}},
	"nodes exhausted": {"nodes", "", []column{death}, func(r rows, _, _ float64) float64 {
		return float64(floats.Count(func(end float64) bool { return !math.IsNaN(end) }, r[death]))
	}},
	"time of a death": {"s", "death", []column{death}, func(r rows, nth, duration float64) float64 {
		return slices.Sorted(slices.Values(endedBy(r[death], duration)))[int(nth)-1]
	}},
	"nodes alive at a time": {"nodes", "time", []column{death}, func(r rows, time, _ float64) float64 {
		return float64(floats.Count(func(end float64) bool { return math.IsNaN(end) || end > time }, r[death]))
	}},
	"mean end of a connection": {"s", "", []column{expired}, func(r rows, _, duration float64) float64 {
		return stat.Mean(endedBy(r[expired], duration), nil)
	}},
	"mean energy of nodes that carry data": {"J", "", energyColumns, func(r rows, _, _ float64) float64 {
		return stat.Mean(r.energies(func(node int) bool { return r.isEnd(node) || r[forwarded][node] > 0 }), nil)
	}},
	"mean energy of the ends": {"J", "", energyColumns, func(r rows, _, _ float64) float64 {
		return stat.Mean(r.energies(r.isEnd), nil)
	}},
	"median energy of the relays": {"J", "", energyColumns, func(r rows, _, _ float64) float64 {
		return stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(r.energies(r.isRelay))), nil)
	}},
	"energy of the busiest relay": {"J", "", energyColumns, func(r rows, _, _ float64) float64 {
		return slices.Max(r.energies(r.isRelay))
	}},
	"deviation of the relays' energy": {"J", "", energyColumns, func(r rows, _, _ float64) float64 {
		return stat.PopStdDev(r.energies(r.isRelay), nil)
	}},
}

func endedBy(times []float64, duration float64) []float64 {
	times = slices.Clone(times)
	for i, time := range times {
		if math.IsNaN(time) {
			times[i] = duration
		}
	}
	return times
}

func (r rows) isEnd(node int) bool {
	return slices.Contains(r[source], float64(node)) || slices.Contains(r[destination], float64(node))
}

func (r rows) isRelay(node int) bool { return !r.isEnd(node) }

func (r rows) energies(counts func(node int) bool) (used []float64) {
	for node, joules := range r[energyUsed] {
		if counts(node) {
			used = append(used, joules)
		}
	}
	return used
}

func (p *point) lookUp(name string) metric {
	if m, ok := derived[name]; ok {
		return m
	}
	c := column{canon.Runs, name}
	m := metric{columns: []column{c}, of: func(r rows, _, _ float64) float64 { return r[c][0] }}
	if described := p.study.Table(c.table).Column(name); described != nil {
		m.unit = described.Unit
	}
	return m
}

// offers checks that the point's grid stores what a metric needs.
func (p *point) offers(name string, s setting) error {
	m := p.lookUp(name)
	if m.argument != "" && s[m.argument] == nil {
		return fmt.Errorf("%q needs a condition %q", name, m.argument)
	}
	for _, c := range m.columns {
		if table := p.study.Table(c.table); table == nil || table.Column(c.name) == nil {
			return fmt.Errorf("the grid stores no column %q of %s", c.name, c.table)
		}
	}
	return nil
}

// measure returns the metric's value in each replication.
func (s side) measure() ([]float64, error) {
	m := s.lookUp(s.metric)
	for _, c := range append([]column{macFrames}, m.columns...) {
		if err := s.study.load(c); err != nil {
			return nil, err
		}
	}
	argument, _ := strconv.ParseFloat(canon.Text(s.setting[m.argument]), 64) // 0 if it takes none
	duration, _ := strconv.ParseFloat(s.values["duration"], 64)
	values := make([]float64, len(s.runs))
	for i, r := range s.runs {
		values[i] = m.of(r, argument, duration)
	}
	if s.rival == nil {
		return values, nil
	}
	rival, err := s.rival.measure()
	n := min(len(values), len(rival))
	return floats.SubTo(values[:n], values[:n], rival[:n]), err
}

func (c *comparison) measure() (this, than []float64, err error) {
	this, err = c.this.measure()
	if err != nil || c.than.point == nil {
		return this, make([]float64, len(this)), err
	}
	than, err = c.than.measure()
	return this, than, err
}
