package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/canon"
	"manetsweep/internal/memory"
	"manetsweep/internal/realpath"
	"manetsweep/internal/spelling"
	"manetsweep/store"
)

// maxWorkers is far above any machine's cores, and keeps a slip from taking all memory.
const maxWorkers = 4096

// gridFlags are the flags of every command that takes a grid.
func gridFlags() []urfave.Flag {
	return []urfave.Flag{
		&urfave.StringFlag{Name: "grid", Usage: "the grid `FILE` to run"},
		&urfave.StringFlag{Name: "out", Usage: "the results folder `DIR`", DefaultText: "results/<the grid file's stem>"},
		&urfave.GenericFlag{Name: "set", Usage: "override a key of the grid, as `KEY=VALUE`; may be repeated", Value: new(repeated)},
		&urfave.StringFlag{Name: "rerun", Usage: "set aside the rows of the points at which `EXPR` holds, and run those again"},
	}
}

// repeated collects a flag's values exactly as they were given.
type repeated []string

func (r *repeated) Set(value string) error { *r = append(*r, value); return nil }

func (r *repeated) String() string { return strings.Join(*r, " ") }

func overrides(c *urfave.Context) []string { return *c.Generic("set").(*repeated) }

func gridTextFlag() urfave.Flag {
	return &urfave.StringFlag{Name: "grid-text", Usage: "the grid itself, as `TOML`, in place of --grid"}
}

func workersFlag() urfave.Flag {
	return &urfave.IntFlag{Name: "workers", Usage: "do `N` runs at a time", DefaultText: "the cores that the process may use"}
}

func quietFlag() urfave.Flag {
	return &urfave.BoolFlag{Name: "quiet", Usage: "print only warnings and errors", DisableDefaultText: true}
}

func runFlags() []urfave.Flag {
	return append(gridFlags(), gridTextFlag(),
		workersFlag(),
		&urfave.StringFlag{Name: "shard", Usage: "do only share `K/N` of the runs, counting from 0"},
		&urfave.BoolFlag{Name: "dry-run", Usage: "check the grid and list its points; run and write nothing", DisableDefaultText: true},
		&urfave.BoolFlag{Name: "estimate", Usage: "estimate CPU time and memory from trial runs; store nothing", DisableDefaultText: true},
		quietFlag(),
		&urfave.BoolFlag{Name: "progress-json", Usage: "write progress to standard output as JSON Lines; implies --quiet", DisableDefaultText: true},
	)
}

// loadGrid returns the grid and the results folder that the flags name.
func (p *program) loadGrid(c *urfave.Context) (g *grid.Grid, out string, err error) {
	path := c.String("grid")
	if c.IsSet("grid-text") {
		if c.IsSet("grid") {
			return nil, "", badInputf("give --grid or --grid-text, not both")
		}
		path = "grid"
	}
	if path == "" {
		return nil, "", badInputf("--grid FILE is required; %s writes one to start from, and --help lists the commands", commandLine("init"))
	}
	out = c.String("out")
	if out == "" {
		if c.IsSet("out") {
			return nil, "", badInputf("--out is empty")
		}
		name := strings.TrimSuffix(filepath.Base(path), ".gz")
		out = filepath.Join("results", strings.TrimSuffix(name, filepath.Ext(name)))
	}
	out = realpath.Clean(out)
	defer memory.Watch()()
	if g, err = p.readGrid(c, overrides(c)); err != nil {
		if dir := filepath.Dir(realpath.Clean(path)); filepath.Base(path) == canon.GridFile {
			return nil, "", badInput{withOrigin(err, dir, writers(dir))}
		}
		return nil, "", badInput{withOrigin(err, out, strangers(out))}
	}
	for _, warning := range g.Warnings {
		p.warn(warning)
	}
	return g, asArgument(out), nil
}

func (p *program) readGrid(c *urfave.Context, set []string) (*grid.Grid, error) {
	options := grid.Options{Set: set, Protocols: p.extra}
	if c.IsSet("grid-text") {
		return grid.Parse(c.String("grid-text"), options)
	}
	return grid.Load(c.String("grid"), options)
}

