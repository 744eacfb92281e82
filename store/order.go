package store

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"manetsweep/internal/canon"
	"manetsweep/store/internal/part"
)

// A stretch is the rows that one run has in a part. They keep their numbers when the part grows.
type stretch struct {
	run         int32 // the run's place in the study: by point, then by replication
	part        int32
	first, rows int32
}

// A repairable is a fault in a folder, with advice for the folder's owner.
type repairable struct {
	fault  error
	advice string
}

func (r *repairable) Error() string { return r.fault.Error() + "; " + r.advice }
func (r *repairable) Unwrap() error { return r.fault }

// Fault leaves out the advice, for a reader who must not change the folder.
func (r *repairable) Fault() error { return r.fault }

func byStorage(a, b stretch) int {
	return cmp.Or(cmp.Compare(a.part, b.part), cmp.Compare(a.first, b.first))
}

// find returns where a table has the rows of the study's runs, from the given one on. If parts have been
// merged, it lists them anew.
func (s *Study) find(parts *part.Listing, table string, from int32) (*part.Listing, []stretch, error) {
	if parts == nil || s.damage != nil {
		return parts, nil, s.damage
	}
	if table == canon.Runs && from == 0 && parts == s.parts && !parts.Stale() {
		return parts, s.stored, nil
	}
	for {
		found, err := s.stretches(parts, table, func(run int32) bool {
			_, stored := slices.BinarySearchFunc(s.stored, run, func(a stretch, run int32) int { return cmp.Compare(a.run, run) })
			return stored && run >= from
		})
		if !parts.Stale() {
			return parts, found, err
		}
		if parts, err = part.Committed(s.Dir); err != nil {
			return nil, nil, err
		}
	}
}

// stretches verifies a table's parts, and returns where the rows of the wanted runs lie, in the study's
// order. If wanted is nil, every row must be of the study.
func (s *Study) stretches(parts *part.Listing, table string, wanted func(run int32) bool) ([]stretch, error) {
	var found []stretch
	for i := range parts.Names {
		var more []stretch
		err := part.Retry(func() (err error) { more, err = s.stretchesOf(parts, table, i, wanted); return err })
		if errors.Is(err, fs.ErrNotExist) && table != canon.Runs {
			return nil, &repairable{err, "put it back, or run the grid with --rerun true to do all runs again"}
		} else if part.Damaged(err) || errors.Is(err, fs.ErrNotExist) {
			return nil, &repairable{err, "running the grid again sets the part aside and repeats its runs"}
		} else if err != nil {
			return nil, err
		}
		found = append(found, more...)
	}
	slices.SortFunc(found, func(a, b stretch) int {
		if a.run != b.run {
			return cmp.Compare(a.run, b.run)
		}
		return byStorage(a, b)
	})
	for i := 1; i < len(found); i++ {
		if a, b := found[i-1], found[i]; a.run == b.run && a.part != b.part {
			fault := fmt.Errorf("%s and %s hold the same run", parts.Path(table, parts.Names[a.part]), parts.Path(table, parts.Names[b.part]))
			return nil, &repairable{fault, "running the grid again, or sweep compact, keeps each run once"}
		}
	}
	return found, nil
}

func (s *Study) stretchesOf(parts *part.Listing, table string, number int, wanted func(run int32) bool) (found []stretch, err error) {
	file, err := part.At(parts, table, parts.Names[number], part.OpenVerified)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if wanted != nil && file.Count > 0 && parts == s.parts && file.Count < s.counts[number] {
		return nil, &part.Damage{Path: parts.Path(table, parts.Names[number]), Cause: part.ErrUneven}
	}
	var last []byte
	row, taken := int32(0), false
	for group := range file.Groups() {
		ids, err := file.IDs(group)
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			if row == 0 || !bytes.Equal(id.ByteArray(), last) {
				last = id.ByteArray()
				run, known := s.index.Run(string(last))
				if !known && wanted == nil {
					return nil, file.Stranger(id)
				}
				place := int32(run.Point*s.Replications + run.Replication)
				taken = known && (wanted == nil || wanted(place))
				if taken {
					found = append(found, stretch{run: place, part: int32(number), first: row})
				}
			}
			row++
			if taken {
				found[len(found)-1].rows++
			}
		}
	}
	return found, nil
}
