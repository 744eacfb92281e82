// Package flowtable reads a table with a flow in each row.
package flowtable

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/flow"
	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/table"
	"manetsweep/kernel/scenario/parts"
)

// Format has the columns source and destination, and optionally start, stop, rate, packet_size and model.
var Format = format.Format[[]parts.Flow]{
	Name:    "a table with the header source,destination and optionally start, stop, rate and packet_size",
	Matches: func(l *lines.Reader) bool { return table.Find(l, columns) != nil },
	Read:    read,
}

// The columns.
const (
	source = iota
	destination
	start
	stop
	rate
	size
	model
)

var (
	columns = []table.Column{
		source:      {Names: []string{"source", "src", "from", "sender"}},
		destination: {Names: []string{"destination", "dst", "dest", "to", "receiver"}},
		start:       {Names: []string{"start", "starttime"}, Units: table.Seconds},
		stop:        {Names: []string{"stop", "stoptime", "end", "endtime"}, Units: table.Seconds},
		rate:        {Names: []string{"rate", "packetrate"}, Units: map[string]float64{"pps": 1, "packetss": 1, "hz": 1}},
		size:        {Names: []string{"packetsize", "size"}, Units: map[string]float64{"b": 1, "bytes": 1}},
		model:       {Names: []string{"model"}},
	}
	labels = regexp.MustCompile(`^(flow|id|flowid|name|label|notes?|comments?)$`)
)

func read(l *lines.Reader) (flows []parts.Flow, err error) {
	t := table.Find(l, columns)
	if err := t.Begin(); err != nil {
		return nil, err
	}
	if !t.Has(source) || !t.Has(destination) {
		return nil, t.Errorf("the header %s needs the columns source and destination", t.Names())
	}
	if err := t.CheckNames(labels); err != nil {
		return nil, err
	}
	err = t.Rows(func() error {
		if len(flows) == limit.Flows {
			return fmt.Errorf("the file has more than the limit of %d flows", limit.Flows)
		}
		f, err := readRow(t)
		flows = append(flows, f)
		return err
	})
	if err == nil && flows == nil {
		err = l.ErrorAt(0, "lists no flow")
	}
	return flows, err
}

func readRow(t *table.Table) (parts.Flow, error) {
	f := parts.Flow{Line: t.Number, Open: flow.OpenSpacing}
	errSource, errDestination := flow.SetEnd(&f, 0, t.ID(source)), flow.SetEnd(&f, 1, t.ID(destination))
	if err := cmp.Or(errSource, errDestination, readSpell(t, &f), readRate(t, &f), readSize(t, &f)); err != nil {
		return f, err
	}
	readModel(t, &f)
	if t.ID(source) == t.ID(destination) {
		return f, fmt.Errorf("the flow leads from %s to itself", lines.Excerpt(t.ID(source)))
	}
	return f, nil
}

func readSpell(t *table.Table, f *parts.Flow) (err error) {
	spell := parts.Spell{Stop: limit.Never}
	if t.Cell(start) == "" {
		f.Open |= flow.OpenStart
	} else if spell.Start, err = t.Time(start); err != nil {
		return err
	}
	if t.Cell(stop) != "" && !strings.EqualFold(t.Cell(stop), "inf") {
		if spell.Stop, err = t.Time(stop); err != nil {
			return err
		}
	}
	f.Spells = []parts.Spell{spell}
	if spell.Stop <= spell.Start {
		return fmt.Errorf("the flow stops at %g s, which is not after its start", spell.Stop.Seconds())
	}
	return nil
}

func readRate(t *table.Table, f *parts.Flow) error {
	const slowest, fastest = 1e-6, 1e5 // as traffic.rate
	if t.Cell(rate) == "" {
		f.Open |= flow.OpenRate
		return nil
	}
	value, err := t.Value(rate, "rate")
	if err != nil || value < slowest || value > fastest {
		return cmp.Or(err, fmt.Errorf("the rate %g must be from %g to %g packets per second", value, slowest, fastest))
	}
	f.Interval = time.Duration(math.Round(1e9 / value))
	return nil
}

func readSize(t *table.Table, f *parts.Flow) error {
	if t.Cell(size) == "" {
		f.Open |= flow.OpenSize
		return nil
	}
	value, err := t.Value(size, "packet size")
	if err != nil || value != math.Trunc(value) || value < 1 || value > limit.Payload {
		return cmp.Or(err, fmt.Errorf("the packet size %g must be a whole number from 1 to %d", value, limit.Payload))
	}
	f.Size = int(value)
	return nil
}

func readModel(t *table.Table, f *parts.Flow) {
	switch name := strings.ToLower(t.Cell(model)); {
	case name == "", name == "cbr":
	case name == "poisson":
		f.Spacing = parts.Poisson
	case name == "tcp":
		f.TCP.Variant, f.Open = flow.Variants[0], f.Open|flow.OpenTCP|flow.OpenVariant
	case lines.OneOf(name, flow.Variants...):
		f.TCP.Variant, f.Open = strings.Clone(name), f.Open|flow.OpenTCP
	default:
		f.Model = strings.Clone(name) // the scenario knows its models
	}
	if f.TCP.Variant != "" && f.Open&flow.OpenRate != 0 { // a bulk transfer
		f.Open = f.Open&^(flow.OpenRate|flow.OpenSpacing) | flow.OpenLimit
	}
}
