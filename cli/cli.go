// Package cli is the command line of sweep. A program that has a protocol of its own gets all of it
// with one line:
//
//	func main() { cli.Main(myProtocol) }
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/internal/canon"
	"manetsweep/internal/fit"
	"manetsweep/internal/memory"
	"manetsweep/internal/version"
	"manetsweep/kernel"
	"manetsweep/store"
)

// Main runs the command that the process's arguments give, with the extra protocols beside the
// built-in ones, and exits.
func Main(extra ...kernel.Definition) {
	p := &program{stdout: os.Stdout, stderr: os.Stderr, extra: extra}
	p.collector.start()
	os.Exit(p.main(p.catchSignals(), os.Args[1:]))
}

// Exit statuses. An interrupted command exits with 128 plus the signal's number.
const (
	exitFailed   = 1
	exitBadInput = 2 // nothing was run
)

// A program is one use of the command line.
type program struct {
	stdout, stderr io.Writer
	extra          []kernel.Definition

	collector collector

	// saving is set while a signal must leave the command time to store its work.
	saving atomic.Bool
}

func (p *program) commands() []*urfave.Command {
	return []*urfave.Command{
		p.initCommand(),
		p.summaryCommand(),
		p.compareCommand(),
		p.reportCommand(),
		p.plotCommand(),
		p.exportCommand(),
		p.replayCommand(),
		p.verifyCommand(),
		p.viewCommand(),
		p.submitCommand(),
		p.statusCommand(),
		p.compactCommand(),
		p.environmentCommand(),
		p.listCommand(),
		p.completionCommand(),
	}
}

// main returns the exit status.
func (p *program) main(ctx context.Context, args []string) int {
	var help strings.Builder
	app := &urfave.App{
		Name:      "sweep",
		Usage:     "simulate MANET routing protocols over a grid of settings",
		UsageText: "sweep --grid FILE [options]\nsweep COMMAND [options] [arguments]",
		Version:   fmt.Sprintf("%s (model %d, format %d)", version.Program(), kernel.ModelVersion, canon.FormatVersion),
		Flags:     runFlags(),
		Action:    p.run,
		Commands:  p.commands(),

		Writer:                    &help,
		ErrWriter:                 p.stderr,
		DisableSliceFlagSeparator: true,
		OnUsageError:              usageError,
		ExitErrHandler:            func(*urfave.Context, error) {},
	}
	for _, command := range app.Commands {
		command.Before, command.OnUsageError, command.HideHelpCommand = refuseRunFlags, usageError, true
	}
	var err error
	if len(args) > 0 && args[0] == completeWord {
		err = p.complete(app, args[1:])
	} else {
		err = runApp(ctx, app, args)
	}
	if help.Len() > 0 {
		fmt.Fprint(p.stdout, fitHelp(help.String(), fit.Width(p.stdout)))
	}
	if err == nil {
		return 0
	}
	if signal, ok := errors.AsType[interrupt](context.Cause(ctx)); ok && errors.Is(err, context.Canceled) {
		return signal.status()
	}
	refusal, refused := errors.AsType[*store.Refusal](err)
	if refused {
		err = withOrigin(err, refusal.Dir, writers(refusal.Dir))
	}
	p.notef("%v", err)
	_, bad := errors.AsType[badInput](err)
	_, noHelpTopic := errors.AsType[urfave.ExitCoder](err)
	if bad || refused || noHelpTopic || errors.Is(err, store.ErrAbsent) {
		return exitBadInput
	}
	return exitFailed
}

// runApp reports a lack of memory as an error, wherever in a command it is found.
func runApp(ctx context.Context, app *urfave.App, args []string) (err error) {
	defer memory.Catch(&err)
	return app.RunContext(ctx, append([]string{app.Name}, flagsFirst(app, args)...))
}

// A badInput is an error in the flags, the grid or a scenario file.
type badInput struct{ error }

func (b badInput) Unwrap() error { return b.error }

func badInputf(format string, args ...any) error { return badInput{fmt.Errorf(format, args...)} }

func usageError(c *urfave.Context, err error, _ bool) error {
	return badInputf("%w; see %s --help", err, c.Command.HelpName)
}

// notef writes a message to standard error.
func (p *program) notef(format string, args ...any) {
	fmt.Fprintf(p.stderr, "sweep: "+format+"\n", args...)
}

func (p *program) warn(message string) { p.notef("warning: %s", message) }
