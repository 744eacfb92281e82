package folder

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"manetsweep/store"
	"manetsweep/store/internal/runs"
)

// A Rerun asks that the stored rows of some points be set aside, so that their runs are missing.
//
// The rows go to a folder of their own in set-aside/. They leave by merges, each of which happens wholly
// or not at all, and only after the last does the study name the new program. So after a kill at any
// moment each row is in one place or the other, and none has been joined by a row of the new program.
type Rerun struct {
	Points map[string]bool // by their IDs

	// Name is the same for all shards of one command. The first of them sets the rows aside, and the
	// others must not then set aside the new ones.
	Name string
}

// stamp is what a study records of the rerun, once a program has set the rows aside.
func (r *Rerun) stamp(program string) string {
	sum := sha256.Sum256([]byte(r.Name))
	return fmt.Sprintf("%s-%x", program, sum[:8])
}

// rerunsOf returns those of some stamps that are a program's.
func rerunsOf(program string, stamps []string) []string {
	return slices.DeleteFunc(slices.Clone(stamps), func(stamp string) bool { return !strings.HasPrefix(stamp, program+"-") })
}

// rerunDue reports whether rows are still to be set aside. A rerun that the study has recorded is
// carried on. But a single process starts it afresh if it is complete, or if a table lacks a part.
func (f *Folder) rerunDue(ctx context.Context) (bool, error) {
	r := f.request.Rerun
	if r == nil || f.rerunDone {
		return false, nil
	}
	stored, err := store.Describe(f.request.Dir)
	if err != nil {
		return false, err
	}
	if !slices.Contains(stored.Reruns, r.stamp(f.request.program())) {
		return true, nil
	}
	if f.request.Shard.Count > 1 {
		return false, nil
	}
	shares, faults, err := Survey(ctx, f.request.Dir, stored, r.Within(f.request.Study), 1)
	if err != nil {
		return false, err
	}
	_, hasGap := errors.AsType[*store.Refusal](errors.Join(faults...))
	return shares[0].Missing == 0 || hasGap, nil
}

// Within returns a study with only the points of the rerun, for [Survey].
//
// Deprecated: only sweep itself needs this.
func (r *Rerun) Within(d *store.Description) *store.Description {
	chosen := *d
	chosen.Points = slices.DeleteFunc(slices.Clone(d.Points), func(p store.Point) bool { return !r.Points[p.ID] })
	return &chosen
}

// forget returns stored without what binds only the rows that are set aside: their corrections, and the
// defaults of a protocol that keeps no row.
func (r *Rerun) forget(stored, wanted *store.Description) *store.Description {
	freed, index := *stored, newIndex(wanted)
	freed.Points = slices.Clone(stored.Points)
	keepsRows := map[string]bool{}
	for i, point := range stored.Points {
		is, isWanted := index.Point(point.ID)
		chosen, protocol := isWanted && r.Points[point.ID], stored.Protocol(i)
		if chosen {
			freed.Points[i].Corrections = wanted.Points[is].Corrections
		}
		keepsRows[protocol] = keepsRows[protocol] || !chosen
	}
	listCorrections(&freed, slices.Concat(wanted.Corrections, stored.Corrections))
	if covers(wanted, stored) { // then wanted's settings take the place of these
		freed.Settings = slices.DeleteFunc(slices.Clone(stored.Settings), func(s store.Setting) bool {
			table, _, _ := strings.Cut(s.Key, ".")
			keeps, isProtocol := keepsRows[table]
			return isProtocol && !keeps
		})
	}
	return &freed
}

// setAsideChosen takes the rows of the rerun's points out of f.study's tables, while no other process writes.
func (f *Folder) setAsideChosen(ctx context.Context) error {
	if err := f.prepareTables(); err != nil {
		return err
	}
	s, err := f.surveyAll(ctx, false)
	if err != nil {
		return err
	}
	chosen := func(run runs.Run) bool { return f.request.Rerun.Points[f.study.Points[run.Point].ID] }
	var names []string
	for _, name := range s.parts.Names {
		found, err := s.read(s.parts.Path(f.study.Tables[0].Name, name))
		if err != nil {
			return err
		}
		if slices.ContainsFunc(found.runs, chosen) {
			names = append(names, name)
		}
	}
	aside := newSieve("rerun", func(_ string, run runs.Run) bool { return chosen(run) })
	for len(names) > 0 {
		merged, err := f.merge(ctx, names, aside)
		if err != nil {
			return err
		}
		names = names[merged:]
	}
	return nil
}

// warnOfRepeat tells a shard why a rerun leaves it nothing to do.
func (f *Folder) warnOfRepeat() {
	r := f.request.Rerun
	if r == nil || f.rerunDone || f.request.Shard.Count <= 1 {
		return
	}
	stored := false
	for point, described := range f.request.Study.Points {
		for replication := 0; r.Points[described.ID] && replication < f.Planned(point); replication++ {
			if f.Missing(point, replication) {
				return
			}
			stored = stored || f.Stored(point, replication)
		}
	}
	if stored {
		f.warnf("this program has done this shard's part of that rerun already; to start afresh, give --rerun to submit, or without --shard")
	}
}
