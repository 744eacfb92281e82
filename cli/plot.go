package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/analysis"
	"manetsweep/internal/draft"
	"manetsweep/internal/realpath"
)

func (p *program) plotCommand() *urfave.Command {
	flags := []urfave.Flag{
		&urfave.StringFlag{Name: "y", Usage: "the `METRIC` to draw, or an expression"},
		&urfave.StringFlag{Name: "cdf", Usage: "in place of --y: draw the distribution of a `COLUMN` of packets, flows, nodes or runs"},
		&urfave.StringFlag{Name: "x", Usage: "the `AXIS` to draw it against; or time_s, node or flow", DefaultText: "the first that varies"},
		&urfave.StringFlag{Name: "out", Usage: "the `FILE` to write, which ends in .pdf, .svg or .png; required"},
		&urfave.StringSliceFlag{Name: "lines", Usage: "a line for each value of `AXIS`; may be repeated", DefaultText: "protocols and their keys"},
		&urfave.StringSliceFlag{Name: "panels", Usage: "a panel for each value of `AXIS`; may be repeated", DefaultText: "the other axes"},
		whereFlag(),
		&urfave.StringFlag{Name: "baseline", Usage: "draw the paired differences from a `PROTOCOL`, or from AXIS=VALUE"},
		&urfave.StringSliceFlag{Name: "rename", Usage: "give a protocol, line or panel another name, as `OLD=NEW`; may be repeated"},
		&urfave.StringFlag{Name: "width", Value: "column", Usage: "a `LENGTH` such as 85mm, 3.3in or 240pt; or column, or page"},
		&urfave.StringFlag{Name: "height", Usage: "a `LENGTH`", DefaultText: "what suits the width"},
	}
	for _, side := range []string{"x", "y"} {
		flags = append(flags,
			&urfave.StringFlag{Name: side + "-label", Usage: "the `TEXT` along " + side},
			&urfave.Float64Flag{Name: side + "-min", Usage: "the `NUMBER` at which " + side + " begins", DefaultText: "by the data"},
			&urfave.Float64Flag{Name: side + "-max", Usage: "the `NUMBER` at which " + side + " ends", DefaultText: "by the data"},
			choiceFlag{&urfave.StringFlag{Name: side + "-scale", Usage: "the `SCALE` of " + side + ": linear or log", DefaultText: "by the data"}, []string{"linear", "log"}})
	}
	return &urfave.Command{Name: "plot", Usage: "draw one figure for a paper", ArgsUsage: "DIR", Flags: flags, Action: p.plot}
}

func (p *program) plot(c *urfave.Context) error {
	figure, err := figureOf(c)
	if err != nil {
		return err
	}
	return p.analyse(c, func(dir string) ([]string, error) {
		var file bytes.Buffer // so that a refusal leaves an older figure as it is
		notes, err := analysis.Plot(&file, dir, figure)
		if err == nil {
			err = os.MkdirAll(filepath.Dir(realpath.Clean(c.String("out"))), 0o777)
		}
		if err == nil {
			err = draft.WriteFile(c.String("out"), file.Bytes())
		}
		return notes, err
	})
}

func figureOf(c *urfave.Context) (f analysis.Figure, err error) {
	f = analysis.Figure{
		X: axisOf(c, "x"), Y: axisOf(c, "y"), Lines: items(c, "lines"), Panels: items(c, "panels"),
		CDF: anyCase(c.String("cdf")), Where: where(c), Baseline: c.String("baseline"), Names: map[string]string{},
		Format: strings.ToLower(strings.TrimPrefix(filepath.Ext(c.String("out")), ".")),
	}
	switch {
	case f.Y.Of == "" && f.CDF == "":
		return f, badInputf("--y METRIC is required, or else --cdf COLUMN")
	case f.Format != "pdf" && f.Format != "svg" && f.Format != "png":
		return f, badInputf("--out FILE is required, and must end in .pdf, .svg or .png")
	}
	for _, pair := range c.StringSlice("rename") {
		old, name, found := cutRename(pair)
		if !found {
			return f, badInputf("--rename takes OLD=NEW, not %q", pair)
		}
		f.Names[old] = name
	}
	if f.Width, err = points(c, "width"); err != nil {
		return f, err
	}
	f.Height, err = points(c, "height")
	return f, err
}

// cutRename passes over the " = " that names such as "Nodes = 50" have in them.
func cutRename(pair string) (old, name string, found bool) {
	at := strings.Index(strings.ReplaceAll(pair, " = ", "   "), "=")
	if at < 0 {
		return "", "", false
	}
	return pair[:at], pair[at+1:], true
}

func axisOf(c *urfave.Context, side string) analysis.Axis {
	limit := func(flag string) *float64 {
		if !c.IsSet(flag) {
			return nil
		}
		return new(c.Float64(flag))
	}
	return analysis.Axis{
		Of: anyCase(c.String(side)), Label: c.String(side + "-label"), Scale: strings.ToLower(c.String(side + "-scale")),
		Min: limit(side + "-min"), Max: limit(side + "-max"),
	}
}

// points reads a length. One that is not given is 0.
func points(c *urfave.Context, flag string) (float64, error) {
	text := strings.ToLower(c.String(flag))
	if length, named := map[string]float64{"": 0, "column": analysis.ColumnWidth, "page": analysis.PageWidth}[text]; named {
		return length, nil
	}
	for unit, size := range map[string]float64{"pt": 1, "in": 72, "mm": 72 / 25.4, "cm": 72 / 2.54} {
		digits, has := strings.CutSuffix(text, unit)
		if number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64); has && err == nil && number > 0 {
			return number * size, nil
		}
	}
	return 0, badInputf("--%s is a length such as 85mm, 3.3in or 240pt, not %q", flag, c.String(flag))
}
