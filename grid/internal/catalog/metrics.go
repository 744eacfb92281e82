package catalog

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/store"
)

// MetricColumn returns the name of the column that holds one of a protocol's own metrics.
func MetricColumn(protocol, metric string) string {
	return underscores.Replace(protocol) + "_" + metric
}

func (p *Protocol) declareMetrics() error {
	metrics, err := p.Metrics()
	for _, metric := range metrics {
		column := store.Column{Name: MetricColumn(p.Name(), metric.Name), Type: store.Float, Role: store.Metric, Unit: metric.Unit, Doc: metric.Doc}
		if metric.Whole {
			column.Type = store.Int
		}
		p.Columns = append(p.Columns, shown(column, metric.Tag))
	}
	return err
}

// Owner returns the protocol whose own metric a column holds, or nil if it holds none.
func (c *Catalog) Owner(column string) *Protocol {
	for _, protocol := range c.Protocols {
		if slices.ContainsFunc(protocol.Columns, func(own store.Column) bool { return own.Name == column }) {
			return protocol
		}
	}
	return nil
}

// RunsOf returns the runs table of a study of some protocols. It leaves out the metrics of all
// others, which would be null in every row, and empty in every summary.
func (c *Catalog) RunsOf(protocols []string) store.Table {
	runs := c.Tables[0]
	runs.Columns = slices.DeleteFunc(slices.Clone(runs.Columns), func(column store.Column) bool {
		owner := c.Owner(column.Name)
		return owner != nil && !slices.Contains(protocols, owner.Name())
	})
	return runs
}

// checkNames refuses two columns of one name, and says where each comes from.
func (c *Catalog) checkNames(columns []store.Column) error {
	for _, protocol := range c.Protocols {
		for _, column := range protocol.Columns {
			if first := c.Owner(column.Name); first != protocol {
				return fmt.Errorf("metrics of %s and %s would share the column %s", first.Name(), protocol.Name(), column.Name)
			}
		}
	}
	taken := map[string]store.Column{}
	for _, column := range columns {
		name := strings.ToLower(column.Name) // SQL does not tell letter cases apart
		first, clash := taken[name]
		switch owner := c.Owner(name); {
		case !clash:
			taken[name] = column
		case owner == nil:
			return fmt.Errorf("key %s would share the column %s", column.Key, column.Name)
		case column.Key+first.Key != "":
			return fmt.Errorf("a metric of %s would share the column %s with the key %s", owner.Name(), name, column.Key+first.Key)
		default:
			return fmt.Errorf("a metric of %s would share the column %s with one of sweep's own", owner.Name(), name)
		}
	}
	return nil
}
