package report

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"manetsweep/analysis/internal/chart"
	"manetsweep/internal/draft"
)

const (
	pageFile     = "report.html"
	figureFolder = "figures"
)

// fileName keeps a name that came from a study's columns inside the folder, and fit for a link.
func fileName(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' {
			return r
		}
		return '_'
	}, name)
}

// saveFigure writes a chart's two files, and returns it as the page shows it: with one mark in so many,
// or only by its caption if the stride is 0.
func saveFigure(dir string, c chart.Chart, stride int) (picture, error) {
	path, svg := figureFolder+"/"+fileName(c.Name), c.SVG()
	pdf, err := c.PDF()
	if err == nil {
		err = draft.WriteFile(filepath.Join(dir, path+".svg"), svg)
	}
	if err == nil {
		err = draft.WriteFile(filepath.Join(dir, path+".pdf"), pdf)
	}
	switch {
	case stride == 0:
		svg = nil
	case stride > 1:
		c = c.Thinned(stride)
		svg = c.SVG()
	}
	return newPicture(path, svg, c), err
}

// savePage replaces the page in one step. It then removes the figures that only the old page
// named, which would pass for current ones. Other files in the folder are the user's.
func savePage(dir string, page []byte) (path string, err error) {
	path = filepath.Join(dir, pageFile)
	old, _ := os.ReadFile(path) // without an old page, nothing is removed
	if err := draft.WriteFile(path, page); err != nil {
		return "", err
	}
	current := namedFigures(page)
	for figure := range namedFigures(old) {
		if current[figure] {
			continue
		}
		if err := os.Remove(filepath.Join(dir, figure)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
	}
	return path, nil
}

// figureName matches a figure's file in a page. Pages of the release 3ea443f and before have links to them.
var figureName = regexp.MustCompile(`(?:<samp>|<a href=")(` + figureFolder + `/[\w-]+)\.pdf`)

func namedFigures(page []byte) map[string]bool {
	named := map[string]bool{}
	for _, match := range figureName.FindAllSubmatch(page, -1) {
		named[string(match[1])+".pdf"], named[string(match[1])+".svg"] = true, true
	}
	return named
}
