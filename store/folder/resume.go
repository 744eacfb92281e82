package folder

import (
	"context"
	"slices"

	"manetsweep/store"
	"manetsweep/store/internal/claim"
	"manetsweep/store/internal/runs"
)

func newIndex(d *store.Description) runs.Index {
	return runs.NewIndex(len(d.Points), d.Replications, func(point int) string { return d.Points[point].ID })
}

func newTally(d *store.Description) *runs.Tally {
	return runs.NewTally(len(d.Points), d.Replications, (*runs.Stop)(d.Stop))
}

// resume finds the shard's stored runs and the part that it can add to, and sets aside the faulty parts.
func (f *Folder) resume(ctx context.Context, others []claim.Claim) error {
	f.points = nil
	for _, described := range f.request.Study.Points {
		point, _ := f.index.Point(described.ID)
		f.points = append(f.points, point)
	}
	if f.request.Shard.Count == 0 {
		f.tally = newTally(f.study)
		return nil
	}
	f.deal, f.dealName = newDeal(f.study, f.request.Shard.Count), dealName(f.study, f.request.Shard.Count)
	if err := f.recoverHidden(); err != nil {
		return err
	}
	s, err := f.surveyShard(ctx)
	if err != nil {
		return err
	}
	if len(s.gaps) > 0 {
		return s.gaps[0].refusal(f.request.Dir)
	}
	if len(s.repeats) > 0 {
		return errUntidy
	}
	for _, faulty := range s.faults {
		if err := f.setAside(faulty); err != nil {
			return err
		}
	}
	f.tally = s.tally
	f.warnOfRepeat()
	if slices.ContainsFunc(others, func(c claim.Claim) bool { return c.Role == compacting }) {
		return nil // any part may be on its way into another
	}
	for _, name := range s.small {
		if shard, deal := writerOf(name); shard == f.request.Shard && deal == f.dealName {
			f.growing = name
		}
	}
	return nil
}

// surveyShard reads the parts that can hold runs of this shard, and no others.
func (f *Folder) surveyShard(ctx context.Context) (*surveyor, error) {
	for {
		parts, err := f.settledParts()
		if err != nil {
			return nil, err
		}
		orphans, err := f.orphans(parts)
		if err != nil {
			return nil, err
		}
		parts.Names = slices.DeleteFunc(parts.Names, f.ofSibling)
		s := newSurveyor(parts, f.study)
		s.chosen = f.mine
		err = s.survey(ctx)
		if err != nil || !parts.Stale() {
			s.faults = append(orphans, s.faults...)
			return s, err
		}
	}
}

func (f *Folder) run(point, replication int) runs.Run {
	return runs.Run{Point: f.points[point], Replication: replication}
}

func (f *Folder) mine(run runs.Run) bool {
	return f.request.Shard.Count > 0 && run.Replication >= 0 && run.Replication < f.study.Replications &&
		f.deal.shard(run) == f.request.Shard.Index
}

// Stored reports whether a run belongs to the shard, and is stored or has been added.
func (f *Folder) Stored(point, replication int) bool {
	run := f.run(point, replication)
	return f.mine(run) && f.tally.Has(run)
}

// Missing reports whether a run belongs to the shard, and is still to be added.
func (f *Folder) Missing(point, replication int) bool {
	run := f.run(point, replication)
	return f.mine(run) && !f.tally.Has(run)
}

// Planned returns the number of replications that a point is to have: those at which the stopping
// rule ended it, or else all of the folder's.
func (f *Folder) Planned(point int) int { return f.tally.Planned(f.points[point]) }

// Certain returns the number of replications that a point needs whatever the missing ones give.
func (f *Folder) Certain(point int) int { return f.tally.Certain(f.points[point]) }
