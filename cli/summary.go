package cli

import (
	"runtime/debug"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/analysis"
)

func (p *program) summaryCommand() *urfave.Command {
	return &urfave.Command{
		Name:      "summary",
		Usage:     "give n, the mean and its 95% interval for each point",
		ArgsUsage: "DIR",
		Flags:     tableFlags(),
		Action: func(c *urfave.Context) error {
			options, err := tableOptions(c)
			if err != nil {
				return err
			}
			return p.analyse(c, func(dir string) ([]string, error) { return analysis.Summary(p.stdout, dir, options) })
		},
	}
}

// tableFlags are the flags of summary and compare.
func tableFlags() []urfave.Flag {
	return []urfave.Flag{
		&urfave.StringSliceFlag{Name: "metric", Usage: "a metric's `NAME`, or all; may be repeated", DefaultText: "the main ones; in CSV, all"},
		&urfave.StringFlag{Name: "format", Value: "table", Usage: "`FORMAT` is table, csv, markdown or latex"},
	}
}

func tableOptions(c *urfave.Context) (options analysis.Options, err error) {
	for _, names := range c.StringSlice("metric") {
		for name := range strings.SplitSeq(names, ",") {
			options.Metrics = append(options.Metrics, strings.ToLower(strings.TrimSpace(name)))
		}
	}
	options.Format, err = oneOf("--format", c.String("format"), "table", "csv", "markdown", "latex")
	return options, err
}

// analyse does some work on the command's folder, and passes on its notes.
func (p *program) analyse(c *urfave.Context, work func(dir string) (notes []string, err error)) error {
	args, err := arguments(c)
	if err != nil {
		return err
	}
	// Most of the heap is samples that live to the end, and the default would let it double.
	debug.SetGCPercent(30)
	notes, err := work(args[0])
	if analysis.IsBadRequest(err) {
		return badInput{err}
	} else if err != nil {
		return err
	}
	for _, note := range notes {
		p.warn(note)
	}
	return nil
}
