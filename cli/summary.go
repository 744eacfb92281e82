package cli

import (
	"runtime/debug"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/analysis"
)

var classColumns = []string{"class", "source_class", "destination_class"}

var tableFormats = []string{"table", "csv", "markdown", "latex"}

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
		&urfave.StringSliceFlag{Name: "metric", Usage: "a metric's `NAME`, an expression, or all; may be repeated", DefaultText: "the main ones; in CSV, all"},
		choiceFlag{&urfave.StringFlag{Name: "format", Value: "table", Usage: "`FORMAT` is table, csv, markdown or latex"}, tableFormats},
		whereFlag(),
		choiceFlag{&urfave.StringFlag{Name: "by", Usage: "split by `COLUMN`: the nodes by class, or the flows by source_class or destination_class"}, classColumns},
	}
}

// whereFlag may be repeated, so that no condition is dropped unseen.
func whereFlag() urfave.Flag {
	return &urfave.StringSliceFlag{Name: "where", Usage: "take only the points at which `EXPR` holds, as in 'nodes > 50'; may be repeated"}
}

func where(c *urfave.Context) string {
	conditions := c.StringSlice("where")
	if len(conditions) > 1 {
		return "(" + strings.Join(conditions, ") && (") + ")"
	}
	return strings.Join(conditions, "")
}

// items returns the values of a flag that may be repeated, or have commas between its values. Commas
// within brackets and quotes belong to an expression.
func items(c *urfave.Context, flag string) (found []string) {
	for _, text := range c.StringSlice(flag) {
		var depth, start int
		var quote rune
		for i, r := range text {
			switch {
			case r == quote:
				quote = 0
			case quote != 0:
			case r == '"' || r == '\'':
				quote = r
			case r == '(' || r == '[':
				depth++
			case r == ')' || r == ']':
				depth--
			case r == ',' && depth == 0:
				found, start = append(found, anyCase(text[start:i])), i+1
			}
		}
		found = append(found, anyCase(text[start:]))
	}
	return found
}

// anyCase takes a name in any letter case, as a grid does. An expression stays as it is.
func anyCase(text string) string {
	text = strings.TrimSpace(text)
	if strings.ContainsAny(text, ` "'(`) {
		return text
	}
	return strings.ToLower(text)
}

func tableOptions(c *urfave.Context) (options analysis.Options, err error) {
	options.Metrics, options.Where = items(c, "metric"), where(c)
	options.By = strings.ToLower(c.String("by"))
	options.Format, err = oneOf("--format", c.String("format"), tableFormats...)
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
	return p.passOn(work(args[0]))
}

// passOn shows an analysis's notes, or returns its error with the right exit status.
func (p *program) passOn(notes []string, err error) error {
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
