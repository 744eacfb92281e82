package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"manetsweep/grid"
	"manetsweep/internal/provenance"
	"manetsweep/store"
	"manetsweep/store/folder"
)

// A Verification is the outcome of replaying stored runs.
type Verification struct {
	Stored, Replayed int
	Differences      []Difference // one for each run that differs, in the study's order
	Skipped          []string     // the tables that were not compared, as they lack parts
}

// A Difference says how a replayed run departs from its stored rows.
type Difference struct {
	Point, Replication int // the point is an index of the stored study's Points
	Text               string
}

// Verify replays some stored runs of each point, or all, and compares their rows in every table. The
// grid must be the folder's own. It changes nothing in the folder. Of the options, it uses Workers,
// Progress and Warn.
func Verify(ctx context.Context, g *grid.Grid, results *store.Study, all bool, options Options) (*Verification, error) {
	origins, err := provenance.Origins(results)
	if err != nil {
		return nil, err
	}
	points, stored := pointsByID(g.Study), countRuns(origins)
	for _, origin := range origins {
		_, known := points[results.Points[origin.Point].ID]
		if last := slices.Max(origin.Replications); !known || last >= g.Study.Replications {
			// The folder is at fault, and not the request, so this is no refusal.
			return nil, fmt.Errorf("cannot verify: %v", folder.CheckRun(results.Dir, g.Study, results.RunID(origin.Point, last))) //nolint:errorlint
		}
	}
	options = options.withDefaults()
	if err := warnOfMissing(results, origins, options.Warn); err != nil {
		return nil, err
	}
	if !all {
		origins = samplePoints(origins, runsOfAPoint)
	}
	found, err := compare(ctx, g, results, origins, options)
	if err != nil {
		return nil, err
	}
	found.Stored = stored
	return found, nil
}

// warnOfMissing warns if the study has begun, but lacks some of the runs that it plans.
func warnOfMissing(results *store.Study, origins []provenance.Origin, warn func(string)) error {
	planned, err := results.Planned()
	if err != nil {
		return err
	}
	stored := make([]int, len(planned))
	for _, origin := range origins {
		stored[origin.Point] += len(origin.Replications)
	}
	var missing, total int
	for point, runs := range planned {
		missing += max(runs-stored[point], 0)
		total += runs
	}
	if missing > 0 && len(origins) > 0 {
		warn(fmt.Sprintf("runs are missing: %d of %d planned; only the stored runs can be verified", missing, total))
	}
	return nil
}

func countRuns(origins []provenance.Origin) (runs int) {
	for _, origin := range origins {
		runs += len(origin.Replications)
	}
	return runs
}

// A runKey names a run by its point in the stored study.
type runKey struct{ point, replication int }

func compareRuns(a, b runKey) int {
	return cmp.Or(cmp.Compare(a.point, b.point), cmp.Compare(a.replication, b.replication))
}

// compare simulates some stored runs into a temporary folder, and compares the two folders. So a
// replayed row is made by the very code that makes stored ones.
func compare(ctx context.Context, g *grid.Grid, results *store.Study, sample []provenance.Origin, options Options) (*Verification, error) {
	c := &comparison{programs: map[runKey]string{}, differences: map[runKey]string{}}
	for _, origin := range sample {
		for _, replication := range origin.Replications {
			c.programs[runKey{origin.Point, replication}] = origin.Program
		}
	}
	if len(c.programs) == 0 {
		return &Verification{}, nil
	}
	dir, err := newScratchDir()
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	options.Out = dir
	if err := c.replay(ctx, g, results, options); err != nil {
		return nil, err
	}
	if c.replayed, err = store.Open(dir); err != nil {
		return nil, err
	}
	c.stored = provenance.Only(results, sample)
	for _, table := range results.Tables {
		err := c.compareTable(table)
		if errors.Is(err, fs.ErrNotExist) && table.Name != results.Tables[0].Name {
			c.skipped = append(c.skipped, table.Name)
			options.Warn(fmt.Sprintf("the table %s is not compared, as parts of it have been removed", table.Name))
		} else if err != nil {
			return nil, err
		}
	}
	return c.outcome(), nil
}

// replay does the comparison's runs. One that panics is a difference.
func (c *comparison) replay(ctx context.Context, g *grid.Grid, results *store.Study, options Options) error {
	points := pointsByID(&results.Description)
	storedPoint := func(point int) int {
		if stored, known := points[g.Study.Points[point].ID]; known {
			return stored
		}
		return -1
	}
	var unfit error
	options.Failed = func(failure *Failure) {
		c.note(runKey{storedPoint(failure.Point), failure.Replication}, "it fails: "+failure.Cause)
		if failure.outOfMemory {
			unfit = fmt.Errorf("cannot replay the stored runs: %w", failure)
		}
	}
	// The folder lists the points in the stored order, so that the two can be read side by side.
	ordered := scratchStudy(g)
	ordered.Points = slices.SortedStableFunc(slices.Values(ordered.Points), func(a, b store.Point) int { return points[a.ID] - points[b.ID] })
	out, err := folder.Open(ctx, folder.Request{Dir: options.Out, Study: ordered})
	if err != nil {
		return err
	}
	out.Close()
	err = runSome(ctx, g, options, func(point, replication int) bool {
		_, chosen := c.programs[runKey{storedPoint(point), replication}]
		return chosen
	})
	if _, failed := errors.AsType[*Failure](err); failed {
		return unfit
	}
	return err
}
