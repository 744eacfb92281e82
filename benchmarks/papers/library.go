package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"manetsweep/grid"
	"manetsweep/internal/canon"
	"manetsweep/store"
)

// A library reads grid files, and their results folders, each once.
type library struct {
	grids, results string
	studies        map[string]*study
}

func newLibrary(grids, results string) *library {
	return &library{grids: grids, results: results, studies: map[string]*study{}}
}

// A study is a grid with its results.
type study struct {
	*store.Description // of the grid file, so it is there before any run
	path, dir          string
	points             []*point
	loaded             map[column]bool
}

type column struct{ table, name string }

// A point is one of a grid's, with its replications.
type point struct {
	study  *study
	id     string
	values map[string]string // of the keys that apply
	runs   []rows
}

// rows hold what has been read of one run: for each column, a value for each of the run's rows. Null is NaN.
type rows map[column][]float64

func (l *library) study(name string) (*study, error) {
	if l.studies[name] == nil {
		path := filepath.Join(l.grids, name+".toml")
		g, err := grid.Load(path, grid.Options{})
		if err != nil {
			return nil, err
		}
		l.studies[name] = newStudy(g, path, filepath.Join(l.results, name))
	}
	return l.studies[name], nil
}

func (l *library) points(grids []string) ([]*point, error) {
	var points []*point
	for _, name := range grids {
		s, err := l.study(name)
		if err != nil {
			return nil, err
		}
		points = append(points, s.points...)
	}
	return points, nil
}

func newStudy(g *grid.Grid, path, dir string) *study {
	s := &study{Description: g.Study, path: path, dir: dir, loaded: map[column]bool{}}
	for i, described := range g.Study.Points {
		p := &point{study: s, id: described.ID, values: map[string]string{}}
		for key, value := range g.Settings(i) {
			p.values[key] = canon.Text(value)
		}
		s.points = append(s.points, p)
	}
	return s
}

func (p *point) knows(key string) bool { return p.study.Table(canon.Runs).Column(key) != nil }

func (p *point) meets(keys map[string]any) bool {
	for key, wanted := range keys {
		allowed, isList := wanted.([]any)
		if !isList {
			allowed = []any{wanted}
		}
		value, applies := p.values[key]
		if applies && !slices.ContainsFunc(allowed, func(each any) bool { return canon.Text(each) == value }) {
			return false
		}
	}
	return true
}

// load reads a column into the runs of every point. A point's runs end at the first replication that it lacks.
func (s *study) load(c column) error {
	if s.loaded[c] {
		return nil
	}
	stored, err := store.Open(s.dir)
	if err != nil {
		return err
	}
	byID := map[string]*point{}
	for _, p := range s.points {
		byID[p.id] = p
	}
	for batch, err := range stored.Scan(c.table, canon.RunIDColumn, c.name) {
		if err != nil {
			return err
		}
		ids := batch.Column(0).(*array.String)
		for row := range ids.Len() {
			index, replication, _ := stored.Locate(ids.Value(row))
			if p := byID[stored.Points[index].ID]; p != nil {
				p.add(replication, c, number(batch.Column(1), row))
			}
		}
	}
	for i, p := range s.points {
		if gap := slices.IndexFunc(p.runs, func(r rows) bool { return r[c] == nil }); gap >= 0 {
			p.runs = p.runs[:gap]
		}
		// A verdict from part of a study, or from the folder of another, would look like any other.
		if len(p.runs) < s.Replications {
			return fmt.Errorf("%s lacks runs of its grid, at %s", s.dir, s.Label(i))
		}
	}
	s.loaded[c] = true
	return nil
}

func (p *point) add(replication int, c column, value float64) {
	for len(p.runs) <= replication {
		p.runs = append(p.runs, rows{})
	}
	p.runs[replication][c] = append(p.runs[replication][c], value)
}

// forget drops what has been read, before the folder gains runs.
func (s *study) forget() {
	clear(s.loaded)
	for _, p := range s.points {
		p.runs = nil
	}
}

func number(values arrow.Array, row int) float64 {
	switch value := values.GetOneForMarshal(row).(type) {
	case int64:
		return float64(value)
	case float64:
		return value
	}
	return math.NaN()
}
