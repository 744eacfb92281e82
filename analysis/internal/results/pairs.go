package results

import (
	"slices"
	"strings"

	"manetsweep/analysis/internal/words"
)

// A Pair is a point and a point of the baseline that differs from it in no other setting that both
// have. Replication by replication, the two had the same seed.
type Pair struct{ Point, Base int }

// Pairing is all the pairs that a baseline has in a study. A baseline is one value of one axis.
type Pairing struct {
	Baseline     string // as it is shown: a protocol, or "key = value"
	Along, Level int    // its axis, and its place on it
	Pairs        []Pair

	// Places locates each pair in the grid. An axis that only the baseline has takes its value,
	// which tells apart the pairs that a point forms with the baseline's variants.
	Places [][]int

	Unpaired []int // points with another value that have no counterpart

	protocol string // the baseline, if it is one
	zips     []zip  // those in which a pair must be at the same step
}

// BaseHeading is a short name for the baseline.
func (p *Pairing) BaseHeading() string {
	if p.Along == Protocol {
		return p.Baseline
	}
	return "baseline"
}

// mostPairs is reached only when two protocols both have long axes of their own.
const mostPairs = 200_000

// Pair finds the counterparts of each point among those of the baseline: a protocol, or AXIS=VALUE.
func (s *Study) Pair(baseline string) (*Pairing, error) {
	p, err := s.baseline(baseline)
	if err != nil {
		return nil, err
	}
	groups := map[int][]int{}
	for point, levels := range s.Levels {
		groups[levels[p.Along]] = append(groups[levels[p.Along]], point)
	}
	axis := &s.Axes[p.Along]
	if len(groups) == 1 {
		return nil, Refusef("%s has no %s but %s; add one to the grid and run it again", s.subject(), axis.Key, axis.Text(p.Level))
	}
	p.zips = slices.DeleteFunc(s.zips(), func(z zip) bool { return slices.Contains(z.axes, p.Along) })
	binding := s.applying(groups[p.Level], s.binding(p.Along))
	for level := Absent; level < len(axis.Values); level++ {
		if level == p.Level {
			continue
		}
		if err := p.add(s, groups[level], groups[p.Level], s.applying(groups[level], binding)); err != nil {
			return nil, err
		}
	}
	if len(p.Pairs) == 0 {
		return nil, Refusef("no point of %s has the settings of a point of %s, so no runs can be paired; is %s zipped with another key?",
			s.subject(), p.Baseline, axis.Key)
	}
	return p, nil
}

// subject names the chosen points in an error.
func (s *Study) subject() string {
	if s.Where == "" {
		return s.Stored.Dir
	}
	return s.Stored.Dir + ", where " + s.Where + ","
}

func (s *Study) baseline(text string) (*Pairing, error) {
	key, value, hasKey := strings.Cut(text, "=")
	if !hasKey {
		key, value = s.Axes[Protocol].Key, text
	}
	along, err := s.Axis(strings.TrimSpace(key))
	if err != nil {
		return nil, err
	}
	axis := &s.Axes[along]
	p := &Pairing{Along: along, Level: axis.find(strings.TrimSpace(value))}
	switch {
	case axis.Drawn:
		return nil, Refusef("%s is drawn, so no two points differ in it alone; choose a key whose values are listed", axis.Key)
	case p.Level == Absent:
		return nil, Refusef("%s has no %s %q; it has %s", s.subject(), axis.Key, value, strings.Join(axis.Values, ", "))
	case along == Protocol:
		p.Baseline, p.protocol = axis.Text(p.Level), axis.Text(p.Level)
	default:
		p.Baseline = axis.Key + " = " + axis.Brief(p.Level)
	}
	return p, nil
}

// find returns the level of a value, in any of the ways in which a grid or a table may spell it.
func (a *Axis) find(value string) int {
	if level := slices.Index(a.Values, value); level >= 0 {
		return level
	}
	bare := strings.NewReplacer(" ", "", "/s", "", `"`, "", "'", "").Replace // 11Mb is 11 Mb/s
	for level, text := range a.Values {
		spellings := []string{text, a.Brief(level), words.Value(a.Column, text)}
		if Number(text) == Number(value) || slices.ContainsFunc(spellings, func(s string) bool { return strings.EqualFold(bare(s), bare(value)) }) {
			return level
		}
	}
	return Absent
}

// binding lists the axes on which a pair must agree. Keys that are derived, or zipped with the axis
// of the comparison, change with it. But protocols are compared only in the same scenario.
func (s *Study) binding(along int) (axes []int) {
	for axis := range s.Axes {
		follows := along != Protocol && axis != Protocol && s.Decides(along, axis)
		if axis != along && !s.Axes[axis].Derived && !follows {
			axes = append(axes, axis)
		}
	}
	return axes
}

// applying keeps the axes that apply to some of the points.
func (s *Study) applying(points, axes []int) []int {
	return slices.DeleteFunc(slices.Clone(axes), func(axis int) bool {
		return !slices.ContainsFunc(points, func(point int) bool { return s.Levels[point][axis] != Absent })
	})
}

// add pairs points with those of the baseline that agree on the common axes.
func (p *Pairing) add(s *Study, points, base, common []int) error {
	counterparts := map[string][]int{}
	for _, point := range base {
		key := Key(s.Levels[point], common)
		counterparts[key] = append(counterparts[key], point)
	}
	for _, point := range points {
		levels := s.Levels[point]
		found := s.ofSameDraw(point, p.ofSameStep(point, counterparts[Key(levels, common)]))
		if len(found) == 0 && levels[p.Along] != Absent {
			p.Unpaired = append(p.Unpaired, point)
		}
		if len(p.Pairs)+len(found) > mostPairs {
			return Refusef("%s has so many variants of %s that they form over %d pairs; choose another baseline", s.Stored.Dir, p.Baseline, mostPairs)
		}
		for _, counterpart := range found {
			place := slices.Clone(levels)
			for axis, level := range place {
				if level == Absent && axis != p.Along {
					place[axis] = s.Levels[counterpart][axis]
				}
			}
			p.Pairs, p.Places = append(p.Pairs, Pair{point, counterpart}), append(p.Places, place)
		}
	}
	return nil
}

// ofSameStep keeps the counterparts whose own keys are zipped with the point's.
func (p *Pairing) ofSameStep(point int, counterparts []int) []int {
	for _, z := range p.zips {
		counterparts = slices.DeleteFunc(slices.Clone(counterparts), func(counterpart int) bool { return z.parts(point, counterpart) })
	}
	return counterparts
}

// ofSameDraw narrows a point's counterparts to those that were drawn with it, if any were. Otherwise two
// protocols with drawn keys of their own would pair each draw with every other.
func (s *Study) ofSameDraw(point int, counterparts []int) []int {
	draw := func(point int) int { return s.Stored.Points[s.Points[point]].Sample }
	var same []int
	for _, counterpart := range counterparts {
		if draw(counterpart) == draw(point) {
			same = append(same, counterpart)
		}
	}
	if same == nil {
		return counterparts
	}
	return same
}
