package folder

import (
	"context"
	"errors"
	"io/fs"
	"math"
	"path/filepath"
	"slices"

	"github.com/parquet-go/parquet-go"

	"manetsweep/internal/part"
	"manetsweep/internal/study"
)

// A Fault is a batch whose rows cannot be used.
type Fault struct {
	Part  string
	Cause error
}

// Survey finds out which runs dir holds, and changes nothing. It verifies the other tables' parts
// only for batches that have a chosen run, so that shards share that work.
func Survey(ctx context.Context, dir string, d *study.Description, chosen func(study.Run) bool) (*study.Tally, []Fault, error) {
	names, err := part.List(dir, study.Runs)
	if err != nil {
		return nil, nil, err
	}
	s := surveyor{dir, d, study.NewIndex(d), study.NewTally(d), chosen}
	var faults []Fault
	for _, name := range names {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		err := s.add(name)
		_, damaged := errors.AsType[*part.Damage](err)
		switch {
		case damaged:
			faults = append(faults, Fault{name, err})
		case err != nil && !errors.Is(err, fs.ErrNotExist): // a part that vanished was set aside just now
			return nil, nil, err
		}
	}
	return s.tally, faults, nil
}

// Resume returns the stored runs, having set aside the faulty batches.
func (f *Folder) Resume(ctx context.Context, chosen func(study.Run) bool) (*study.Tally, error) {
	tally, faults, err := Survey(ctx, f.request.Dir, f.Study, chosen)
	for _, fault := range faults {
		if err := f.setAside(fault); err != nil {
			return nil, f.explain(err)
		}
	}
	return tally, err
}

type surveyor struct {
	dir    string
	study  *study.Description
	index  study.Index
	tally  *study.Tally
	chosen func(study.Run) bool
}

// add counts all of a batch's runs, or none.
func (s *surveyor) add(name string) error {
	path := filepath.Join(s.dir, study.Runs, name)
	runs, metrics, err := s.read(path)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(runs, s.tally.Has) {
		return &part.Damage{Path: path, Cause: errors.New("an earlier part holds the same run")}
	}
	if slices.ContainsFunc(runs, s.chosen) {
		for _, table := range s.study.Tables[1:] {
			detail := filepath.Join(s.dir, table.Name, name)
			if err := part.Verify(detail); errors.Is(err, fs.ErrNotExist) {
				return &part.Damage{Path: detail, Cause: errors.New("it is missing")}
			} else if err != nil {
				return err
			}
		}
	}
	for i, run := range runs {
		s.tally.Add(run, metrics[i])
	}
	return nil
}

// read returns the runs in a part, and their values of the stopping rule's metric.
func (s *surveyor) read(path string) (runs []study.Run, metrics []float64, err error) {
	file, err := part.OpenVerified(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	for group := range file.Groups() {
		more, err := file.Runs(group, s.index)
		var values []parquet.Value
		if err == nil && s.study.Stop != nil {
			values, err = file.Read(group, s.study.Stop.Metric, nil)
		}
		if err != nil {
			return nil, nil, err
		}
		runs = append(runs, more...)
		for _, value := range values {
			metrics = append(metrics, part.Number(value))
		}
		for len(metrics) < len(runs) {
			metrics = append(metrics, math.NaN())
		}
	}
	return runs, metrics, nil
}
