package cli

import (
	"fmt"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/analysis"
)

func (p *program) reportCommand() *urfave.Command {
	return &urfave.Command{
		Name:      "report",
		Usage:     "write DIR/report.html, and its figures as SVG and PDF in DIR/figures",
		ArgsUsage: "DIR",
		Flags: []urfave.Flag{
			&urfave.StringFlag{Name: "baseline", Usage: "the `PROTOCOL` to compare with", DefaultText: "the grid's first"},
		},
		Action: func(c *urfave.Context) error {
			return p.analyse(c, func(dir string) ([]string, error) {
				path, notes, err := analysis.Report(dir, baseline(c))
				if err == nil {
					_, err = fmt.Fprintln(p.stdout, path)
				}
				return notes, err
			})
		},
	}
}
