package fcd

import (
	"cmp"
	"regexp"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/table"
	"manetsweep/kernel/scenario/internal/track"
)

// CSV is what SUMO's xml2csv.py makes of the XML, and what later versions write themselves.
var CSV = format.Format[*track.Movement]{Name: "SUMO's floating car data as CSV", Matches: isCSV, Read: readCSV}

// The time comes first among the columns, and then these for each kind.
const (
	id = 1 + iota
	x
	y
	z
	perKind = z

	// These two come last.
	lane = 1 + len(kinds)*perKind
	edge = lane + 1
)

var columns = func() []table.Column {
	all := []table.Column{{Names: []string{"timesteptime"}}}
	for _, kind := range kinds {
		for _, name := range []string{"id", "x", "y", "z"} {
			all = append(all, table.Column{Names: []string{kind + name}})
		}
	}
	return append(all, table.Column{Names: []string{"vehiclelane"}}, table.Column{Names: []string{"vehicleedge"}})
}()

var anyName = regexp.MustCompile("")

func isCSV(l *lines.Reader) bool {
	t := table.Find(l, columns)
	return t != nil && t.Has(0)
}

func readCSV(l *lines.Reader) (*track.Movement, error) {
	t, read := table.Find(l, columns), newTrace(l)
	if err := cmp.Or(t.Begin(), t.CheckNames(anyName)); err != nil {
		return nil, err
	}
	err := t.Rows(func() error {
		at, err := t.Time(0)
		if err == nil {
			err = read.step(at)
		}
		for kind := 0; kind < len(kinds) && err == nil; kind++ {
			err = read.readCells(t, kind)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return read.movement()
}

func (t *trace) readCells(row *table.Table, kind int) error {
	first := kind * perKind
	if row.Cell(first+id) == "" && row.Cell(first+x) == "" {
		return nil
	}
	var at track.Point
	var errX, errY, errZ error
	at.X, errX = row.Value(first+x, "x")
	at.Y, errY = row.Value(first+y, "y")
	if row.Cell(first+z) != "" {
		at.Z, errZ = row.Value(first+z, "z")
	}
	if err := cmp.Or(errX, errY, errZ); err != nil {
		return err
	}
	if kind == 0 && row.Has(lane) && row.Cell(lane) == "" && row.Cell(edge) != "" {
		kind = 1 // SUMO's own CSV has persons in the vehicles' columns, with an edge in place of a lane
	}
	return t.add(kind, row.ID(first+id), at)
}
