package catalog

import (
	"fmt"
	"reflect"
	"strings"

	"manetsweep/internal/keys"
	"manetsweep/internal/study"
	"manetsweep/kernel"
)

// Details lists the tables beside runs, each with the field of [kernel.Result] that holds its rows.
var Details = []struct{ Table, Field string }{{"flows", "Flows"}, {"nodes", "Nodes"}, {"series", "Series"}}

func tableNames() []string {
	names := []string{study.Runs}
	for _, detail := range Details {
		names = append(names, detail.Table)
	}
	return names
}

var keyTypes = map[keys.Kind]study.Type{keys.Bool: study.Bool, keys.Int: study.Int, keys.Float: study.Float, keys.String: study.String}

// Type returns the type of the key's column.
func (k *Key) Type() study.Type { return keyTypes[k.Kind] }

func (c *Catalog) declareTables() error {
	runID := study.Column{Name: study.RunIDColumn, Type: study.String, Role: study.Identity,
		Doc: "names the run; it depends on the settings, the seed and the replication alone"}
	runs := []study.Column{runID,
		{Name: study.ReplicationColumn, Type: study.Int, Role: study.Identity, Doc: "the replication's number, from 0"},
		{Name: study.DigestColumn, Type: study.String, Role: study.Identity, Doc: "fingerprints what happened: each packet's fate and time, and the counters"},
	}
	var protocolKeys []study.Column // they come last, as most of them are null in any row
	for _, key := range c.Keys {
		column := study.Column{Name: key.Column(), Type: key.Type(), Role: study.Key, Key: key.Name, Unit: key.Unit, Doc: key.Doc}
		if key.Scope == InProtocol {
			protocolKeys = append(protocolKeys, column)
		} else if column.Name != "" {
			runs = append(runs, column)
		}
	}
	result := reflect.TypeFor[kernel.Result]()
	runs = append(appendMetrics(runs, result), protocolKeys...)

	taken := map[string]bool{}
	for _, column := range runs {
		name := strings.ToLower(column.Name) // SQL does not tell letter cases apart
		if taken[name] {
			return fmt.Errorf("key %s would share the column %s", column.Key, column.Name)
		}
		taken[name] = true
	}
	c.Tables = []study.Table{{Name: study.Runs, Columns: runs}}
	for _, detail := range Details {
		rows, _ := result.FieldByName(detail.Field)
		c.Tables = append(c.Tables, study.Table{Name: detail.Table, Columns: appendMetrics([]study.Column{runID}, rows.Type.Elem())})
	}
	return nil
}

func appendMetrics(columns []study.Column, row reflect.Type) []study.Column {
	for field := range row.Fields() {
		if name, ok := field.Tag.Lookup("column"); ok {
			column := study.Column{Name: name, Type: study.Int, Role: study.Metric, Unit: field.Tag.Get("unit"), Doc: field.Tag.Get("doc")}
			if field.Type.Kind() == reflect.Float64 {
				column.Type = study.Float
			}
			columns = append(columns, column)
		}
	}
	return columns
}
