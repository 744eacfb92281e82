package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/canon"
	"manetsweep/internal/memory"
	"manetsweep/store"
	"manetsweep/store/folder"
)

func (p *program) verifyCommand() *urfave.Command {
	return &urfave.Command{
		Name:      "verify",
		Usage:     "replay some stored runs of each point, and compare their rows",
		ArgsUsage: "DIR",
		Flags: []urfave.Flag{
			&urfave.BoolFlag{Name: "all", Usage: "replay every stored run", DisableDefaultText: true},
			workersFlag(),
			quietFlag(),
		},
		Action: func(c *urfave.Context) error { return forReviewer(p.verify(c)) },
	}
}

// forReviewer replaces the advice to repair a folder, since a repair would replace the rows that are to be checked.
func forReviewer(err error) error {
	type repairable interface {
		error
		Fault() error
	}
	if found, ok := errors.AsType[repairable](err); ok {
		return fmt.Errorf("cannot verify: %w; ask the study's authors for a sound copy of the folder", found.Fault())
	}
	return err
}

func (p *program) verify(c *urfave.Context) error {
	args, err := arguments(c)
	if err != nil {
		return err
	}
	var options runner.Options
	if options.Workers, err = workers(c); err != nil {
		return err
	}
	results, err := store.Open(asArgument(args[0]))
	if err != nil {
		return err
	}
	g, err := p.folderGrid(results)
	if err != nil {
		return err
	}
	meter := newMeter(p.stderr, c.Bool("quiet"), options)
	options.Progress = meter.show
	options.Warn = func(message string) { meter.clear(); p.warn(message) }
	p.saving.Store(true) // a signal must leave time to remove the temporary folder
	found, err := runner.Verify(c.Context, g, results, c.Bool("all"), options)
	p.saving.Store(false)
	meter.clear()
	if err != nil {
		return err
	}
	if found.Stored == 0 {
		return fmt.Errorf("%s holds no runs yet", results.Dir)
	}
	out := bufio.NewWriter(p.stdout)
	listDifferences(out, g, results, found.Differences)
	replayed := fmt.Sprintf("replayed %d of %s", found.Replayed, count(found.Stored, "stored run"))
	if len(found.Differences) == 0 {
		tables := "every table"
		if len(found.Skipped) > 0 {
			tables += " but " + strings.Join(found.Skipped, " and ")
		}
		fmt.Fprintf(out, "%s: %s; their rows are the same in %s\n", results.Dir, replayed, tables)
		return out.Flush()
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return fmt.Errorf("%s: %s, and %d differ; if the study is yours, --rerun EXPR does the chosen points again", results.Dir, replayed, len(found.Differences))
}

// folderGrid loads the grid that a folder keeps, with its copies of the files.
func (p *program) folderGrid(results *store.Study) (*grid.Grid, error) {
	defer memory.Watch()()
	g, err := grid.Load(filepath.Join(results.Dir, canon.GridFile), grid.Options{Protocols: p.extra})
	if err != nil {
		return nil, badInput{withOrigin(err, results.Dir, writers(results.Dir))}
	}
	return g, nil
}

// listDifferences describes the first run that differs at each point, and counts them for each protocol.
func listDifferences(out io.Writer, g *grid.Grid, results *store.Study, differences []runner.Difference) {
	var protocols []string
	points := map[string]int{}
	for i, difference := range differences {
		if i > 0 && differences[i-1].Point == difference.Point {
			continue
		}
		protocol := results.Protocol(difference.Point)
		if !slices.Contains(protocols, protocol) {
			protocols = append(protocols, protocol)
		}
		points[protocol]++
		if points[protocol] > maxReports {
			continue
		}
		fmt.Fprintln(out, difference.Text)
		if reason := folder.CheckRun(results.Dir, g.Study, results.RunID(difference.Point, difference.Replication)); reason != nil {
			fmt.Fprintf(out, "  %v\n", reason)
		}
	}
	for _, protocol := range protocols {
		fmt.Fprintf(out, "%s differs at %s\n", protocol, count(points[protocol], "point"))
	}
}
