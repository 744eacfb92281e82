package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"manetsweep/internal/canon"
	"manetsweep/kernel"
	"manetsweep/store"
)

// MetricColumn returns the name of the column that holds one of a protocol's own metrics.
func MetricColumn(protocol string, metric kernel.Metric) string {
	if metric.Shared {
		return metric.Name
	}
	return underscores.Replace(protocol) + "_" + metric.Name
}

func (p *Protocol) declareMetrics() error {
	p.Columns = map[string][]store.Column{}
	metrics, err := p.Metrics()
	for _, metric := range metrics {
		column := shown(store.Column{Name: MetricColumn(p.Name(), metric), Type: store.Float, Role: store.Metric, Unit: metric.Unit, Doc: metric.Doc}, metric.Tag)
		if metric.Whole {
			column.Type = store.Int
		}
		if metric.Shared {
			column.SharedBy = p.Name()
		}
		for table, has := range map[string]bool{canon.Runs: true, "nodes": metric.PerNode, "series": metric.PerInterval} {
			if has {
				p.Columns[table] = append(p.Columns[table], column)
			}
		}
	}
	return err
}

// ownColumns returns the columns that the protocols' metrics have in a table. One that they share comes once.
func ownColumns(protocols []*Protocol, table string) (columns []store.Column, err error) {
	var firstOwners []string
	for _, protocol := range protocols {
		for _, column := range protocol.Columns[table] {
			i := slices.IndexFunc(columns, func(other store.Column) bool { return other.Name == column.Name })
			if i < 0 {
				columns, firstOwners = append(columns, column), append(firstOwners, protocol.Name())
				continue
			}
			first, both := &columns[i], firstOwners[i]+" and "+protocol.Name()
			switch {
			case first.SharedBy == "" || column.SharedBy == "":
				return nil, fmt.Errorf("metrics of %s would share the column %s", both, column.Name)
			case first.Type != column.Type || first.Unit != column.Unit:
				return nil, fmt.Errorf("%s share the metric %s, so it must have one unit, and be a Count in both or in neither", both, column.Name)
			case first.Better != "" && column.Better != "" && first.Better != column.Better:
				return nil, fmt.Errorf("%s share the metric %s, but disagree on which way is better", both, column.Name)
			}
			first.SharedBy += "," + protocol.Name()
			first.Title, first.Better = cmp.Or(first.Title, column.Title), cmp.Or(first.Better, column.Better)
		}
	}
	return columns, nil
}

// Owners names the protocols whose own metric a column of a table holds.
func (c *Catalog) Owners(table, column string) (names []string) {
	for _, protocol := range c.Protocols {
		if slices.ContainsFunc(protocol.Columns[table], func(own store.Column) bool { return own.Name == column }) {
			names = append(names, protocol.Name())
		}
	}
	return names
}

// For returns a table as a study of some protocols has it. It leaves out the metrics of all
// others, which would be null in every row, and empty in every summary.
func (c *Catalog) For(protocols []string, table store.Table) store.Table {
	table.Columns = slices.DeleteFunc(slices.Clone(table.Columns), func(column store.Column) bool {
		owners := c.Owners(table.Name, column.Name)
		return owners != nil && !slices.ContainsFunc(owners, func(owner string) bool { return slices.Contains(protocols, owner) })
	})
	return table
}

// checkNames refuses two columns of one name, and says where each comes from.
func (c *Catalog) checkNames(table store.Table) error {
	taken := map[string]store.Column{}
	for _, column := range table.Columns {
		name := strings.ToLower(column.Name) // SQL does not tell letter cases apart
		first, clash := taken[name]
		if !clash {
			taken[name] = column
			continue
		}
		switch owners := c.Owners(table.Name, name); {
		case owners == nil:
			return fmt.Errorf("key %s would share the column %s", column.Key, column.Name)
		case column.Key+first.Key != "":
			return fmt.Errorf("a metric of %s would share the column %s with the key %s", owners[0], name, column.Key+first.Key)
		default:
			return fmt.Errorf("a metric of %s would share the column %s with one of sweep's own", owners[0], name)
		}
	}
	return nil
}
