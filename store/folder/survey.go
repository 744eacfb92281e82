package folder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"manetsweep/internal/canon"
	"manetsweep/store"
	"manetsweep/store/internal/part"
	"manetsweep/store/internal/runs"
)

// A fault is a part whose rows cannot be used, in any table.
type fault struct {
	part  string
	cause error
}

// A Share counts the runs of one shard.
type Share struct{ Stored, Missing int }

// Survey counts the runs of wanted for each of some shards, and changes nothing. Held is the study
// that dir holds or, as [Compare] gives it, would hold. Each faulty part is an error in faults, which
// says whether its runs count as missing.
//
// Deprecated: only sweep itself needs this.
func Survey(ctx context.Context, dir string, held, wanted *store.Description, shards int) (shares []Share, faults []error, err error) {
	var s *surveyor
	for s == nil || s.parts.Stale() {
		parts, err := part.Committed(dir)
		if err != nil {
			return nil, nil, err
		}
		s = newSurveyor(parts, held)
		s.live = true
		if err := s.survey(ctx); err != nil {
			return nil, nil, err
		}
	}
	for _, fault := range s.faults {
		if errors.Is(fault.cause, errRepeated) {
			faults = append(faults, fmt.Errorf("%w; running the grid sets it aside", fault.cause))
		} else {
			faults = append(faults, fmt.Errorf("%w; its runs count as missing, and running the grid sets it aside", fault.cause))
		}
	}
	if len(s.repeats) > 0 {
		faults = append(faults, fmt.Errorf("%s has some runs twice; running the grid, or sweep compact, keeps each run once", dir))
	}
	if len(s.gaps) > 0 {
		faults = append(faults, s.gaps[0].refusal(dir))
	}
	deal := newDeal(held, shards)
	shares = make([]Share, shards)
	for _, described := range wanted.Points {
		point, _ := s.index.Point(described.ID)
		for replication := range min(wanted.Replications, s.tally.Planned(point)) {
			if run := (runs.Run{Point: point, Replication: replication}); s.tally.Has(run) {
				shares[deal.shard(run)].Stored++
			} else {
				shares[deal.shard(run)].Missing++
			}
		}
	}
	return shares, faults, nil
}

// A surveyor finds out which runs some parts hold, and changes nothing.
type surveyor struct {
	parts *part.Listing
	held  *store.Description
	index runs.Index

	chosen func(runs.Run) bool // other tables are verified only for parts with such a run
	live   bool                // the parts may be in the middle of a commit

	tally   *runs.Tally
	faults  []fault
	gaps    []gap
	repeats map[string]map[runs.Run]bool // for a part with runs of its own, those that another part has too
	small   []string                     // the sound parts that are not full, or that have repeats
}

// errRepeated is the fault of a part that has no run of its own.
var errRepeated = errors.New("only repeats runs that other parts hold, as after copying a folder over its earlier copy")

func newSurveyor(parts *part.Listing, d *store.Description) *surveyor {
	return &surveyor{parts: parts, held: d, index: newIndex(d), chosen: func(runs.Run) bool { return true }}
}

// survey reads the parts. Of two that hold the same run, the one that is read first keeps it. So if
// there are such, it reads them again, beginning with those that have replaced others.
func (s *surveyor) survey(ctx context.Context) error {
	err := s.readAll(ctx, s.parts.Names)
	repeated := func(f fault) bool { return errors.Is(f.cause, errRepeated) }
	if err != nil || len(s.repeats) == 0 && !slices.ContainsFunc(s.faults, repeated) {
		return err
	}
	ranks := map[string]string{}
	for _, name := range s.parts.Names {
		count, _ := part.At(s.parts, canon.Runs, name, part.Verify)
		if !s.parts.Replaced(name) {
			ranks[name] = fmt.Sprintf("%s %09d", timeOf(name), count) // the newest, and then the largest
		}
	}
	names := slices.Clone(s.parts.Names)
	slices.SortStableFunc(names, func(a, b string) int { return strings.Compare(ranks[b], ranks[a]) })
	return s.readAll(ctx, names)
}

