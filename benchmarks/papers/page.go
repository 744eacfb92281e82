package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"manetsweep/internal/canon"
)

//go:embed pages.md.tmpl
var layout string

// writePages writes docs/papers.md and the papers' pages, and renews the rows of the central claims in README.md.
// The exported methods of a section and of a finding serve the template.
func writePages(root string, sections []*section) error {
	pages, err := template.New("").Funcs(template.FuncMap{
		"lower":   strings.ToLower,
		"trim":    strings.TrimSpace,
		"percent": func(share float64) string { return rounded(100*share) + "%" },
		"design": func() map[string]any {
			return map[string]any{"risk": risk, "looks": looks, "last": slices.Max(looks), "shareMargin": shareMargin, "defaultMargin": defaultMargin}
		},
	}).Parse(layout)
	if err != nil {
		return err
	}
	write := func(path, name string, data any) error {
		var text bytes.Buffer
		if err := pages.ExecuteTemplate(&text, name, data); err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(root, path), text.Bytes(), 0o666)
	}
	if err := os.MkdirAll(filepath.Join(root, "docs", "papers"), 0o777); err != nil {
		return err
	}
	for _, s := range sections {
		if err := write("docs/"+s.Page(), "paper", s); err != nil {
			return err
		}
	}
	if err := write("docs/papers.md", "overview", sections); err != nil {
		return err
	}
	return renewReadme(filepath.Join(root, "README.md"), sections)
}

// renewReadme replaces each row that begins with a link to a paper's page.
func renewReadme(path string, sections []*section) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	for _, s := range sections {
		row := regexp.MustCompile(`(?m)\| ` + regexp.QuoteMeta(s.link("docs/")) + ` \|.*$`)
		text = row.ReplaceAllLiteral(text, []byte(s.Summary("docs/")))
	}
	return os.WriteFile(path, text, 0o666)
}

// Page is the path of the paper's page, from docs.
func (s *section) Page() string { return "papers/" + strings.ToLower(s.Name) + ".md" }

func (s *section) link(docs string) string { return fmt.Sprintf("[%s](%s%s)", s.Name, docs, s.Page()) }

// Counted returns the claims for which the paper answers, and Apart the others.
func (s *section) Counted() []*finding { return slices.DeleteFunc(slices.Clone(s.findings), s.isApart) }

func (s *section) Apart() []*finding {
	return slices.DeleteFunc(slices.Clone(s.findings), func(f *finding) bool { return !s.isApart(f) })
}

// Moving lists the sampled keys that move a verdict.
func (s *section) Moving() string {
	if len(s.screen.moves) == 0 {
		return "none"
	}
	return "`" + strings.Join(slices.Sorted(maps.Keys(s.screen.moves)), "`, `") + "`"
}

// Choices returns the open choices as the rows of a table.
func (s *section) Choices() (lines []string) {
	for _, name := range slices.Sorted(maps.Keys(s.Factors)) {
		f := s.Factors[name]
		if f.Open == "" {
			continue
		}
		var levels []string
		for _, l := range f.Levels {
			levels = append(levels, l.Name)
		}
		open := f.Open
		if slices.ContainsFunc(slices.Collect(maps.Values(s.Experiments)), func(e *experiment) bool { return slices.Contains(e.varied(), name) }) {
			open += " †"
		}
		lines = append(lines, fmt.Sprintf("| %s | %s |", open, strings.Join(levels, "; ")))
	}
	return lines
}

// Replications returns the range of the replications of the points that the claims use.
func (s *section) Replications() string {
	var counts []float64
	for _, f := range s.findings {
		for _, c := range f.comparisons() {
			counts = append(counts, float64(c.look))
		}
	}
	return span(counts, func(n float64) string { return canon.Text(n) })
}
