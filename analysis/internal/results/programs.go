package results

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"manetsweep/analysis/internal/table"
	"manetsweep/internal/canon"
	"manetsweep/internal/provenance"
)

// programNotes warns of each protocol whose chosen rows come from programs that are not known to agree.
func (s *Selection) programNotes() (notes []string) {
	if s.stored.Table(runsTable).Column(canon.ProgramColumn) == nil {
		return nil
	}
	origins, err := provenance.Origins(s.stored)
	if err != nil {
		return []string{fmt.Sprintf("the programs that made the rows are unknown: %v", err)}
	}
	origins = slices.DeleteFunc(origins, func(origin provenance.Origin) bool { return s.numbers[origin.Point] == Absent })
	unchecked := provenance.Unchecked(&s.stored.Description, origins)
	for _, protocol := range slices.Sorted(maps.Keys(unchecked)) {
		var names []string
		for _, hash := range unchecked[protocol] {
			names = append(names, provenance.ProgramName(&s.stored.Description, hash))
		}
		notes = append(notes, table.Printable(fmt.Sprintf("the rows of %s mix programs that may disagree: %s. "+
			"Do not trust these figures until the grid has been run again, which checks them", protocol, strings.Join(names, " and "))))
	}
	return notes
}
