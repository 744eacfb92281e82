package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"manetsweep/internal/canon"
	"manetsweep/internal/realpath"
	"manetsweep/store/internal/part"
	"manetsweep/store/internal/runs"
)

// A Description says what a study consists of. It is stored as study.json, and is complete in itself,
// so a folder can be read by a release that has other keys, protocols or models.
type Description struct {
	Format   int      `json:"format"`   // the version of the folder's layout
	Model    int      `json:"model"`    // 1, or 2 if it has Corrections
	Programs []string `json:"programs"` // the versions of sweep that have written to the folder, each with the program built on it

	// Builds are the programs that have written to the folder. A grid's own description has the running one.
	Builds     []Build              `json:"builds,omitempty"`
	Agreements map[string]Agreement `json:"agreements,omitempty"` // by protocol
	Reruns     []string             `json:"reruns,omitempty"`     // those of the latest program, so that the shards of each set rows aside only once

	// Corrections are those that apply to some point.
	Corrections []Correction `json:"corrections,omitempty"`

	Grid         string    `json:"grid"`         // the grid file, with every default written out
	Replications int       `json:"replications"` // for each point; under Stop, the most
	Stop         *Stop     `json:"stop,omitempty"`
	Axes         []string  `json:"axes"`     // the keys that were given lists, drawn or derived, in order
	Settings     []Setting `json:"settings"` // every key that applies to some point, axes included
	Files        []File    `json:"files,omitempty"`
	Tables       []Table   `json:"tables"` // runs comes first
	Points       []Point   `json:"points"`

	// Drawn and Derived are those of Axes whose values were not listed, but drawn at random from a range
	// or computed from other keys. Neither kind multiplies the points.
	Drawn   []string `json:"drawn,omitempty"`
	Derived []string `json:"derived,omitempty"`
}

// A Correction is a change by which some settings give other rows than in an earlier release.
type Correction struct {
	Name   string `json:"name"`
	Change string `json:"change"` // one sentence: what holds with the correction
}

// Stop is the rule by which a point ends before its last replication.
type Stop struct {
	Metric          string  `json:"metric"`           // a column of the runs table
	HalfWidth       float64 `json:"half_width"`       // of the 95% interval for its mean
	MinReplications int     `json:"min_replications"` // that have a value of the metric
}

// A Setting lists the values that one key takes in a study, as text.
type Setting struct {
	Key     string   `json:"key"`
	Values  []string `json:"values"`
	Default string   `json:"default,omitempty"`
}

// A File is a scenario file, or a set of them, of which the folder keeps a copy.
type File struct {
	Key     string `json:"key"`
	Name    string `json:"name"`    // as the grid gave it: the value in the key's column
	Content string `json:"content"` // a fingerprint of what it says, however it is encoded
	Copy    string `json:"copy"`    // relative to the folder

	// Members are the files of a set, in the order of the replications that take them. They have neither
	// Key nor Name. The set's Content follows from the first alone, and its Copy is a name with *.
	Members []File `json:"members,omitempty"`

	// Sources are the paths of the original and of the files that must lie beside it.
	Sources []string `json:"-"`

	// Copies has the place of each source's copy, relative to the folder. If it is nil, they all lie beside Copy.
	Copies []string `json:"-"`

	// Sums has a checksum of each source as it was read, or is nil. A copy must match it.
	Sums []uint32 `json:"-"`
}

// A Point is one combination of the axes' values.
type Point struct {
	ID string `json:"id"` // the start of its runs' run_id

	// Values has one text for each axis: empty where the key does not apply, "inf" for unlimited.
	Values []string `json:"values"`

	// Cost is a rough measure of the work in one replication. Only ratios of costs mean anything.
	Cost int64 `json:"cost"`

	// Corrections names those that apply to the point, and with which its rows were simulated.
	Corrections []string `json:"corrections,omitempty"`

	// Sample numbers, from 1, the first draw that gave the point its values of the Drawn keys. It is 0 if there are none.
	Sample int `json:"sample,omitempty"`
}

// A Table is a folder of Parquet parts.
type Table struct {
	Name    string   `json:"name"`
	Columns []Column `json:"columns"`
}

// A Column describes one column of a table.
type Column struct {
	Name string `json:"name"`
	Type Type   `json:"type"`
	Role Role   `json:"role"`
	Key  string `json:"key,omitempty"` // the grid key, if the role is [Key]
	Unit string `json:"unit,omitempty"`
	Doc  string `json:"doc,omitempty"`

	// Partial says that some rows may be null because the program that made them had no such column.
	Partial bool `json:"partial,omitempty"`

	// The rest say how figures and reports show the column. Any may be empty.
	Title  string `json:"title,omitempty"`  // without the unit, or the protocol whose own column it is
	Labels string `json:"labels,omitempty"` // of a key's choices, as in "cbr=CBR,tcp=TCP"
	Better string `json:"better,omitempty"` // "more" or "less"
	Ratio  bool   `json:"ratio,omitempty"`  // the metric is a share, which cannot exceed 1
	Cause  string `json:"cause,omitempty"`  // the cause of loss that the metric counts

	// SharedBy lists, between commas, the protocols whose own metrics share the column.
	SharedBy string `json:"shared_by,omitempty"`
}

