package bonnmotion

import (
	"errors"
	"io/fs"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/track"
)

func companions(l *lines.Reader) []string {
	path, err := l.Finder.Find(paramsPath(l.Path))
	if err != nil {
		return nil
	}
	return []string{path}
}

// paramsPath turns a.movements.gz or a.movements into a.params.
func paramsPath(path string) string {
	if extension := filepath.Ext(path); lines.OneOf(extension, ".gz") {
		path = strings.TrimSuffix(path, extension)
	}
	return strings.TrimSuffix(path, filepath.Ext(path)) + ".params"
}

// params is what a .params file says about its movement.
type params struct {
	found, spatial bool
	field          track.Point
	nodes          int
}

func readParams(movement *lines.Reader) (params, error) {
	path, err := movement.Finder.Find(paramsPath(movement.Path))
	if errors.Is(err, fs.ErrNotExist) {
		return params{}, nil
	} else if err != nil {
		return params{}, err
	}
	p, _, err := lines.ReadFile(movement.Finder, path, parseParams)
	return p, err
}

func parseParams(l *lines.Reader) (params, error) {
	p := params{found: true}
	var flat bool
	for l.Next() {
		key, text, _ := strings.Cut(l.Text, "=")
		key, text = strings.TrimSpace(key), strings.TrimSpace(text)
		value, _ := strconv.ParseFloat(text, 64) // sizes are only hints
		key = strings.ToLower(key)
		switch {
		case key == "model" && lines.OneOf(text, "DisasterArea"):
			return p, l.ErrorAt(l.Number, "DisasterArea movement, which has a status in each group, is not read; give the positions as a table with the header time,id,x,y")
		case key == "j" && lines.OneOf(text, "3D"), key == "z" && value > 0:
			p.spatial = true
		case key == "j":
			flat = true
		case key == "x":
			p.field.X = value
		case key == "y":
			p.field.Y = value
		case key == "nn" && value > 0 && value <= math.MaxInt32:
			p.nodes = int(value)
		}
	}
	p.spatial = p.spatial && !flat
	return p, nil
}