// run is the command without a name: it runs a grid.
func (p *program) run(c *urfave.Context) error {
	if c.NArg() > 0 {
		return unknownCommand(c)
	}
	var options runner.Options
	var err error
	if options.Workers, err = workers(c); err != nil {
		return err
	}
	if c.IsSet("shard") {
		if options.Shard, options.Shards, err = parseShard(c.String("shard")); err != nil {
			return err
		}
	}
	g, out, err := p.loadGrid(c)
	if err != nil {
		return err
	}
	options.Out = out
	if c.Bool("estimate") && c.IsSet("rerun") {
		return badInputf("--estimate is for a whole grid, and does not go with --rerun")
	}
	if options.Rerun, err = p.rerun(c, g, out); err != nil {
		return err
	}
	if c.Bool("estimate") {
		return p.estimate(c.Context, g, options)
	}
	if c.Bool("dry-run") {
		return p.dryRun(c.Context, g, options)
	}
	asJSON := c.Bool("progress-json")
	quiet := c.Bool("quiet") || asJSON
	meter := newMeter(p.stderr, quiet, options)
	options.Progress = func(progress runner.Progress) {
		meter.show(progress)
		if asJSON {
			meter.writeJSON(p.stdout, progress)
		}
		p.collector.follow(progress.Done)
	}
	options.Warn = func(message string) { meter.clear(); p.warn(message) }
	failures := 0
	options.Failed = func(failure *runner.Failure) {
		meter.clear()
		failures++
		p.reportFailure(g, out, failure, failures)
	}
	p.saving.Store(true)
	progress, err := runner.Run(c.Context, g, options)
	meter.clear()
	if _, refused := errors.AsType[*store.Refusal](err); !refused { // a refusal names them itself
		p.warnOfStrangers(out)
	}
	if errors.Is(err, context.Canceled) {
		p.notef("interrupted; %s saved to %s, and the same command does the rest", count(progress.Done, "finished run"), out)
	}
	p.saving.Store(false)
	if err != nil || quiet {
		return err
	}
	p.notef("%s", meter.closingLine(progress))
	p.closeSweep(g.Study, out, options.Shards)
	return nil
}

func unknownCommand(c *urfave.Context) error {
	word := c.Args().First()
	var names []string
	for _, command := range c.App.Commands {
		names = append(names, command.Name)
	}
	switch {
	case c.IsSet("grid"):
		return badInputf("unexpected argument %q", word)
	case strings.HasSuffix(strings.ToLower(word), ".toml"):
		return badInputf("to run a grid, write %s", commandLine("--grid", word))
	}
	return badInputf("unknown command %q%s", word, cmp.Or(spelling.Hint(word, names), "; see sweep --help"))
}

func workers(c *urfave.Context) (int, error) {
	if !c.IsSet("workers") {
		return defaultWorkers(), nil
	}
	n := c.Int("workers")
	if n < 1 || n > maxWorkers {
		return 0, badInputf("--workers must be from 1 to %d, not %d", maxWorkers, n)
	}
	return n, nil
}

// defaultWorkers follows the process's CPU affinity and cgroup quota, and also Slurm's allowance on a
// cluster that does not enforce it.
func defaultWorkers() int {
	workers := runtime.GOMAXPROCS(0)
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if allowed, _ := strconv.Atoi(os.Getenv(name)); allowed > 0 {
			return min(workers, allowed)
		}
	}
	return workers
}

func parseShard(text string) (shard, shards int, err error) {
	before, after, _ := strings.Cut(text, "/")
	shard, errShard := strconv.Atoi(before)
	shards, errShards := strconv.Atoi(after)
	switch {
	case errShard != nil || errShards != nil:
		err = badInputf("--shard must be K/N, as in 0/8, not %q", text)
	case shards < 1 || shards > canon.MaxShards:
		err = badInputf("--shard %s: N must be from 1 to %d", text, canon.MaxShards)
	case shard < 0 || shard >= shards:
		err = badInputf("--shard %s: K counts from 0 to %d", text, shards-1)
	}
	return shard, shards, err
}

// maxReports is how many failed runs are described.
const maxReports = 20

// reportFailure describes the nth run that failed.
func (p *program) reportFailure(g *grid.Grid, out string, failure *runner.Failure, nth int) {
	if nth > maxReports {
		if nth == maxReports+1 {
			p.notef("further failed runs are only counted")
		}
		return
	}
	var settings []string
	for key, value := range g.Settings(failure.Point) {
		if text := canon.Text(value); key == "seed" || text != g.Study.Setting(key).Default || len(g.Study.Setting(key).Values) > 1 {
			settings = append(settings, key+"="+text)
		}
	}
	p.notef("%v\n  replication %d of %s\n  repeat it with: %s",
		failure, failure.Replication, strings.Join(settings, " "), commandLine("replay", out, failure.RunID))
	if nth == 1 {
		fmt.Fprintf(p.stderr, "%s", failure.Stack)
	}
}

// count writes a number of things.
func count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}
