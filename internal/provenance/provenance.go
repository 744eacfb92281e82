package store

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow/array"

	"manetsweep/internal/canon"
)

// A Build is one compiled program.
type Build struct {
	Hash    string `json:"hash"` // as the column program has it
	Version string `json:"version"`
	Commit  string `json:"commit,omitempty"`
}

// An Agreement lists the hashes of the programs that simulate a protocol alike, as far as replays have
// shown. The empty hash stands for the releases whose rows name no program.
type Agreement struct {
	Programs []string `json:"programs"`
	Writers  []string `json:"writers"` // those that may add rows without another replay
}

// An Origin lists the stored runs that one program has made of one point.
type Origin struct {
	Point        int
	Program      string // its hash, or nothing if the rows name none
	Replications []int
}

// Protocol returns the name of a point's protocol.
func (d *Description) Protocol(point int) string {
	if axis := slices.Index(d.Axes, "protocol"); axis >= 0 {
		return d.Points[point].Values[axis]
	}
	if setting := d.Setting("protocol"); setting != nil && len(setting.Values) > 0 {
		return setting.Values[0]
	}
	return ""
}

// Origins says which program has made each stored run, in the order of the points.
func (s *Study) Origins() ([]Origin, error) {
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
func (d *Description) Unchecked(origins []Origin) map[string][]string {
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
func (d *Description) ProgramName(hash string) string {
	if hash == "" {
		return "an earlier release"
	}
	if build := find(d.Builds, func(b Build) bool { return b.Hash == hash }); build != nil {
		return fmt.Sprintf("program %s (%s)", hash, build.Version)
	}
	return "program " + hash
}
