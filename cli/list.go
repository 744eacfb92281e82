package cli

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/grid"
	"manetsweep/internal/fit"
)

var listFormats = []string{"table", "csv"}

var topics = []string{"protocols", "keys", "metrics", "corrections"}

func (p *program) listCommand() *urfave.Command {
	return &urfave.Command{
		Name:        "list",
		Usage:       "list the protocols, grid keys, metrics or corrections",
		ArgsUsage:   strings.Join(topics, "|") + " [TABLE]",
		Description: "TABLE keeps to the keys of one table of a grid, such as aodv or mobility, or to the metrics of one table of results.",
		Flags:       []urfave.Flag{choiceFlag{&urfave.StringFlag{Name: "format", Value: "table", Usage: "`FORMAT` is table, or csv for scripts"}, listFormats}},
		Action:      p.list,
	}
}

func (p *program) list(c *urfave.Context) error {
	if c.NArg() < 1 || c.NArg() > 2 {
		return wrongArguments(c)
	}
	topic, err := oneOf("what to list", c.Args().First(), topics...)
	if err != nil {
		return err
	}
	format, err := oneOf("--format", c.String("format"), listFormats...)
	if err != nil {
		return err
	}
	rows, err := grid.List(topic, p.extra)
	if err != nil {
		return err
	}
	if c.NArg() == 2 {
		tables := p.tablesOf(topic)
		if tables == nil {
			return badInputf("only keys and metrics are in tables; write %s", commandLine("list", topic))
		}
		table, err := oneOf("the table", c.Args().Get(1), tables...)
		if err != nil {
			return err
		}
		rows = append(rows[:1], slices.DeleteFunc(rows[1:], func(row []string) bool { return tableOf(topic, row) != table })...)
		if len(rows) == 1 {
			p.notef("%s has no %s", table, topic)
		}
	}
	if format == "csv" {
		return csv.NewWriter(p.stdout).WriteAll(rows)
	}
	if topic == "protocols" && !isTerminal(p.stdout) {
		keepToOneLine(rows, fit.Standard)
	}
	out := bufio.NewWriter(p.stdout)
	writeExplained(out, rows, fit.Width(p.stdout))
	return out.Flush()
}

// listed returns a topic's rows without their heading. It is empty if a protocol is declared wrongly,
// which every command reports.
func (p *program) listed(topic string) [][]string {
	rows, _ := grid.List(topic, p.extra)
	return rows[min(1, len(rows)):]
}

// tableOf returns the table that a listed row belongs to, if any.
func tableOf(topic string, row []string) string {
	if topic == "metrics" {
		return row[1]
	}
	if table, _, dotted := strings.Cut(row[0], "."); dotted && topic == "keys" {
		return table
	}
	return ""
}

// tablesOf names the tables of a topic. Each protocol has a table of keys, even an empty one.
func (p *program) tablesOf(topic string) (tables []string) {
	add := func(name string) {
		if name != "" && !slices.Contains(tables, name) {
			tables = append(tables, name)
		}
	}
	for _, row := range p.listed(topic) {
		add(tableOf(topic, row))
	}
	if topic == "keys" {
		for _, row := range p.listed("protocols") {
			add(row[0])
		}
	}
	return tables
}

// keepToOneLine shortens the protocols' summaries, as scripts take the first word of each line for a name.
func keepToOneLine(rows [][]string, width int) {
	const more = " ..."
	room := width
	for _, row := range rows {
		room = min(room, width-fit.Cells(row[0])-gap)
	}
	for _, row := range rows {
		if fit.Cells(row[1]) > room {
			row[1] = fit.Wrap(row[1], max(room-len(more), 1))[0] + more
		}
	}
}

// gap is the room between columns.
const gap = 2

// writeExplained writes rows that end in an explanation, of which the first is the heading. Explanations
// stand beside their rows if there is room, and else below them. Only a row's first line begins at the margin.
func writeExplained(out *bufio.Writer, rows [][]string, width int) {
	last := len(rows[0]) - 1
	widths, used := make([]int, last), 0
	for i := range widths {
		for _, row := range rows {
			widths[i] = max(widths[i], fit.Cells(row[i])+gap)
		}
		used += widths[i]
	}
	for _, row := range rows {
		var lead string
		for i, cell := range row[:last] {
			lead += cell + strings.Repeat(" ", widths[i]-fit.Cells(cell))
		}
		indent := strings.Repeat(" ", used)
		if width-used < leastProse*3/2 {
			lead = strings.TrimRight(lead, " ")
			if used > width {
				lead = strings.Join(fit.Wrap(strings.Join(row[:last], "  "), max(width-len(below), 1)), "\n"+below)
			}
			lead, indent = lead+"\n"+below, below
		}
		fmt.Fprintln(out, lead+strings.Join(fit.Wrap(row[last], max(width-len(indent), 1)), "\n"+indent))
	}
}
