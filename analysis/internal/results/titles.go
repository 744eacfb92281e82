package results

import (
	"cmp"
	_ "embed"
	"encoding/csv"
	"slices"
	"strings"

	"manetsweep/analysis/internal/words"
	"manetsweep/store"
)

// untitled says how to show the columns of the releases that stored no titles. It is closed: a column is
// titled where it is declared, and a folder's own words come first.
//
//go:embed untitled.csv
var untitled string

// entitle completes how a study's columns are shown. A protocol's own columns get its name before their
// titles, and the columns of other tables are shown like their namesakes in the runs table.
func entitle(d *store.Description) {
	rows, _ := csv.NewReader(strings.NewReader(untitled)).ReadAll() // a test reads it
	older := map[string]store.Column{}
	for _, row := range rows {
		older[row[0]] = store.Column{Title: row[1], Better: row[2], Ratio: row[3] == "true", Cause: row[4], Labels: row[5]}
	}
	runs := &d.Tables[0]
	for _, table := range d.Tables {
		for i := range table.Columns {
			column := &table.Columns[i]
			if namesake := runs.Column(column.Name); namesake != nil {
				fillIn(column, *namesake)
			}
			fillIn(column, older[column.Name])
		}
	}
	protocols, names := runs.Column("protocol"), d.Setting("protocol")
	if protocols == nil || names == nil {
		return
	}
	for _, table := range d.Tables {
		for i, column := range table.Columns {
			owner, name := ownerAmong(names.Values, column.Name)
			if column.Role == store.Key {
				owner, _, _ = strings.Cut(column.Key, ".")
			}
			if owner != column.Key && column.SharedBy == "" && slices.Contains(names.Values, owner) {
				column.Name = name
				table.Columns[i].Title = words.Value(*protocols, owner) + " " + words.Lower(words.Title(column))
			}
		}
	}
}

func fillIn(column *store.Column, like store.Column) {
	column.Title, column.Labels = cmp.Or(column.Title, like.Title), cmp.Or(column.Labels, like.Labels)
	column.Better, column.Cause = cmp.Or(column.Better, like.Better), cmp.Or(column.Cause, like.Cause)
	column.Ratio = column.Ratio || like.Ratio
}

// ProtocolTitle returns a protocol's name as a paper writes it.
func (s *Study) ProtocolTitle(name string) string { return words.Value(s.Axes[Protocol].Column, name) }
