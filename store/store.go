// Package store reads the results of a study as Arrow record batches.
//
// A results folder holds a description of its study, and a folder of Parquet parts for each table:
//
//	s, err := store.Open("results/speeds")
//	...
//	for batch, err := range s.Scan("runs", "protocol", "pdr") {
//		...
//	}
//
// A folder can be read while a sweep writes to it, and after one was killed. Only committed rows
// are seen: those of runs whose row in the runs table is stored. Package [manetsweep/store/folder] writes one.
package store

import (
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/arrow/array"

	"manetsweep/internal/canon"
	"manetsweep/internal/realpath"
	"manetsweep/store/internal/part"
	"manetsweep/store/internal/runs"
)

// A Study is an open results folder. It holds no files open.
type Study struct {
	Description
	Dir string

	index runs.Index

	// Parts grow and are merged, so it is the runs that are kept from when the folder was opened.
	parts  *part.Listing
	stored []stretch // of the runs table
	counts []int     // of the runs in each part
	damage error     // why that table could not be read
}

// Open reads the description of the study in dir, and finds its runs. Every scan of the result sees
// the runs that were stored at this moment. A damaged part is an error of the scans.
func Open(dir string) (*Study, error) {
	dir = realpath.Clean(dir)
	for doubted := false; ; {
		// Parts come first: a description covers all rows older than itself, since a study only grows.
		parts, err := part.Committed(dir)
		if err != nil {
			return nil, err
		}
		description, err := Describe(dir)
		if err != nil {
			return nil, err
		}
		s := &Study{Description: *description, Dir: dir, index: description.index(), parts: parts}
		s.stored, s.damage = s.stretches(parts, canon.Runs, nil)
		if s.damage != nil && slices.ContainsFunc(parts.Names, parts.Replaced) {
			parts.Names = slices.DeleteFunc(parts.Names, parts.Replaced)
			s.stored, s.damage = s.stretches(parts, canon.Runs, nil)
		}
		s.counts = make([]int, len(parts.Names))
		for _, run := range s.stored {
			s.counts[run.part]++
		}
		switch {
		case parts.Stale():
		case s.damage != nil && !doubted: // a part may have gained the rows of a newer description
			doubted = true
		default:
			return s, nil
		}
	}
}

// Locate returns the index in Points and the replication of a run_id, if the study has such a run.
// It is [Description.Locate], in constant time.
func (s *Study) Locate(runID string) (point, replication int, ok bool) {
	run, ok := s.index.Run(runID)
	return run.Point, run.Replication, ok
}

// Only returns a view of the study whose scans give only the chosen runs.
func (s *Study) Only(chosen func(point, replication int) bool) *Study {
	view := *s
	view.stored = slices.DeleteFunc(slices.Clone(s.stored), func(rows stretch) bool {
		return !chosen(int(rows.run)/s.Replications, int(rows.run)%s.Replications)
	})
	return &view
}

// Planned returns the number of replications that each point has when the study is complete. That is
// Replications, but for a point whose stored runs already meet the stopping rule.
func (s *Study) Planned() ([]int, error) {
	tally := runs.NewTally(len(s.Points), s.Replications, (*runs.Stop)(s.Stop))
	if s.Stop != nil {
		for batch, err := range s.Scan(canon.Runs, canon.RunIDColumn, s.Stop.Metric) {
			if err != nil {
				return nil, err
			}
			ids, metric := batch.Column(0).(*array.String), batch.Column(1)
			for row := range ids.Len() {
				value := math.NaN()
				switch number := metric.GetOneForMarshal(row).(type) {
				case int64:
					value = float64(number)
				case float64:
					value = number
				}
				run, _ := s.index.Run(ids.Value(row))
				tally.Add(run, value)
			}
		}
	}
	planned := make([]int, len(s.Points))
	for point := range planned {
		planned[point] = tally.Planned(point)
	}
	return planned, nil
}