// A Type is the type of a column's values. Any value may be null.
type Type string

// The types.
const (
	Bool   Type = "bool"
	Int    Type = "int64"
	Float  Type = "float64"
	String Type = "string"
)

// A Role is what a column is for.
type Role string

// The roles.
const (
	Identity Role = "id"     // names the run: run_id, replication, digest and program
	Key      Role = "key"    // a setting
	Metric   Role = "metric" // a result
)

// Table returns the table with the given name, or nil if the study has none.
func (d *Description) Table(name string) *Table {
	return find(d.Tables, func(t Table) bool { return t.Name == name })
}

// Setting returns the values of a key, or nil if it applies to no point.
func (d *Description) Setting(key string) *Setting {
	return find(d.Settings, func(s Setting) bool { return s.Key == key })
}

// Column returns the column with the given name or key, or nil if the table has none.
func (t *Table) Column(name string) *Column {
	return find(t.Columns, func(c Column) bool { return c.Name == name || c.Role == Key && c.Key == name })
}

func find[T any](list []T, match func(T) bool) *T {
	if i := slices.IndexFunc(list, match); i >= 0 {
		return &list[i]
	}
	return nil
}

// TableNames lists the tables of a study.
func (d *Description) TableNames() []string {
	var names []string
	for _, table := range d.Tables {
		names = append(names, table.Name)
	}
	return names
}

// Label writes a point as key=value pairs.
func (d *Description) Label(point int) string {
	var pairs []string
	for axis, value := range d.Points[point].Values {
		if value != "" {
			pairs = append(pairs, d.Axes[axis]+"="+value)
		}
	}
	return strings.Join(pairs, " ")
}

// RunID returns the run_id of one replication of one of Points.
func (d *Description) RunID(point, replication int) string {
	return d.Points[point].ID + "-" + strconv.Itoa(replication)
}

// Locate returns the index in Points and the replication of a run_id, if the study has such a run. The
// index is of this description alone: a grid can list the same points in another order.
func (d *Description) Locate(runID string) (point, replication int, ok bool) {
	run, ok := d.index().Run(runID)
	return run.Point, run.Replication, ok
}

func (d *Description) index() runs.Index {
	return runs.NewIndex(len(d.Points), d.Replications, func(point int) string { return d.Points[point].ID })
}

// A Refusal says that a folder is not one that this program, or this grid, may use.
type Refusal struct{ Dir, Reason string }

func (r *Refusal) Error() string { return r.Dir + " " + r.Reason }

// ErrAbsent is wrapped by [Open] for a folder that holds no study.
var ErrAbsent = errors.New("holds no results: it has no " + canon.DescriptionFile)

// Describe returns the description of the study in dir. Unlike [Open], it reads no part.
func Describe(dir string) (*Description, error) {
	path := realpath.Join(dir, canon.DescriptionFile)
	var text []byte
	err := part.Retry(func() (err error) { text, err = os.ReadFile(path); return err })
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s %w", dir, ErrAbsent)
	} else if err != nil {
		return nil, err
	}
	var d Description
	err = json.Unmarshal(text, &d)
	if d.Format > canon.FormatVersion { // even if other fields have changed their types
		return nil, &Refusal{dir, fmt.Sprintf("has format version %d, and this program reads up to version %d: use a newer sweep", d.Format, canon.FormatVersion)}
	}
	if err == nil {
		err = d.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return &d, nil
}

// check makes sure of what other code takes for granted.
func (d *Description) check() error {
	switch {
	case d.Format < 1:
		return errors.New("it has no format version")
	case len(d.Tables) == 0 || d.Tables[0].Name != canon.Runs:
		return errors.New("it has no runs table")
	case d.Replications < 1 || len(d.Points) == 0 || d.Replications > canon.MaxRuns/len(d.Points):
		return errors.New("its number of runs is impossible")
	case d.Tables[0].Column(canon.ProgramColumn) != nil && d.Tables[0].Column(canon.ProgramColumn).Type != String:
		return errors.New("its column program is not text")
	case d.Stop != nil && d.Tables[0].Column(d.Stop.Metric) == nil:
		return errors.New("its stopping rule names no column")
	}
	for _, table := range d.Tables {
		if !filepath.IsLocal(table.Name) {
			return fmt.Errorf("%q cannot be a table", table.Name)
		}
		for _, column := range table.Columns {
			if !slices.Contains([]Type{Bool, Int, Float, String}, column.Type) {
				return fmt.Errorf("column %s has the unknown type %q", column.Name, column.Type)
			}
		}
	}
	for _, point := range d.Points {
		if len(point.Values) != len(d.Axes) {
			return fmt.Errorf("point %s does not have one value for each axis", point.ID)
		}
	}
	return nil
}
