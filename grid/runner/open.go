package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"manetsweep/grid"
	"manetsweep/internal/provenance"
	"manetsweep/store"
	"manetsweep/store/folder"
)

// Prepare does all that [Run] does before it simulates the missing runs: it creates or extends the
// folder, checks this program against the stored rows, and sets aside those of a rerun. It is for
// a process that then starts the shards elsewhere.
//
// Deprecated: only sweep itself needs this.
func Prepare(ctx context.Context, g *grid.Grid, options Options) (*folder.Folder, error) {
	return open(ctx, g, folder.Shard{}, options.withDefaults())
}

// open takes a shard of the grid's folder. If the grid adds values to a part of the study there, it first
// extends the whole study by them.
func open(ctx context.Context, g *grid.Grid, shard folder.Shard, options Options) (*folder.Folder, error) {
	request := func(g *grid.Grid, shard folder.Shard) folder.Request {
		check := func(ctx context.Context, others *store.Study) error {
			return checkProgram(ctx, g, others, options)
		}
		return folder.Request{
			Dir: options.Out, Study: g.Study, Settings: g.Settings, Varying: g.Varying, Shard: shard,
			Check: check, Rerun: options.Rerun, Warn: options.Warn,
		}
	}
	out, err := folder.Open(ctx, request(g, shard))
	if _, refused := errors.AsType[*store.Refusal](err); !refused {
		return out, err
	}
	if _, differs := errors.AsType[otherRows](err); differs {
		return nil, err
	}
	if whole := g.Whole(options.Out); whole != g {
		if out, err = folder.Open(ctx, request(whole, folder.Shard{})); err != nil {
			return nil, err
		}
		out.Close()
	}
	return folder.Open(ctx, request(g, shard)) // even so, as another shard may have extended it
}

// otherRows is the refusal of a program that does not repeat the stored rows.
type otherRows struct{ *store.Refusal }

func (o otherRows) Unwrap() error { return o.Refusal }

// checkProgram replays a sample of the runs that other programs have stored.
func checkProgram(ctx context.Context, g *grid.Grid, results *store.Study, options Options) error {
	origins, err := provenance.Origins(results)
	if err != nil {
		return err
	}
	points := pointsByID(g.Study)
	outside := func(origin provenance.Origin) bool {
		_, known := points[results.Points[origin.Point].ID]
		return !known || slices.Max(origin.Replications) >= g.Study.Replications
	}
	if slices.ContainsFunc(origins, outside) { // the grid is only a part of the study
		whole, err := g.Held(results)
		if err == nil {
			g, points = whole, pointsByID(whole.Study)
		} else {
			options.Warn(fmt.Sprintf("this program is checked only against the stored runs of this grid, as it cannot read the folder's: %v", err))
		}
	}
	var replayable []provenance.Origin
	for _, origin := range origins {
		stored := results.Points[origin.Point]
		point, known := points[stored.ID]
		// A point with other corrections is known to differ, and takes no rows from this program.
		if !known || !slices.Equal(stored.Corrections, g.Study.Points[point].Corrections) {
			continue
		}
		within, _ := slices.BinarySearch(origin.Replications, g.Study.Replications)
		if within > 0 {
			origin.Replications = origin.Replications[:within]
			replayable = append(replayable, origin)
		}
	}
	options.Progress = func(Progress) {} // the caller counts only its own runs
	found, err := compare(ctx, g, results, sampleProtocols(&results.Description, replayable), options)
	if err != nil || len(found.Differences) == 0 {
		return err
	}
	return otherRows{&store.Refusal{Dir: results.Dir, Reason: explainDifferences(results, found)}}
}

func pointsByID(d *store.Description) map[string]int {
	points := make(map[string]int, len(d.Points))
	for i, point := range d.Points {
		points[point.ID] = i
	}
	return points
}

func explainDifferences(results *store.Study, found *Verification) string {
	var protocols, conditions []string
	var examples strings.Builder
	for _, difference := range found.Differences {
		protocol := results.Protocol(difference.Point)
		if !slices.Contains(protocols, protocol) {
			protocols = append(protocols, protocol)
			conditions = append(conditions, fmt.Sprintf("protocol == %q", protocol))
			fmt.Fprintf(&examples, "\n  %s", difference.Text)
		}
	}
	return fmt.Sprintf("has rows of %s that this program does not repeat, so it may not add to them:%s\n"+
		"  To set those rows aside and do their runs again, add: --rerun '%s'\n  To keep them, choose another folder with --out",
		strings.Join(protocols, " and "), examples.String(), strings.Join(conditions, " || "))
}
