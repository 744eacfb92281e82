package cli

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/cli/internal/viewer"
	"manetsweep/internal/canon"
	"manetsweep/internal/draft"
	"manetsweep/internal/realpath"
)

func (p *program) viewCommand() *urfave.Command {
	return &urfave.Command{
		Name:      "view",
		Usage:     "animate one run, in an HTML file that needs no network",
		ArgsUsage: "DIR RUN_ID",
		Flags: append([]urfave.Flag{
			&urfave.StringFlag{Name: "out", Usage: "the `FILE` to write, which ends in .html", DefaultText: "RUN_ID.html"},
		}, windowFlags()...),
		Action: p.view,
	}
}

func (p *program) view(c *urfave.Context) error {
	run, err := p.openRun(c)
	if err != nil {
		return err
	}
	path, err := pagePath(c, run)
	if err != nil {
		return err
	}
	from, to, err := window(c, run)
	if err != nil {
		return err
	}
	film, err := viewer.Record(c.Context, viewer.Run{
		ID: run.id, Label: run.label, Settings: settingTexts(run), Point: run.settings,
		Seed: run.grid.Seed, Replication: run.replication, From: from, To: to,
	})
	if large, ok := errors.AsType[*viewer.TooLarge](err); ok {
		return badInputf("%w. Choose a shorter time, such as:\n  %s", err, commandLine("view",
			"--from", canon.Text(large.From), "--to", canon.Text(large.To), "--out", path, asArgument(run.dir), run.id))
	}
	if err != nil {
		return err
	}
	if film.Crash == nil {
		if err := p.checkDigest(run, film.Result); err != nil {
			return err
		}
	}
	var page bytes.Buffer
	if err := film.WritePage(&page); err != nil {
		return err
	}
	if err := draft.WriteFile(path, page.Bytes()); err != nil {
		return err
	}
	fmt.Fprintln(p.stdout, path)
	if film.Crash != nil {
		return fmt.Errorf("run %s failed, and the page ends there: %w", run.id, film.Crash)
	}
	return nil
}

// pagePath checks --out before the run takes its time.
func pagePath(c *urfave.Context, run *storedRun) (string, error) {
	if !c.IsSet("out") {
		return run.id + ".html", nil
	}
	path := realpath.Clean(c.String("out"))
	if ending := strings.ToLower(filepath.Ext(path)); ending != ".html" && ending != ".htm" {
		return "", badInputf("--out must end in .html, but is %q", path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return "", badInputf("--out: there is no folder %s", filepath.Dir(path))
	}
	return path, nil
}

// settingTexts lists a run's keys and values, with those that its own files of a set decide.
func settingTexts(run *storedRun) (settings [][2]string) {
	own := map[string]any{}
	if varying := run.grid.Varying(run.point, run.replication); varying != nil {
		for key, value := range varying {
			own[key] = value
		}
	}
	for key, value := range run.grid.Settings(run.point) {
		if other, varies := own[key]; varies {
			value = other
		}
		if text := canon.Text(value); text != "" {
			settings = append(settings, [2]string{key, run.fileName(key, text)})
		}
	}
	return settings
}

// fileName turns the place of a file's copy into the name that its user gave it. Other values stay.
func (run *storedRun) fileName(key, value string) string {
	for _, file := range run.files {
		switch {
		case file.Key != key || file.Copy != value:
		case run.replication < len(file.Members):
			return fmt.Sprintf("%s (%s)", file.Name, filepath.Base(file.Members[run.replication].Copy))
		default:
			return file.Name
		}
	}
	return value
}
