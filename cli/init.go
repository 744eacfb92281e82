package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/examples"
)

const defaultExample = "speeds"

func (p *program) initCommand() *urfave.Command {
	return &urfave.Command{
		Name:        "init",
		Usage:       "write a commented grid file, EXAMPLE.toml, to start from",
		ArgsUsage:   "[EXAMPLE]",
		Description: "EXAMPLE is one of " + strings.Join(slices.Sorted(maps.Keys(examplePaths())), ", ") + ". The default is " + defaultExample + ".",
		Action:      p.init,
	}
}

// examplePaths finds the example grids by their stems.
func examplePaths() map[string]string {
	paths := map[string]string{}
	_ = fs.WalkDir(examples.Grids, ".", func(name string, _ fs.DirEntry, _ error) error { // embedded files cannot fail
		if stem, ok := strings.CutSuffix(path.Base(name), ".toml"); ok {
			paths[stem] = name
		}
		return nil
	})
	return paths
}

func (p *program) init(c *urfave.Context) error {
	if c.NArg() > 1 {
		return badInputf("usage: %s %s", c.Command.HelpName, c.Command.ArgsUsage)
	}
	paths := examplePaths()
	stem, err := oneOf("the example", strings.TrimSuffix(cmp.Or(c.Args().First(), defaultExample), ".toml"), slices.Sorted(maps.Keys(paths))...)
	if err != nil {
		return err
	}
	text, err := examples.Grids.ReadFile(paths[stem])
	if err != nil {
		return err
	}
	name := stem + ".toml"
	files := map[string][]byte{name: text}
	siblings, _ := examples.Grids.ReadDir(path.Dir(paths[stem]))
	for _, sibling := range siblings {
		if bytes.Contains(text, []byte(`"`+sibling.Name()+`"`)) && !sibling.IsDir() { // a scenario file that the grid names
			if files[sibling.Name()], err = examples.Grids.ReadFile(path.Join(path.Dir(paths[stem]), sibling.Name())); err != nil {
				return err
			}
		}
	}
	if err := writeNew(files); err != nil {
		return err
	}
	p.notef("wrote %s; run it with: %s", name, commandLine("--grid", name))
	if !isTerminal(p.stdout) { // as in: sweep init > mine.toml
		_, err = p.stdout.Write(text)
	}
	return err
}

// writeNew writes files into the current folder, or none if one would replace other content.
func writeNew(files map[string][]byte) error {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if old, _ := os.ReadFile(name); len(old) > 0 && !bytes.Equal(old, files[name]) {
			return fmt.Errorf("%s exists already, and is left as it is", name)
		}
	}
	for name, content := range files {
		if err := os.WriteFile(name, content, 0o666); err != nil {
			return err
		}
	}
	return nil
}
