package folder

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"manetsweep/internal/canon"
	"manetsweep/store"
	"manetsweep/store/internal/part"
	"manetsweep/store/internal/runs"
)

// surveyAll reads every part. If others may be writing, live must be set.
func (f *Folder) surveyAll(ctx context.Context, live bool) (*surveyor, error) {
	for {
		parts, err := f.settledParts()
		if err != nil {
			return nil, err
		}
		s := newSurveyor(parts, f.study)
		s.live = live
		if err := s.survey(ctx); err != nil || !parts.Stale() {
			return s, err
		}
	}
}

// tidy makes the whole folder readable. If that takes any change, and others may be writing, it returns errUntidy.
func (f *Folder) tidy(ctx context.Context, p plan) error {
	alone := p.role == settingUp
	s, err := f.surveyAll(ctx, !alone)
	if err != nil {
		return err
	}
	for _, gap := range s.gaps {
		keeps := func(run runs.Run) bool { return !p.rerun || !f.request.Rerun.Points[f.study.Points[run.Point].ID] }
		if p.merged.Table(gap.table) != nil && slices.ContainsFunc(gap.runs, keeps) {
			return gap.refusal(f.request.Dir)
		}
	}
	if !alone && len(s.faults)+len(s.repeats) > 0 {
		return errUntidy
	}
	for _, faulty := range s.faults {
		if err := f.setAside(faulty); err != nil {
			return err
		}
	}
	repeated := s.sieveOfRepeats()
	for names := slices.Sorted(maps.Keys(s.repeats)); len(names) > 0; {
		merged, err := f.merge(ctx, names, repeated)
		if err != nil {
			return err
		}
		names = names[merged:]
	}
	if len(s.repeats) > 0 {
		f.warnf("some runs were stored twice, as after copying one folder over another; one row of each is kept, and the other is in %s", f.path(repeated.dir))
	}
	return nil
}

// A gap is a part of the runs table that another table lacks. Somebody has removed that one, so the
// runs are not done again unless the user asks.
type gap struct {
	table, part string
	runs        []runs.Run
}

func (g gap) refusal(dir string) error {
	return &store.Refusal{Dir: dir, Reason: fmt.Sprintf("lacks %[1]s/%[2]s, which has the %[1]s of %[3]d stored runs. You can:\n"+
		"  put it back;\n"+
		"  remove runs/%[2]s too, so that those runs are done again;\n"+
		"  go on without the table, by removing all of it from the folder and from output.tables;\n"+
		"  or do all runs again, with --rerun true and without --shard", g.table, g.part, len(g.runs))}
}

// withoutRemovedTables returns stored without the tables that wanted leaves out, if the user has removed
// them all from the folder. Otherwise it returns stored itself.
func withoutRemovedTables(dir string, stored, wanted *store.Description) *store.Description {
	hasParts := func(table string) bool {
		names, err := part.List(dir, table)
		return err != nil || slices.ContainsFunc(names, func(name string) bool { return name != part.ColumnsOnly })
	}
	var kept []store.Table
	for _, table := range stored.Tables {
		if wanted.Table(table.Name) != nil {
			kept = append(kept, table)
		} else if hasParts(table.Name) {
			return stored
		}
	}
	if len(kept) == len(stored.Tables) || !hasParts(canon.Runs) || !covers(wanted, stored) {
		return stored
	}
	smaller := *stored
	smaller.Tables = kept
	smaller.Settings = slices.DeleteFunc(slices.Clone(stored.Settings), func(s store.Setting) bool {
		return s.Key == "output.tables" || strings.HasPrefix(s.Key, "output.") && wanted.Setting(s.Key) == nil
	})
	if tables := wanted.Setting("output.tables"); tables != nil {
		smaller.Settings = append(smaller.Settings, *tables)
	}
	return &smaller
}
