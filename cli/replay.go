package cli

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/apache/arrow/go/v17/arrow/array"
	urfave "github.com/urfave/cli/v2"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/canon"
	"manetsweep/internal/draft"
	"manetsweep/kernel"
	"manetsweep/store"
	"manetsweep/store/folder"
)

func (p *program) replayCommand() *urfave.Command {
	return &urfave.Command{
		Name:      "replay",
		Usage:     "run one row again, print its digest and check it against the stored one",
		ArgsUsage: "DIR RUN_ID",
		Flags: append([]urfave.Flag{
			&urfave.StringFlag{Name: "trace", Usage: "write the run's packet events to `FILE` as JSON Lines; - is standard output"},
		}, filterFlags()...),
		Action: p.replay,
	}
}

func (p *program) replay(c *urfave.Context) error {
	run, err := p.openRun(c)
	if err != nil {
		return err
	}
	filter, err := newFilter(c, run)
	if err != nil {
		return err
	}
	result, err := p.traced(c.Context, run, c.String("trace"), filter)
	if failure, ok := errors.AsType[*runner.Failure](err); ok {
		fmt.Fprintf(p.stderr, "%s", failure.Stack)
	}
	if err != nil {
		return err
	}
	if c.String("trace") != "-" {
		fmt.Fprintln(p.stdout, canon.DigestText(result.Digest))
	}
	return p.checkDigest(run, result)
}

// A storedRun is one run of a results folder, ready to be repeated.
type storedRun struct {
	dir, id            string
	digest             string // empty if the run has no row
	label              string
	files              []store.File
	grid               *grid.Grid
	point, replication int // of the grid
	settings           *grid.Point
}

// openRun finds the run that a command's arguments, DIR and RUN_ID, name.
func (p *program) openRun(c *urfave.Context) (*storedRun, error) {
	args, err := arguments(c)
	if err != nil {
		return nil, err
	}
	run := &storedRun{dir: args[0]}
	results, err := store.Open(run.dir)
	if err != nil {
		return nil, err
	}
	if run.grid, run.id, err = p.locateRun(results, args[1]); err != nil {
		return nil, err
	}
	if run.digest, err = storedDigest(results, run.id); err != nil {
		return nil, err
	}
	stored, _, _ := results.Locate(run.id)
	run.label, run.files = results.Label(stored), results.Files
	var found bool
	run.point, run.replication, found = run.grid.Study.Locate(run.id)
	if !found {
		return nil, fmt.Errorf("the grid has no run %q", run.id)
	}
	run.settings, err = run.grid.Replication(run.point, run.replication)
	return run, err
}

// checkDigest fails if a run has not come out as it was stored.
func (p *program) checkDigest(run *storedRun, result *kernel.Result) error {
	switch digest := canon.DigestText(result.Digest); run.digest {
	case digest:
		p.notef("run %s has its stored digest, %s", run.id, digest)
	case "":
		p.warn(fmt.Sprintf("run %s is not stored, so there is no digest to check", run.id))
	default:
		return withOrigin(fmt.Errorf("run %s differs: its stored digest is %s, and it now gives %s", run.id, run.digest, digest), run.dir, writers(run.dir))
	}
	p.warnOfStrangers(run.dir)
	return nil
}

// locateRun returns the folder's own grid, if this program simulates the run as it was stored, and
// the run_id as its row spells it.
func (p *program) locateRun(results *store.Study, runID string) (*grid.Grid, string, error) {
	point, replication, ok := results.Locate(runID)
	if !ok {
		return nil, "", badInputf("%s has no run %q; a run_id looks like %s", results.Dir, runID, results.RunID(0, 0))
	}
	g, err := p.folderGrid(results)
	if err != nil {
		return nil, "", err
	}
	if err := folder.CheckRun(results.Dir, g.Study, runID); err != nil {
		return nil, "", err
	}
	return g, results.RunID(point, replication), nil
}

// storedDigest returns the digest of a run, or nothing if the run is not stored.
func storedDigest(results *store.Study, runID string) (string, error) {
	for batch, err := range results.Scan(canon.Runs, canon.RunIDColumn, canon.DigestColumn) {
		if err != nil {
			return "", err
		}
		ids := batch.Column(0).(*array.String)
		for row := range ids.Len() {
			if ids.Value(row) == runID {
				return batch.Column(1).ValueStr(row), nil
			}
		}
	}
	return "", nil
}

// traced replays a run, and writes the events that pass a filter to path unless that is empty. A run that
// fails leaves the events up to its failure.
func (p *program) traced(ctx context.Context, run *storedRun, path string, filter *filter) (result *kernel.Result, err error) {
	if path == "" {
		return runner.ReplayRun(ctx, run.grid, run.id, nil)
	}
	sink := p.stdout
	if path != "-" {
		file, createErr := draft.Create(path)
		if createErr != nil {
			return nil, createErr
		}
		defer func() { err = cmp.Or(err, file.Commit()) }()
		sink = file
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	out := bufio.NewWriterSize(sink, 64<<10)
	encoder := json.NewEncoder(out)
	result, err = runner.ReplayRun(ctx, run.grid, run.id, func(event kernel.Event) {
		if !filter.passes(&event) {
			return
		}
		if err := encoder.Encode(event); err != nil {
			cancel(err)
		}
	})
	if ctx.Err() != nil {
		return nil, context.Cause(ctx) // the run may still be writing
	}
	return result, cmp.Or(err, out.Flush())
}
