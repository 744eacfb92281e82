package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/cli/internal/environment"
	"manetsweep/grid"
	"manetsweep/internal/memory"
)

// maxSimulations keeps a slip from taking all memory.
const maxSimulations = 1 << 16

func (p *program) environmentCommand() *urfave.Command {
	isOut := func(flag urfave.Flag) bool { return flag.Names()[0] == "out" }
	return &urfave.Command{
		Name:  "environment",
		Usage: "serve Python's Gymnasium environment, which starts it",
		Flags: append(slices.DeleteFunc(gridFlags(), isOut), gridTextFlag(),
			&urfave.IntFlag{Name: "simulations", Value: 1, Usage: "step `N` simulations together"}),
		Action: p.environment,
	}
}

func (p *program) environment(c *urfave.Context) error {
	go exitWithParent(os.Getppid())
	if _, err := arguments(c); err != nil {
		return err
	}
	simulations := c.Int("simulations")
	if simulations < 1 || simulations > maxSimulations {
		return badInputf("--simulations must be from 1 to %d, not %d", maxSimulations, simulations)
	}
	if isTerminal(p.stdout) {
		return badInputf(`this command talks to the Python package, which starts it in gymnasium.make("manetsweep/Routing-v0", grid=FILE)`)
	}
	g, _, err := p.loadGrid(c)
	if err != nil {
		return err
	}
	if file := g.Study.Setting("policy.file"); file != nil && file.Values[0] != "" {
		p.warn("policy.file has no effect, since the environment's actions make every choice")
	}
	server, err := environment.New(g, func(seed int64) (*grid.Grid, error) { return p.loadWithSeed(c, seed) }, simulations)
	if err != nil {
		return badInputf("%s: %w", cmp.Or(c.String("grid"), "grid"), err)
	}
	defer memory.Watch()()
	err = server.Serve(os.Stdin, p.stdout)
	_, bad := errors.AsType[environment.BadRequest](err)
	if bad {
		return badInput{err}
	}
	return err
}

// loadWithSeed reads the grid again, as the seed also decides its drawn keys and its run_id.
func (p *program) loadWithSeed(c *urfave.Context, seed int64) (*grid.Grid, error) {
	set := slices.DeleteFunc(slices.Clone(overrides(c)), func(override string) bool {
		key, _, _ := strings.Cut(override, "=")
		return strings.EqualFold(strings.TrimSpace(key), "seed")
	})
	return p.readGrid(c, append(set, fmt.Sprint("seed=", seed)))
}

// exitWithParent ends the process once its parent has gone. The end of standard input would not do: it
// is not seen during a long step, nor while a process that the parent forked holds the pipe open.
func exitWithParent(parent int) {
	for range time.Tick(200 * time.Millisecond) {
		if os.Getppid() != parent {
			os.Exit(exitFailed)
		}
	}
}
