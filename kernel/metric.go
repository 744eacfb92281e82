package kernel

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"manetsweep/internal/keys"
	"manetsweep/internal/memory"
)

// A Count is a metric that counts. A protocol declares one, or a [Sum], [Mean], [Min] or [Max], in its
// parameters, and finds it ready in those that it is built with:
//
//	Repairs kernel.Count `metric:"repairs" unit:"routes" doc:"local repairs begun"`
//
// It becomes the column <protocol>_repairs. A metric starts afresh with each replication and at the
// end of the warm-up, and has no part in the digest. Copies of one add to the same total.
//
// These tags are optional:
//
//	per:"node,interval"  it is also a column of the table nodes, of series, or of both; see [Count.At]
//	shared:"true"        the column has no prefix, and serves every protocol that shares this name
//	title:"Repairs"      names it in figures
//	better:"less"        or "more", so that a report can judge it
//	ratio:"true"         it cannot exceed 1
type Count struct{ tally *tally }

// Add adds to the count.
func (c Count) Add(n int) { c.tally.add(float64(n)) }

// At returns the part of the count that belongs to a node. What is added to that is added to the whole too.
// Without the tag per:"node", it is the whole.
func (c Count) At(n Node) Count { return Count{c.tally.at(n)} }

// A Sum is a metric that adds up values. See [Count].
type Sum struct{ tally *tally }

// Add adds a value.
func (s Sum) Add(value float64) { s.tally.add(value) }

// At returns a node's part, as [Count.At] does.
func (s Sum) At(n Node) Sum { return Sum{s.tally.at(n)} }

// A Mean is a metric that averages values, and is undefined if it gets none. See [Count].
type Mean struct{ tally *tally }

// Add takes a value into the mean.
func (m Mean) Add(value float64) { m.tally.add(value) }

// At returns a node's part, as [Count.At] does.
func (m Mean) At(n Node) Mean { return Mean{m.tally.at(n)} }

// A Min is a metric that keeps the least value, and is undefined if it gets none. See [Count].
type Min struct{ tally *tally }

// Add offers a value.
func (m Min) Add(value float64) { m.tally.add(value) }

// At returns a node's part, as [Count.At] does.
func (m Min) At(n Node) Min { return Min{m.tally.at(n)} }

// A Max is a metric that keeps the greatest value, and is undefined if it gets none. See [Count].
type Max struct{ tally *tally }

// Add offers a value.
func (m Max) Add(value float64) { m.tally.add(value) }

// At returns a node's part, as [Count.At] does.
func (m Max) At(n Node) Max { return Max{m.tally.at(n)} }

// A tally summarises the values that a metric has been given: in the whole run, at one node, or in one interval.
type tally struct {
	values         int64
	sum, low, high float64

	next  *tally  // each value is passed on: from a node's tally to the run's, and from that to the interval's
	nodes []tally // only the run's tally has them, and only under per:"node"
}

// add takes a value. The tally is nil if a program has made the parameters by hand, and the value is then ignored.
func (t *tally) add(value float64) {
	for ; t != nil; t = t.next {
		t.values++
		t.sum += float64(value) // the conversion keeps a caller's product from being fused
		t.low, t.high = min(t.low, value), max(t.high, value)
	}
}

func (t *tally) at(n Node) *tally {
	if t == nil || t.nodes == nil {
		return t
	}
	return &t.nodes[n]
}

func (t *tally) clear() { t.values, t.sum, t.low, t.high = 0, 0, math.Inf(1), math.Inf(-1) }

// A meter holds the tallies of one declared metric, and the function that turns a tally into the metric's value.
type meter struct {
	name          string
	read          func(*tally) float64
	run, interval tally
}

func (m *meter) result(t *tally) MetricResult {
	value := m.read(t)
	if math.IsInf(value, 0) {
		value = math.NaN()
	}
	return MetricResult{m.name, value}
}

func (m *meter) hasIntervals() bool { return m.run.next != nil }

// readings has the types of metric, each with how it reads its tally.
var readings = map[reflect.Type]func(*tally) float64{
	reflect.TypeFor[Count](): func(t *tally) float64 { return t.sum },
	reflect.TypeFor[Sum]():   func(t *tally) float64 { return t.sum },
	reflect.TypeFor[Mean]():  func(t *tally) float64 { return ratio(t.sum, t.values) },
	reflect.TypeFor[Min]():   func(t *tally) float64 { return t.low },
	reflect.TypeFor[Max]():   func(t *tally) float64 { return t.high },
}

// A Metric is the declaration of a protocol's own metric.
type Metric struct {
	Name, Unit, Doc string
	// Whole is set for a [Count].
	Whole bool
	// PerNode and PerInterval are set by the tag per, and Shared by the tag shared.
	PerNode, PerInterval, Shared bool
	// Tag is the whole declaration.
	Tag reflect.StructTag

	index []int
}

// Metrics lists the protocol's own metrics, or says what is wrong with their declarations.
func (d Definition) Metrics() ([]Metric, error) {
	return appendMetrics(nil, reflect.TypeOf(d.Params()).Elem(), "", nil)
}

