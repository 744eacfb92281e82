package folder

import (
	"context"
	"errors"

	"manetsweep/store"
	"manetsweep/store/internal/claim"
)

// errUntidy says that parts must be set aside or merged, which takes the folder for one process alone.
var errUntidy = errors.New("the folder needs tidying")

// A plan says what stands between the folder as it is and the request.
type plan struct {
	stored, merged *store.Description // as [Compare] gives them
	rerun          bool               // rows are to be set aside
	role           string             // the claim that the next step needs
}

func (f *Folder) ownRole() string {
	if f.request.Shard.Count == 0 {
		return submitting
	}
	return f.request.Shard.label()
}

func (f *Folder) plan(ctx context.Context) (p plan, err error) {
	if p.rerun, err = f.rerunDue(ctx); err != nil {
		return p, err
	}
	var rerun *Rerun
	if p.rerun {
		rerun = f.request.Rerun
	}
	if p.stored, p.merged, err = rerun.Compare(f.request.Dir, f.request.Study); err != nil {
		return p, err
	}
	switch {
	case p.stored != p.merged || f.untidy:
		p.role = settingUp
	// Without a claim, the tables may be those that another process is setting up just now.
	case f.study != nil && !f.tablesReady(p.stored):
		p.role = settingUp
	case len(f.toCheck(p.stored)) > 0:
		p.role = checking
	default:
		p.role = f.ownRole()
	}
	return p, nil
}

// enter takes the request's claim on a folder that is ready for it, and returns the other claims. On the
// way it takes other claims, to set the folder up or to check the program.
func (f *Folder) enter(ctx context.Context) ([]claim.Claim, error) {
	turn := newWaiter(f.request.Dir, f.request.Warn)
	for role := ""; ; {
		// Another process may do those steps first. And a folder that is refused is left as it was.
		if role != f.ownRole() {
			p, err := f.plan(ctx)
			if err != nil {
				return nil, err
			}
			role = p.role
		}
		held, others, err := turn.try(ctx, role)
		if err != nil {
			return nil, err
		} else if held == nil {
			continue
		}
		f.claim, f.study = held, f.request.Study
		p, err := f.plan(ctx)
		if err != nil {
			return nil, err
		}
		if p.role == role && role == f.ownRole() {
			f.use(p.merged)
			return others, f.describe(false)
		}
		if p.role == role {
			err = f.prepare(ctx, p, others)
		}
		f.untidy = f.untidy || errors.Is(err, errUntidy)
		if err != nil && !errors.Is(err, errUntidy) {
			return nil, err
		}
		f.Close()
		role = ""
	}
}

// prepare carries out a plan. Each step can be repeated after a kill.
func (f *Folder) prepare(ctx context.Context, p plan, others []claim.Claim) error {
	if p.rerun { // so that no other program stays among the writers
		f.recheck = protocolsOf(f.request.Study)
	}
	newcomer := len(f.toCheck(p.merged)) > 0
	if p.stored != nil {
		f.use(p.stored)
		if newcomer || p.rerun || f.untidy {
			if err := f.tidy(ctx, p); err != nil {
				return err
			}
		}
	}
	agreements, err := f.check(ctx, p, others)
	if err != nil {
		return err
	}
	next := *p.merged
	next.Agreements = agreements
	if newcomer || p.rerun { // if another program repeats its rerun, it has this one's rows to set aside
		next.Reruns = rerunsOf(f.request.program(), next.Reruns)
	}
	if p.rerun {
		if err := f.setAsideChosen(ctx); err != nil {
			return err
		}
		next.Reruns = union(next.Reruns, f.request.Rerun.stamp(f.request.program()))
		f.rerunDone = true
	}
	f.use(&next)
	f.recheck, f.untidy = nil, false
	if err := f.describe(newcomer || p.rerun || p.stored != p.merged); err != nil || p.role != settingUp {
		return err
	}
	return f.prepareTables()
}

// use makes a description the folder's.
func (f *Folder) use(d *store.Description) {
	f.study, f.index, f.storedName = d, newIndex(d), storedNames(d, f.request.Study)
}

// prepareTables gives every table of f.study its folder and its columns, while no other process writes.
func (f *Folder) prepareTables() error {
	if _, err := f.settledParts(); err != nil {
		return err
	}
	for _, table := range f.study.Tables {
		if err := f.ensureColumns(table); err != nil {
			return err
		}
	}
	return nil
}
