package cli

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/fit"
	"manetsweep/store"
	"manetsweep/store/folder"
)

// maxListed is how many points a dry run lists.
const maxListed = 1000

// dryRun lists a grid's points, and says what running it would do.
func (p *program) dryRun(ctx context.Context, g *grid.Grid, options runner.Options) error {
	shares, err := p.missingRuns(ctx, g, options.Out, max(options.Shards, 1))
	if err != nil {
		return err
	}
	out := bufio.NewWriter(p.stdout)
	points := g.Study.Points
	pointTable(g, points[:min(len(points), maxListed)]).Write(out, fit.Width(p.stdout))
	if len(points) > maxListed {
		fmt.Fprintf(out, "and %d more\n", len(points)-maxListed)
	}
	for _, sentence := range g.Implied() {
		fmt.Fprintf(out, "\n%s\n", strings.Join(fit.Wrap(sentence, fit.Width(p.stdout)), "\n"))
	}
	most := atMost(g.Study)
	fmt.Fprintf(out, "\n%s x %s%s = %s%s\n", count(len(points), "point"), most, count(g.Study.Replications, "replication"),
		most, count(len(points)*g.Study.Replications, "run"))
	share := shares[options.Shard]
	fmt.Fprintf(out, "%s%s has %d of them; %s%d to do\n", shardPrefix(options), options.Out, share.Stored, most, share.Missing)
	return out.Flush()
}

// pointTable lists a grid's first points.
func pointTable(g *grid.Grid, points []store.Point) fit.Table {
	columns := []fit.Column{{Heading: "point"}}
	for _, axis := range g.Study.Axes {
		columns = append(columns, fit.Column{Heading: axis})
	}
	ranges := rangesFromPower(g, len(points))
	if ranges != nil {
		columns = append(columns, fit.Column{Heading: "range_m"})
	}
	rows := make([][]string, len(points))
	for i, point := range points {
		rows[i] = []string{point.ID}
		for _, value := range point.Values {
			rows[i] = append(rows[i], cmp.Or(value, "-"))
		}
		if ranges != nil {
			rows[i] = append(rows[i], fmt.Sprintf("%.1f", ranges[i]))
		}
	}
	return fit.Table{Columns: columns, Rows: slices.Values(rows), Keys: 1}
}

// rangesFromPower returns the ranges of a grid's first points, or nil if all are given in metres.
func rangesFromPower(g *grid.Grid, points int) []float64 {
	ranges, fromPower := make([]float64, points), false
	for i := range ranges {
		config := &g.Point(i).Config
		ranges[i], fromPower = config.Range(), fromPower || !config.Applies("radio.range")
	}
	if !fromPower {
		return nil
	}
	return ranges
}

// missingRuns says how a grid's runs stand in a folder, which need not exist, for each of some shards.
func (p *program) missingRuns(ctx context.Context, g *grid.Grid, dir string, shards int) ([]folder.Share, error) {
	_, merged, err := folder.Compare(dir, g.Whole(dir).Study)
	if err != nil {
		return nil, err
	}
	return p.survey(ctx, dir, merged, g.Study, shards)
}

// survey counts the wanted runs of a folder's study. It warns of faulty parts, whose runs are missing.
func (p *program) survey(ctx context.Context, dir string, held, wanted *store.Description, shards int) ([]folder.Share, error) {
	shares, faults, err := folder.Survey(ctx, dir, held, wanted, shards)
	if err != nil {
		return nil, err
	}
	for _, fault := range faults {
		p.warn(fmt.Sprintf("%v; its runs count as missing, and running the grid sets it aside", fault))
	}
	return shares, nil
}

// atMost qualifies a number of runs that a stopping rule may cut short.
func atMost(d *store.Description) string {
	if d.Stop != nil {
		return "at most "
	}
	return ""
}
