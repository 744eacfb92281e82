package kernel

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"manetsweep/internal/keys"
)

// A Count is a metric that counts. A protocol declares one, or a [Sum], [Mean], [Min] or [Max], in its
// parameters, and finds it ready in those that it is built with:
//
//	Repairs kernel.Count `metric:"repairs" unit:"routes" doc:"local repairs begun"`
//
// It becomes the column <protocol>_repairs. A metric starts afresh with each replication and at the
// end of the warm-up, and has no part in the digest. Copies of one add to the same total.
//
// Three tags are optional: title names the metric in figures, better:"more" or "less" lets a report judge
// it, and ratio:"true" says that it cannot exceed 1.
type Count struct{ tally *tally }

// Add adds to the count.
func (c Count) Add(n int) { c.tally.add(float64(n)) }

// A Sum is a metric that adds up values. See [Count].
type Sum struct{ tally *tally }

// Add adds a value.
func (s Sum) Add(value float64) { s.tally.add(value) }

// A Mean is a metric that averages values, and is undefined if it gets none. See [Count].
type Mean struct{ tally *tally }

// Add takes a value into the mean.
func (m Mean) Add(value float64) { m.tally.add(value) }

// A Min is a metric that keeps the least value, and is undefined if it gets none. See [Count].
type Min struct{ tally *tally }

// Add offers a value.
func (m Min) Add(value float64) { m.tally.add(value) }

// A Max is a metric that keeps the greatest value, and is undefined if it gets none. See [Count].
type Max struct{ tally *tally }

// Add offers a value.
func (m Max) Add(value float64) { m.tally.add(value) }

// A tally is what a metric has been given.
type tally struct {
	name           string
	read           func(*tally) float64
	values         int64
	sum, low, high float64
}

// add does nothing to the metrics of parameters that were made by hand, which have no column.
func (t *tally) add(value float64) {
	if t != nil {
		t.values++
		t.sum += float64(value) // the conversion keeps a caller's product from being fused
		t.low, t.high = min(t.low, value), max(t.high, value)
	}
}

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
		case !slices.Contains([]string{"", "more", "less"}, field.Tag.Get("better")):
			err = fmt.Errorf(`metric %s: better must be "more" or "less"`, name)
		default:
			found = append(found, Metric{prefix + name, field.Tag.Get("unit"), field.Tag.Get("doc"), field.Type == reflect.TypeFor[Count](), field.Tag, index})
		}
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

// connectMetrics gives each metric in params its tally.
func (d *declarations) connectMetrics(params any) {
	whole := reflect.ValueOf(params).Elem()
	metrics, _ := appendMetrics(nil, whole.Type(), "", nil) // New has checked them
	for _, metric := range metrics {
		field := whole.FieldByIndex(metric.index)
		t := &tally{name: metric.Name, read: readings[field.Type()]}
		field.Set(reflect.ValueOf(Count{t}).Convert(field.Type()))
		d.metrics = append(d.metrics, t)
	}
}

func (d *declarations) clearMetrics() {
	for _, t := range d.metrics {
		t.values, t.sum, t.low, t.high = 0, 0, math.Inf(1), math.Inf(-1)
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
	}
	for _, t := range d.metrics {
		value := t.read(t)
		if math.IsInf(value, 0) {
			value = math.NaN()
		}
		r.Metrics = append(r.Metrics, MetricResult{t.name, value})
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
