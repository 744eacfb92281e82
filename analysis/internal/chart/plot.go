package chart

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/table"
	"manetsweep/analysis/internal/words"
)

// A Request asks for one chart, by the names that a user gives.
type Request struct {
	Y, X          string // without X, the first axis that varies
	CDF           string // in place of those: the column whose distribution is drawn
	Lines, Panels []string
	Baseline      string // if given, the differences from it are drawn
}

// curveTables are the tables in which a run has a curve, by the column that it runs along.
var curveTables = map[string]string{"time_s": "series", "node": "nodes", "flow": "flows"}

// Draw makes the chart, and returns notes for its reader.
func (r Request) Draw(study *results.Study) (Chart, []string, error) {
	if r.CDF != "" {
		return r.drawCDF(study)
	}
	if curveTables[r.X] != "" {
		return r.drawCurves(study)
	}
	for _, name := range slices.Concat([]string{r.X}, r.Lines, r.Panels) {
		study.Include(name)
		if results.IsClassColumn(name) {
			if err := study.Split(name); err != nil {
				return Chart{}, nil, err
			}
		}
	}
	roles, err := r.roles(study)
	if err != nil {
		return Chart{}, nil, err
	}
	metrics, err := study.Metrics(r.Y)
	if err != nil {
		return Chart{}, nil, err
	} else if len(metrics) != 1 {
		return Chart{}, nil, results.Refusef("a figure shows one metric, not %s", r.Y)
	}
	view := func(s *results.Study) *View {
		d := DesignOf(s)
		if r.X == "" {
			free := slices.DeleteFunc(d.Abscissas(), func(axis int) bool { return slices.Contains(slices.Concat(roles.Lines, roles.Panels), axis) })
			roles.X = append(free, results.Protocol)[0]
		}
		return d.View(roles)
	}
	if r.Baseline == "" {
		summary, err := study.Summarise(metrics)
		if err != nil {
			return Chart{}, nil, err
		}
		v := view(study)
		return v.Metric(metrics[0], summary.Samples[0]), append(summary.Notes(), v.cutNotes()...), nil
	}
	pairing, err := study.Pair(r.Baseline)
	if err != nil {
		return Chart{}, nil, err
	}
	comparison, err := study.Compare(pairing, metrics)
	if err != nil {
		return Chart{}, nil, err
	}
	v := view(comparison.AsStudy())
	return v.Difference(comparison, 0), append(comparison.Notes(), v.cutNotes()...), nil
}

func (r Request) roles(study *results.Study) (Roles, error) {
	roles, taken := Roles{X: NoAxis}, map[int]bool{}
	find := func(names []string, mayBeDrawn bool) (axes []int, err error) {
		for _, name := range names {
			axis, err := study.Axis(name)
			switch {
			case err != nil:
				return nil, err
			case taken[axis]:
				return nil, results.Refusef("%s is given two roles in the figure", study.Axes[axis].Key)
			case study.Axes[axis].Values == nil:
				return nil, results.Refusef("%s applies to none of the chosen points", study.Axes[axis].Key)
			case study.Axes[axis].Drawn && !mayBeDrawn:
				return nil, results.Refusef("%s is drawn, so it can be x, but cannot make lines or panels", study.Axes[axis].Key)
			}
			axes, taken[axis] = append(axes, axis), true
		}
		return axes, nil
	}
	if r.X != "" && curveTables[r.X] == "" {
		x, err := find([]string{r.X}, true)
		if err != nil {
			return roles, err
		}
		roles.X = x[0]
	}
	var linesErr, panelsErr error
	roles.Lines, linesErr = find(r.Lines, false)
	roles.Panels, panelsErr = find(r.Panels, false)
	return roles, cmp.Or(linesErr, panelsErr)
}

func (r Request) drawCurves(study *results.Study) (Chart, []string, error) {
	name := curveTables[r.X]
	switch {
	case study.Stored.Table(name) == nil:
		return Chart{}, nil, results.Refusef("%s has no %s table, which %s needs; output.tables in the grid chooses them", study.Stored.Dir, name, r.X)
	case r.Baseline != "":
		return Chart{}, nil, results.Refusef("differences from a baseline are drawn against an axis, not against %s", r.X)
	case study.Sampled():
		return Chart{}, nil, results.Refusef("each drawn setting has a curve of its own against %s; choose one with a condition", r.X)
	}
	roles, rolesErr := r.roles(study)
	x, xErr := study.Metric(name, r.X)
	y, yErr := study.Metric(name, r.Y)
	if err := cmp.Or(rolesErr, xErr, yErr); err != nil {
		return Chart{}, nil, err
	}
	v := DesignOf(study).View(roles)
	curves, err := study.Curves(name, x.Name, y.Name, v.Shown())
	if err != nil {
		return Chart{}, nil, err
	}
	progress, err := study.Summarise(nil)
	if err != nil {
		return Chart{}, nil, err
	}
	c := v.Curves("", words.Label(x), words.Label(y), "", curves)
	c.Y.Ratio = y.Ratio
	notes := append(progress.Notes(), v.cutNotes()...)
	if y.Partial {
		notes = append(notes, y.Name+" is unknown to a program that has written here, so the curves leave out its runs; --rerun does them again")
	}
	return c, notes, nil
}

func (v *View) cutNotes() (notes []string) {
	for _, cut := range v.Cut {
		notes = append(notes, "the figure is full. "+cut+" A condition chooses others")
	}
	return notes
}

// Rename replaces the names of lines, panels and categories, and the names of protocols within them.
// It refuses a name that the chart does not have.
func (c *Chart) Rename(names map[string]string) error {
	var labels []*string
	for i := range c.Categories {
		labels = append(labels, &c.Categories[i])
	}
	for _, panel := range c.Panels {
		for i := range panel.Lines {
			labels = append(labels, &panel.Lines[i].Name)
		}
	}
	for i := range c.Panels {
		labels = append(labels, &c.Panels[i].Title)
	}
	var known []string
	used := map[string]bool{}
	for _, label := range labels {
		whole := strings.ReplaceAll(*label, "\n", ", ")
		if whole != "" && !slices.Contains(known, whole) {
			known = append(known, whole)
		}
		first, rest, _ := strings.Cut(whole, ", ")
		if old, found := lookUp(names, whole); found {
			*label, used[old] = table.Printable(names[old]), true
		} else if old, found := lookUp(names, first); found {
			*label, used[old] = table.Printable(names[old])+", "+rest, true
		}
	}
	for _, old := range slices.Sorted(maps.Keys(names)) {
		if !used[old] {
			return results.Refusef("the figure has no line, panel or row %q; it has %q", old, known)
		}
	}
	return nil
}

func lookUp(names map[string]string, label string) (old string, found bool) {
	for _, old := range slices.Sorted(maps.Keys(names)) {
		if label != "" && strings.EqualFold(old, label) {
			return old, true
		}
	}
	return "", false
}
