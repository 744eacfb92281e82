package scenario

import (
	"cmp"
	"slices"

	"manetsweep/internal/textfile"
	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/format/activity"
	"manetsweep/kernel/scenario/internal/format/batteries"
	"manetsweep/kernel/scenario/internal/format/bonnmotion"
	"manetsweep/kernel/scenario/internal/format/cbrgen"
	"manetsweep/kernel/scenario/internal/format/course"
	"manetsweep/kernel/scenario/internal/format/fcd"
	"manetsweep/kernel/scenario/internal/format/flowtable"
	"manetsweep/kernel/scenario/internal/format/gpx"
	"manetsweep/kernel/scenario/internal/format/one"
	"manetsweep/kernel/scenario/internal/format/positions"
	"manetsweep/kernel/scenario/internal/format/setdest"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/track"
)

// The formats that are read, in the order in which they are tried.
var (
	movementFormats = []format.Format[*track.Movement]{
		gpx.Format, fcd.XML, fcd.CSV, course.Format, setdest.Format, positions.Format, one.Format, positions.Unnamed, bonnmotion.Format,
	}
	activityFormats = []format.Format[[]activity.Node]{activity.SUMO, activity.ONE}
	trafficFormats  = []format.Format[[]Flow]{cbrgen.Format, flowtable.Format}
)

func parse[T any](l *lines.Reader, formats []format.Format[T]) (read T, err error) {
	f, err := format.Of(l, formats)
	if err != nil {
		return read, err
	}
	return f.Read(l)
}

// ReadMovement reads a movement file, whose format it tells by the content. Times are those of the
// file's clock. Errors and warnings name the file, and the line where there is one.
func ReadMovement(path string) (movement *Movement, warnings []string, err error) {
	return lines.ReadFile(new(textfile.Finder), path, parseUnpacked)
}

func parseUnpacked(l *lines.Reader) (*Movement, error) {
	m, err := parseMovement(l)
	if err != nil {
		return nil, err
	}
	if m.file.wide { // no run is known to which it could be cut
		return nil, l.ErrorAt(0, "%v", cmp.Or(m.file.TooWide, m.checkSpan()))
	}
	if m.file.Packed != nil {
		m.Tracks = m.cut(Spell{Start: 0, Stop: never}).Tracks
		m.file.Packed = nil
	}
	if m.file.Lingering != "" {
		l.Warnings, m.file.Lingering = append(l.Warnings, m.file.Lingering), ""
	}
	return m, nil
}

// parseMovement leaves Tracks nil where the format has packed them.
func parseMovement(l *lines.Reader) (*Movement, error) {
	formats := movementFormats
	if l.Columns != "" || l.TimeUnit != 0 {
		formats = tableFormats
	}
	read, err := parse(l, formats)
	if err != nil {
		return nil, err
	}
	return checked(l, read)
}

// tableFormats are tried where the grid says how to read a table. Any file is taken for one, unless it is
// plainly something else.
var tableFormats = []format.Format[*track.Movement]{
	{Matches: isNoTable, Read: func(l *lines.Reader) (*track.Movement, error) {
		return nil, l.ErrorAt(0, "is no table of positions, so mobility.columns and mobility.time_unit cannot apply to it")
	}},
	{Name: positions.Format.Name, Matches: func(*lines.Reader) bool { return true }, Read: positions.Format.Read},
}

func isNoTable(l *lines.Reader) bool {
	others := []format.Format[*track.Movement]{gpx.Format, fcd.XML, course.Format, setdest.Format}
	return slices.ContainsFunc(others, func(f format.Format[*track.Movement]) bool { return f.Matches(l) })
}

// checked returns the movement that a file says, unless its size is absurd.
func checked(l *lines.Reader, read *track.Movement) (*Movement, error) {
	m := surveyed(read)
	err := cmp.Or(read.TooWide, m.checkSpan())
	if err != nil && read.Within == nil {
		return nil, l.ErrorAt(0, "%v", err)
	}
	m.file.wide = err != nil
	if size := m.file.bounds.Size(); m.file.bounds.SuggestsDegrees() && !read.Projected {
		l.WarnAt(0, "the nodes spread over only %.3g by %.3g m; if these are degrees, write the trace in metres, "+
			"or give it as a table whose columns are called lat and lon, in its header or in mobility.columns", size.X, size.Y)
	}
	return m, nil
}

// Companions lists the other files that reading a movement file uses: the .params file beside one
// in BonnMotion's own format. A copy of the file needs them beside it, under the same stem.
//
// Deprecated: only sweep itself needs this.
func Companions(path string) []string {
	found, _, _ := lines.ReadFile(new(textfile.Finder), path, func(l *lines.Reader) ([]string, error) {
		f, err := format.Of(l, movementFormats)
		if err != nil || f.Companions == nil {
			return nil, err
		}
		return f.Companions(l), nil
	})
	return found
}

// ReadTraffic reads the flows of an ns-2 connection file or of a table, in their order there. What a
// table leaves out is 0, and a node that goes by a name has no true number yet; [Instance.Draw] fills
// in both. Errors and warnings name the file, and the line where there is one.
func ReadTraffic(path string) (flows []Flow, warnings []string, err error) {
	return lines.ReadFile(new(textfile.Finder), path, parseTraffic)
}

func parseTraffic(l *lines.Reader) ([]Flow, error) {
	flows, err := parse(l, trafficFormats)
	if err != nil {
		return nil, err
	}
	for i := range flows {
		if f := &flows[i]; f.Model != "" && modelOf(f) == nil {
			return nil, l.ErrorAt(f.Line, "the flow %v", errUnknownModel(f))
		}
	}
	return flows, nil
}

// ReadBatteries reads a CSV file with the columns node and joules. The result is indexed by node,
// and has NaN for those that the file leaves out. Errors and warnings name the file and line.
func ReadBatteries(path string) (joules []float64, warnings []string, err error) {
	table, warnings, err := lines.ReadFile(nil, path, batteries.Read)
	return table.Joules, warnings, err
}

// placeOfLastNode names the line that gives the highest node. Given does not keep it, so this reads
// the file again, on the way to an error.
func (b *Batteries) placeOfLastNode() string {
	if table, _, _ := lines.ReadFile(nil, b.File, batteries.Read); len(table.Lines) == len(b.Given) {
		return lines.Place(b.File, table.Lines[len(b.Given)-1])
	}
	return cmp.Or(b.File, "the list of batteries")
}