var metricName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

func appendMetrics(found []Metric, params reflect.Type, prefix string, at []int) (_ []Metric, err error) {
	for field := range params.Fields() {
		name, tagged := field.Tag.Lookup("metric")
		index := slices.Concat(at, field.Index)
		table, isTable := keys.Table(field)
		switch isMetric := readings[field.Type] != nil; {
		case !isMetric && !tagged:
			if isTable {
				found, err = appendMetrics(found, field.Type, prefix+strings.ReplaceAll(table, ".", "_"), index)
			}
		case !isMetric:
			err = fmt.Errorf("metric %s must be a kernel.Count, Sum, Mean, Min or Max, not %s", name, field.Type)
		case !tagged:
			err = fmt.Errorf(`field %s is a %s, and needs a tag metric:"name"`, field.Name, field.Type)
		case !field.IsExported():
			err = fmt.Errorf("metric %s: field %s is not exported", name, field.Name)
		case !metricName.MatchString(name):
			err = fmt.Errorf("metric %q: a name has lower-case letters, digits and underscores, and begins with a letter", name)
		case slices.ContainsFunc(found, func(m Metric) bool { return m.Name == prefix+name }):
			err = fmt.Errorf("two metrics are named %s", prefix+name)
		default:
			var metric Metric
			metric, err = declareMetric(prefix+name, field, index)
			found = append(found, metric)
		}
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

func declareMetric(name string, field reflect.StructField, index []int) (Metric, error) {
	tag := field.Tag
	for _, option := range [][]string{
		{"better", "more", "less"}, {"ratio", "true", "false"}, {"shared", "true", "false"},
		{"per", "node", "interval", "node,interval", "interval,node"},
	} {
		value, given := tag.Lookup(option[0])
		if given && !slices.Contains(option[1:], value) {
			return Metric{}, fmt.Errorf("metric %s: the tag %s must be one of %q, not %q", name, option[0], option[1:], value)
		}
	}
	return Metric{
		Name: name, Unit: tag.Get("unit"), Doc: tag.Get("doc"), Whole: field.Type == reflect.TypeFor[Count](),
		PerNode: strings.Contains(tag.Get("per"), "node"), PerInterval: strings.Contains(tag.Get("per"), "interval"),
		Shared: tag.Get("shared") == "true", Tag: tag, index: index,
	}, nil
}

// connectMetrics gives each metric in params its tallies.
func (d *declarations) connectMetrics(params any, nodes int) {
	whole := reflect.ValueOf(params).Elem()
	metrics, _ := appendMetrics(nil, whole.Type(), "", nil) // New has checked them
	for _, metric := range metrics {
		field := whole.FieldByIndex(metric.index)
		m := &meter{name: metric.Name, read: readings[field.Type()]}
		if metric.PerInterval {
			m.run.next = &m.interval
		}
		if metric.PerNode {
			m.run.nodes = slices.Repeat([]tally{{next: &m.run}}, nodes)
		}
		field.Set(reflect.ValueOf(Count{&m.run}).Convert(field.Type()))
		d.metrics = append(d.metrics, m)
	}
}

func (d *declarations) clearMetrics() {
	for _, m := range d.metrics {
		m.run.clear()
		m.interval.clear()
		for n := range m.run.nodes {
			m.run.nodes[n].clear()
		}
	}
}

// sampleMetrics ends an interval of the series. The last one stays open for what an [EndWatcher] adds.
func (sim *Simulator) sampleMetrics() {
	if sim.net.link.Now < sim.net.config.Duration {
		sim.closeInterval()
	}
}

func (sim *Simulator) closeInterval() {
	r := &sim.result
	for _, m := range sim.net.declared.metrics {
		if !m.hasIntervals() {
			continue
		}
		if !sim.warm {
			m.interval.clear()
		}
		r.SeriesMetrics = append(memory.Grow(r.SeriesMetrics, 1), m.result(&m.interval))
		m.interval.clear()
	}
}

// measureMetrics comes after every other measurement, so that an [EndWatcher] can change none.
func (sim *Simulator) measureMetrics() {
	d, r := &sim.net.declared, &sim.result
	if !d.ended {
		d.ended = true
		for _, watcher := range d.endWatchers {
			watcher.RunEnded()
		}
		if len(r.Series) > 0 {
			sim.closeInterval()
		}
	}
	for _, m := range d.metrics {
		r.Metrics = append(r.Metrics, m.result(&m.run))
	}
	for n := range r.Nodes {
		for _, m := range d.metrics {
			if m.run.nodes != nil {
				r.NodeMetrics = append(r.NodeMetrics, m.result(&m.run.nodes[n]))
			}
		}
	}
}

// Metric returns the value of one of the protocol's own metrics, by the name in its tag. It is NaN
// if that is undefined, or if there is no such metric.
func (r *Result) Metric(name string) float64 {
	for _, metric := range r.Metrics {
		if metric.Name == name {
			return metric.Value
		}
	}
	return math.NaN()
}
