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
	standing, err := p.standing(ctx, g, options.Out, options.Rerun, max(options.Shards, 1))
	if err != nil {
		return err
	}
	out := bufio.NewWriter(p.stdout)
	points := g.Study.Points
	pointTable(g, points[:min(len(points), maxListed)]).Write(out, fit.Width(p.stdout))
	if len(points) > maxListed {
		fmt.Fprintf(out, "and %d more\n", len(points)-maxListed)
	}
	for _, sentence := range slices.Concat(g.FilesRead(), g.Implied()) {
		fmt.Fprintf(out, "\n%s\n", strings.Join(fit.Wrap(sentence, fit.Width(p.stdout)), "\n"))
	}
	most := atMost(g.Study)
	fmt.Fprintf(out, "\n%s x %s%s = %s%s\n", count(len(points), "point"), most, count(g.Study.Replications, "replication"),
		most, count(len(points)*g.Study.Replications, "run"))
	share := standing.shares[options.Shard]
	if options.Rerun != nil {
		fmt.Fprintf(out, "--rerun sets aside the rows of %s\n", count(len(options.Rerun.Points), "point"))
	}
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

// A standing says how a grid's runs stand in a folder, which need not exist.
type standing struct {
	stored, merged *store.Description // as [folder.Compare] gives them
	shares         []folder.Share     // for each shard; the runs of a rerun count as missing
}

func (p *program) standing(ctx context.Context, g *grid.Grid, dir string, rerun *folder.Rerun, shards int) (s standing, err error) {
	if s.stored, s.merged, err = rerun.Compare(dir, g.Whole(dir).Study); err != nil {
		return s, err
	}
	if s.shares, err = p.survey(ctx, dir, s.merged, g.Study, shards); err != nil || rerun == nil {
		return s, err
	}
	again, _, err := folder.Survey(ctx, dir, s.merged, rerun.Within(g.Study), shards)
	for shard, share := range again {
		s.shares[shard].Stored -= share.Stored
		s.shares[shard].Missing += share.Stored
	}
	return s, err
}

// survey counts the wanted runs of a folder's study. It warns of faulty parts.
func (p *program) survey(ctx context.Context, dir string, held, wanted *store.Description, shards int) ([]folder.Share, error) {
	shares, faults, err := folder.Survey(ctx, dir, held, wanted, shards)
	if err != nil {
		return nil, err
	}
	for _, fault := range faults {
		p.warn(fault.Error())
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
