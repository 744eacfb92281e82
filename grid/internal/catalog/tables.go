package catalog

import (
	"reflect"
	"strings"

	"manetsweep/internal/canon"
	"manetsweep/internal/keys"
	"manetsweep/kernel"
	"manetsweep/store"
)

// PacketsTable has too many rows for a [kernel.Result] to hold.
const PacketsTable = "packets"

// Details lists the other tables beside runs, each with the field of [kernel.Result] that holds its rows.
var Details = []struct{ Table, Field string }{
	{"flows", "Flows"}, {"nodes", "Nodes"}, {"series", "Series"}, {"messages", "Messages"}, {"positions", "Positions"},
}

func tableNames() []string {
	names := []string{canon.Runs}
	for _, detail := range Details {
		names = append(names, detail.Table)
	}
	return append(names, PacketsTable)
}

var keyTypes = map[keys.Kind]store.Type{keys.Bool: store.Bool, keys.Int: store.Int, keys.Float: store.Float, keys.String: store.String}

// Type returns the type of the key's column.
func (k *Key) Type() store.Type { return keyTypes[k.Kind] }

func (c *Catalog) declareTables() error {
	runID := store.Column{Name: canon.RunIDColumn, Type: store.String, Role: store.Identity,
		Doc: "names the run; it depends on the settings, the seed and the replication alone"}
	runs := []store.Column{runID,
		{Name: canon.ReplicationColumn, Type: store.Int, Role: store.Identity, Doc: "the replication's number, from 0"},
		{Name: canon.DigestColumn, Type: store.String, Role: store.Identity, Doc: "fingerprints what happened: each packet's fate and time, and the counters"},
		{Name: canon.ProgramColumn, Type: store.String, Role: store.Identity, Doc: "a short hash of the program that made the row; null in rows of earlier releases"},
	}
	var protocolKeys []store.Column // they come last, as most of them are null in any row
	for _, key := range c.Keys {
		column := shown(store.Column{Name: key.Column(), Type: key.Type(), Role: store.Key, Key: key.Name, Unit: key.Unit, Doc: key.Doc}, key.Tag)
		if key.Class != "" && column.Title != "" {
			column.Title += " of " + key.Class
		}
		if key.Name == ProtocolKey {
			column.Labels = c.protocolLabels()
		}
		if key.Scope == InProtocol {
			protocolKeys = append(protocolKeys, column)
		} else if column.Name != "" {
			runs = append(runs, column)
		}
	}
	result := reflect.TypeFor[kernel.Result]()
	runs = appendMetrics(runs, result)
	c.Tables = []store.Table{{Name: canon.Runs, Columns: runs}}
	for _, detail := range Details {
		rows, _ := result.FieldByName(detail.Field)
		c.Tables = append(c.Tables, store.Table{Name: detail.Table, Columns: appendMetrics([]store.Column{runID}, rows.Type.Elem())})
	}
	c.Tables = append(c.Tables, store.Table{Name: PacketsTable, Columns: appendMetrics([]store.Column{runID}, reflect.TypeFor[kernel.PacketResult]())})
	for i := range c.Tables {
		table := &c.Tables[i]
		own, err := ownColumns(c.Protocols, table.Name)
		if err != nil {
			return err
		}
		table.Columns = append(table.Columns, own...)
		if table.Name == canon.Runs {
			table.Columns = append(table.Columns, protocolKeys...)
		}
		if err := c.checkNames(*table); err != nil {
			return err
		}
	}
	return nil
}

// shown adds to a column what its declaration says about showing it.
func shown(column store.Column, tag reflect.StructTag) store.Column {
	column.Title, column.Labels, column.Cause = tag.Get("title"), tag.Get("labels"), tag.Get("cause")
	column.Better, column.Ratio = tag.Get("better"), tag.Get("ratio") == "true"
	return column
}

func (c *Catalog) protocolLabels() string {
	var labels []string
	for _, protocol := range c.Protocols {
		labels = append(labels, protocol.Name()+"="+protocol.Title())
	}
	return strings.Join(labels, ",")
}

func appendMetrics(columns []store.Column, row reflect.Type) []store.Column {
	for field := range row.Fields() {
		if name, ok := field.Tag.Lookup("column"); ok {
			column := shown(store.Column{Name: name, Type: store.Int, Role: store.Metric, Unit: field.Tag.Get("unit"), Doc: field.Tag.Get("doc")}, field.Tag)
			switch field.Type.Kind() {
			case reflect.Float64:
				column.Type = store.Float
			case reflect.String: // it says what the row is about
				column.Type, column.Role = store.String, store.Identity
			}
			columns = append(columns, column)
		}
	}
	return columns
}