// sieveOfRepeats returns the sieve that leaves one row of each run, or nil if no run has two.
func (s *surveyor) sieveOfRepeats() *sieve {
	if len(s.repeats) == 0 {
		return nil
	}
	return newSieve("repeated", func(part string, run runs.Run) bool { return s.repeats[part][run] })
}

func (s *surveyor) readAll(ctx context.Context, names []string) error {
	s.tally, s.repeats = newTally(s.held), map[string]map[runs.Run]bool{}
	s.faults, s.gaps, s.small = nil, nil, nil
	for _, name := range names {
		if err := ctx.Err(); err != nil {
			return err
		}
		err := part.Retry(func() error { return s.add(name) })
		switch {
		case part.Damaged(err) || errors.Is(err, errRepeated):
			s.faults = append(s.faults, fault{name, err})
		case err != nil && !errors.Is(err, fs.ErrNotExist): // a part that vanished was merged or set aside just now
			return err
		}
	}
	return nil
}

// The contents of a part of the runs table.
type contents struct {
	runs    []runs.Run
	metrics []float64 // of the stopping rule
	count   int       // as the part gives it
	full    bool
}

// sharedBytes is the size from which a part with the runs of many shards is verified by only one of
// them. A thousand shards must not each read all of a merged study.
const sharedBytes = 4 << 20

// add counts all of a part's runs, or none.
func (s *surveyor) add(name string) error {
	found, err := part.At(s.parts, canon.Runs, name, s.read)
	if err != nil {
		return err
	}
	repeats := map[runs.Run]bool{}
	for _, run := range found.runs {
		if s.tally.Has(run) {
			repeats[run] = true
		}
	}
	if len(repeats) > 0 && len(repeats) == len(found.runs) {
		return fmt.Errorf("%s %w", s.parts.Path(canon.Runs, name), errRepeated)
	}
	var gaps []gap
	if slices.ContainsFunc(found.runs, s.chosen) {
		for _, table := range s.held.Tables[1:] {
			full, err := part.At(s.parts, table.Name, name, func(path string) (bool, error) { return s.verify(path, &found) })
			if errors.Is(err, fs.ErrNotExist) {
				if _, err := part.At(s.parts, canon.Runs, name, os.Stat); err != nil {
					return err // the whole part has just been set aside
				}
				gaps = append(gaps, gap{table.Name, name, found.runs})
			} else if err != nil {
				return err
			}
			found.full = found.full || full
		}
	}
	for i, run := range found.runs {
		if !repeats[run] {
			s.tally.Add(run, found.metrics[i])
		}
	}
	s.gaps = append(s.gaps, gaps...)
	if len(repeats) > 0 {
		s.repeats[name] = repeats
	}
	if !found.full || len(repeats) > 0 {
		s.small = append(s.small, name)
	}
	return nil
}

// verify checks a part of another table against that of the runs table, and reports whether it is full.
func (s *surveyor) verify(path string, of *contents) (full bool, err error) {
	if info, err := os.Stat(path); err != nil || info.Size() >= sharedBytes && !s.chosen(of.runs[0]) {
		return false, err
	}
	file, err := part.OpenVerified(path)
	if err != nil {
		return false, err
	}
	defer file.Close()
	if file.Count < of.count || file.Count > of.count && !s.live {
		return false, &part.Damage{Path: path, Cause: part.ErrUneven}
	}
	return file.Full(), nil
}

func (s *surveyor) read(path string) (contents, error) {
	file, err := part.OpenVerified(path)
	if err != nil {
		return contents{}, err
	}
	defer file.Close()
	found := contents{count: file.Count, full: file.Full()}
	for group := range file.Groups() {
		more, err := file.Runs(group, s.index)
		var values []parquet.Value
		if err == nil && s.held.Stop != nil {
			values, err = file.Read(group, s.held.Stop.Metric, nil)
		}
		if err != nil {
			return contents{}, err
		}
		found.runs = append(found.runs, more...)
		for _, value := range values {
			found.metrics = append(found.metrics, part.Number(value))
		}
		for len(found.metrics) < len(found.runs) {
			found.metrics = append(found.metrics, math.NaN())
		}
	}
	return found, nil
}
