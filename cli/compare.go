package cli

import (
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/analysis"
)

func (p *program) compareCommand() *urfave.Command {
	return &urfave.Command{
		Name:      "compare",
		Usage:     "give each protocol's differences from a baseline, paired by replication",
		ArgsUsage: "DIR",
		Flags:     append([]urfave.Flag{&urfave.StringFlag{Name: "baseline", Usage: "the `PROTOCOL` to compare with; required"}}, tableFlags()...),
		Action:    p.compare,
	}
}

func (p *program) compare(c *urfave.Context) error {
	if baseline(c) == "" {
		return badInputf("--baseline PROTOCOL is required")
	}
	options, err := tableOptions(c)
	if err != nil {
		return err
	}
	return p.analyse(c, func(dir string) ([]string, error) { return analysis.Compare(p.stdout, dir, baseline(c), options) })
}

// baseline takes a protocol's name in any letter case, as a grid does.
func baseline(c *urfave.Context) string { return strings.ToLower(c.String("baseline")) }
