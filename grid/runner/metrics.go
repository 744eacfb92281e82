package runner

import (
	"math"
	"slices"

	"manetsweep/grid"
	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/kernel"
	"manetsweep/store"
	"manetsweep/store/folder"
)

// ownMetrics takes the protocols' own metrics to their columns in one table.
type ownMetrics struct {
	grid  *grid.Grid
	table store.Table
	point int
	// columns has the place of each metric in a row of that point, or -1 if the folder lacks it. A
	// protocol's metrics always come in the same order.
	columns []int
}

func newOwnMetrics(g *grid.Grid, table store.Table) *ownMetrics {
	return &ownMetrics{grid: g, table: table, point: -1}
}

// row returns the metrics in one of a run's rows.
func (o *ownMetrics) row(result *kernel.Result, row int) []kernel.MetricResult {
	all, rows := result.Metrics, 1
	switch o.table.Name {
	case canon.Runs:
	case "nodes":
		all, rows = result.NodeMetrics, len(result.Nodes)
	case "series":
		all, rows = result.SeriesMetrics, len(result.Series)
	default:
		return nil
	}
	width := len(all) / rows
	return all[row*width : (row+1)*width]
}

// set fills in the metrics of one of a run's rows, and null for those of other protocols.
func (o *ownMetrics) set(out *folder.Rows, point int, result *kernel.Result, row int) {
	metrics := o.row(result, row)
	if point != o.point {
		o.moveTo(out, point, metrics)
	}
	for i, column := range o.columns {
		switch value := metrics[i].Value; {
		case column < 0:
		case o.table.Columns[column].Type == store.Int:
			out.SetInt(column, int64(value))
		default:
			out.SetFloat(column, value)
		}
	}
}

func (o *ownMetrics) moveTo(out *folder.Rows, point int, metrics []kernel.MetricResult) {
	for _, column := range o.columns {
		if column >= 0 {
			out.SetFloat(column, math.NaN())
		}
	}
	o.point, o.columns = point, o.columns[:0]
	if len(metrics) == 0 {
		return
	}
	protocol := o.grid.Point(point).Protocol
	declared, _ := protocol.Metrics() // the grid has checked them
	for _, metric := range metrics {
		i := slices.IndexFunc(declared, func(m kernel.Metric) bool { return m.Name == metric.Name })
		name := catalog.MetricColumn(protocol.Name(), declared[i])
		o.columns = append(o.columns, slices.IndexFunc(o.table.Columns, func(c store.Column) bool { return c.Name == name && c.Role == store.Metric }))
	}
}
