// Package provenance says which programs have made a study's rows, and whether they are known to agree.
package provenance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow/array"

	"manetsweep/internal/canon"
	"manetsweep/store"
)

// An Origin lists the stored runs that one program has made of one point.
type Origin struct {
	Point        int
	Program      string // its hash, or nothing if the rows name none
	Replications []int
}

// Origins says which program has made each stored run, in the order of the points.
func Origins(s *store.Study) ([]Origin, error) {
	columns := []string{canon.RunIDColumn}
	if s.Tables[0].Column(canon.ProgramColumn) != nil {
		columns = append(columns, canon.ProgramColumn)
	}
	var origins []Origin
	first := 0 // of the origins of the present point
	for batch, err := range s.Scan(canon.Runs, columns...) {
		if err != nil {
			return nil, err
		}
		for row := range int(batch.NumRows()) {
			point, replication, _ := s.Locate(batch.Column(0).ValueStr(row))
			var program string
			if len(columns) > 1 && batch.Column(1).IsValid(row) {
				program = batch.Column(1).(*array.String).Value(row)
			}
			if first < len(origins) && origins[first].Point != point {
				first = len(origins)
			}
			i := first
			for i < len(origins) && origins[i].Program != program {
				i++
			}
			if i == len(origins) {
				origins = append(origins, Origin{Point: point, Program: strings.Clone(program)})
			}
			origins[i].Replications = append(origins[i].Replications, replication)
		}
	}
	return origins, nil
}

// Unchecked returns the protocols whose rows come from several programs that are not known to agree,
// each with the hashes of those programs.
func Unchecked(d *store.Description, origins []Origin) map[string][]string {
	programs := map[string][]string{}
	for _, origin := range origins {
		protocol := d.Protocol(origin.Point)
		if !slices.Contains(programs[protocol], origin.Program) {
			programs[protocol] = append(programs[protocol], origin.Program)
		}
	}
	for protocol, hashes := range programs {
		unknown := func(hash string) bool { return !slices.Contains(d.Agreements[protocol].Programs, hash) }
		if len(hashes) == 1 || !slices.ContainsFunc(hashes, unknown) {
			delete(programs, protocol)
		}
	}
	return programs
}

// ProgramName describes the program with a hash, for a message.
func ProgramName(d *store.Description, hash string) string {
	if hash == "" {
		return "an earlier release"
	}
	for _, build := range d.Builds {
		if build.Hash == hash {
			return fmt.Sprintf("program %s (%s)", hash, build.Version)
		}
	}
	return "program " + hash
}

// Only returns a view of a study that has just the runs of some origins.
func Only(s *store.Study, origins []Origin) *store.Study {
	chosen := map[[2]int]bool{}
	for _, origin := range origins {
		for _, replication := range origin.Replications {
			chosen[[2]int{origin.Point, replication}] = true
		}
	}
	return s.Only(func(point, replication int) bool { return chosen[[2]int{point, replication}] })
}
