package main

import (
	_ "embed"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"
)

// start takes the place of the README's instructions for building.
//
//go:embed start.md
var start string

// forContributors is the README's section that is of no use without the source.
const forContributors = "Working on sweep"

var (
	link = regexp.MustCompile(`\]\(([^)#:\s]+)(?:#[^)]*)?\)`) // not to another site, nor within the page
	code = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
)

// manual returns the README, the manual and the examples by their paths, with all that they link to.
func manual(source fs.FS) (map[string][]byte, error) {
	readme, err := fs.ReadFile(source, "README.md")
	if err != nil {
		return nil, err
	}
	c := collection{source, map[string][]byte{noticesFile: nil}}
	if err := c.keep("README.md", []byte(withoutSource(string(readme)))); err != nil {
		return nil, err
	}
	licences, _ := fs.Glob(source, "LICENSE*") // the pattern is valid
	for _, name := range append(licences, "docs", "examples") {
		if err := c.add(name); err != nil {
			return nil, err
		}
	}
	return c.files, nil
}

// withoutSource keeps a README's title, first paragraph and sections for users.
func withoutSource(readme string) string {
	sections := strings.Split(readme, "\n## ")
	paragraphs := strings.Split(sections[0], "\n\n")
	text := strings.Join(paragraphs[:min(2, len(paragraphs))], "\n\n") + "\n\n" + start
	for _, section := range sections[1:] {
		if !strings.HasPrefix(section, forContributors) {
			text += "\n## " + section
		}
	}
	return strings.ReplaceAll(text, "bin/sweep ", "./sweep ")
}

type collection struct {
	source fs.FS
	files  map[string][]byte
}

// add takes a file or a whole folder.
func (c collection) add(name string) error {
	if _, has := c.files[name]; has {
		return nil
	}
	return fs.WalkDir(c.source, name, func(name string, entry fs.DirEntry, err error) error {
		if _, has := c.files[name]; err != nil || has || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(c.source, name)
		if err != nil {
			return err
		}
		return c.keep(name, content)
	})
}

func (c collection) keep(name string, content []byte) error {
	c.files[name] = content
	if path.Ext(name) != ".md" {
		return nil
	}
	for _, match := range link.FindAllSubmatch(code.ReplaceAll(content, nil), -1) {
		if err := c.add(path.Join(path.Dir(name), string(match[1]))); err != nil {
			return fmt.Errorf("%s links to %s: %w", name, match[1], err)
		}
	}
	return nil
}
