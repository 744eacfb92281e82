package grid

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/internal/keys"
	"manetsweep/internal/spelling"
	"manetsweep/internal/version"
	"manetsweep/store"
)

const samplePointsKey = "sample.points"

// readPlan begins the study's description with what concerns all of its points.
func (g *Grid) readPlan() error {
	keys.SetDefaults(&g.plan)
	for _, e := range g.entries {
		if e.key.Scope == catalog.InPlan {
			e.key.Set(&g.plan, e.values[0])
		}
	}
	g.Seed = int64(g.plan.Seed)
	g.Study = &store.Description{Format: canon.FormatVersion, Model: canon.FirstModel, Programs: []string{version.Program()}, Replications: g.plan.Replications}
	g.Study.Builds = []store.Build{{Hash: version.Hash(), Version: version.Program(), Commit: version.Commit()}}
	for _, table := range g.catalog.Tables {
		if table.Name == canon.Runs || slices.Contains(g.tables(), table.Name) {
			g.Study.Tables = append(g.Study.Tables, g.catalog.For(g.entry(catalog.ProtocolKey).texts, table))
		}
	}
	runs := &g.Study.Tables[0]
	runs.Columns = slices.DeleteFunc(runs.Columns, func(c store.Column) bool { return c.Key != "" && !g.hasColumn(g.catalog.Key(c.Key)) })
	return g.readStop()
}

func (g *Grid) readStop() error {
	stop := &g.plan.Stop
	if stop.Metric == "" {
		if g.entry("stop.half_width") != nil && g.entry("stop.metric") == nil {
			return g.errorf("stop.half_width", "needs stop.metric")
		}
		return nil
	}
	var metrics []string
	for _, column := range g.Study.Tables[0].Columns {
		if column.Role == store.Metric {
			metrics = append(metrics, column.Name)
		}
	}
	metric := strings.ToLower(stop.Metric)
	owners := g.catalog.Owners(canon.Runs, metric)
	if owners != nil && !slices.Contains(metrics, metric) {
		return g.errorf("stop.metric", "%s is a metric of %s, which this grid does not run", metric, strings.Join(owners, " and "))
	} else if !slices.Contains(metrics, metric) {
		return g.errorf("stop.metric", "%.100q is not a metric of the runs table%s", stop.Metric, spelling.Hint(metric, metrics))
	}
	switch {
	case g.entry("stop.half_width") == nil:
		return g.errorf("stop.metric", "needs stop.half_width")
	case stop.HalfWidth == 0 || stop.HalfWidth > 1e300:
		return g.errorf("stop.half_width", "must be above 0 and finite")
	case stop.MinReplications > g.plan.Replications:
		return g.errorf("stop.min_replications", "must be at most replications (%d), not %d", g.plan.Replications, stop.MinReplications)
	}
	lacksIt := func(protocol string) bool { return !slices.Contains(owners, protocol) }
	if owners != nil && slices.ContainsFunc(g.entry(catalog.ProtocolKey).texts, lacksIt) {
		g.warn(fmt.Sprintf("only %s has the stop.metric %s, so each point of another protocol runs all %d replications",
			strings.Join(owners, " or "), metric, g.plan.Replications))
	}
	stop.Metric = metric
	g.Study.Stop = &store.Stop{Metric: metric, HalfWidth: stop.HalfWidth, MinReplications: stop.MinReplications}
	return nil
}

// planUses reports whether one of the plan's keys has an effect.
func (g *Grid) planUses(key *catalog.Key) bool {
	switch {
	case key.Name == "output.interval":
		return g.Study.Table("series") != nil || g.Study.Table("positions") != nil
	case strings.HasPrefix(key.Name, "stop."):
		return g.Study.Stop != nil
	case key.Name == samplePointsKey:
		return slices.ContainsFunc(g.entries, func(e *entry) bool { return e.span != nil })
	}
	return true
}
