package results

import (
	"fmt"
	"slices"
	"strings"
)

// A Pair is a point and a point of the baseline protocol that differs from it in no setting that
// both protocols have. Replication by replication, the two saw the same scenario.
type Pair struct{ Point, Base int }

// Pairing is all the pairs that a baseline has in a study.
type Pairing struct {
	Baseline string
	Pairs    []Pair

	// Places locates each pair in the grid. An axis that only the baseline has takes its value,
	// which tells apart the pairs that a point forms with the baseline's variants.
	Places [][]int

	Unpaired []int // points of other protocols that have no counterpart
}

// mostPairs is reached only when two protocols both have long axes of their own.
const mostPairs = 200_000

// Pair finds the counterparts of each point among those of the baseline.
func (s *Study) Pair(baseline string) (*Pairing, error) {
	protocols := s.Axes[Protocol].Values
	base := slices.Index(protocols, baseline)
	switch {
	case base < 0:
		return nil, RequestError(fmt.Sprintf("%s has no protocol %q; it has %s", s.Stored.Dir, baseline, strings.Join(protocols, ", ")))
	case len(protocols) == 1:
		return nil, RequestError(fmt.Sprintf("%s has no protocol but %s; add one to the grid and run it again", s.Stored.Dir, baseline))
	}
	p := &Pairing{Baseline: baseline}
	applies := s.Applicable(Protocol)
	for protocol := range protocols {
		if protocol == base {
			continue
		}
		var common []int
		for axis := Protocol + 1; axis < len(s.Axes); axis++ {
			if applies[protocol][axis] && applies[base][axis] {
				common = append(common, axis)
			}
		}
		if err := p.add(s, protocol, base, common); err != nil {
			return nil, err
		}
	}
	if len(p.Pairs) == 0 {
		return nil, RequestError(fmt.Sprintf("no point of %s has the settings of a point of %s, so no runs can be paired; is protocol zipped with another key?",
			s.Stored.Dir, baseline))
	}
	return p, nil
}

// add pairs the points of two protocols that agree on the common axes.
func (p *Pairing) add(s *Study, protocol, base int, common []int) error {
	counterparts := map[string][]int{}
	for point, levels := range s.Levels {
		if levels[Protocol] == base {
			key := Key(levels, common)
			counterparts[key] = append(counterparts[key], point)
		}
	}
	for point, levels := range s.Levels {
		if levels[Protocol] != protocol {
			continue
		}
		found := counterparts[Key(levels, common)]
		if len(found) == 0 {
			p.Unpaired = append(p.Unpaired, point)
		}
		if len(p.Pairs)+len(found) > mostPairs {
			return RequestError(fmt.Sprintf("%s has so many variants of %s that they form over %d pairs; choose another baseline",
				s.Stored.Dir, p.Baseline, mostPairs))
		}
		for _, counterpart := range found {
			place := slices.Clone(levels)
			for axis, level := range place {
				if level == Absent {
					place[axis] = s.Levels[counterpart][axis]
				}
			}
			p.Pairs, p.Places = append(p.Pairs, Pair{point, counterpart}), append(p.Places, place)
		}
	}
	return nil
}
