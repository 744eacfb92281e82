package cli

import (
	"bufio"
	"fmt"
	"strings"
	"text/tabwriter"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/internal/catalog"
)

func (p *program) listCommand() *urfave.Command {
	return &urfave.Command{
		Name:      "list",
		Usage:     "list the protocols, the grid keys or the metrics",
		ArgsUsage: "protocols|keys|metrics",
		Action:    p.list,
	}
}

func (p *program) list(c *urfave.Context) error {
	args, err := arguments(c)
	if err != nil {
		return err
	}
	topic, err := oneOf("what to list", args[0], "protocols", "keys", "metrics")
	if err != nil {
		return err
	}
	declared, err := catalog.New(p.extra)
	if err != nil {
		return err
	}
	var rows [][]string
	switch topic {
	case "protocols":
		rows = declared.ProtocolRows()
	case "keys":
		rows = catalog.KeyRows(declared.Keys)
	case "metrics":
		rows = declared.MetricRows()
	}
	out := bufio.NewWriter(p.stdout)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	_ = table.Flush() // out keeps the error
	return out.Flush()
}
