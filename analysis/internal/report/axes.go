package report

import (
	"slices"

	"manetsweep/analysis/internal/results"
)

// A design says which axes of a study vary freely, and which only follow another, as zipped ones do.
// A point is known by its protocol and its levels on the free axes.
type design struct {
	*results.Study
	free      []int
	followers map[int][]int
}

func designOf(s *results.Study) design {
	d := design{Study: s, followers: map[int][]int{}}
	leaders := []int{results.Protocol}
	for axis := results.Protocol + 1; axis < len(s.Axes); axis++ {
		lacked := slices.ContainsFunc(s.Levels, func(levels []int) bool { return levels[axis] == results.Absent })
		if values := len(s.Axes[axis].Values); values > 1 || values == 1 && lacked && !s.Axes[axis].Own {
			leaders = append(leaders, axis)
		}
	}
	// From the back, so that of two axes that decide each other, the earlier leads.
	for _, axis := range slices.Backward(slices.Clone(leaders[1:])) {
		if i := slices.IndexFunc(leaders, func(other int) bool { return other != axis && d.decides(other, axis) }); i >= 0 {
			d.followers[leaders[i]] = slices.Concat([]int{axis}, d.followers[axis], d.followers[leaders[i]])
			leaders = slices.DeleteFunc(leaders, func(other int) bool { return other == axis })
		}
	}
	d.free = leaders[1:]
	return d
}

// decides reports that wherever the follower applies, the leader's value tells the follower's.
func (d design) decides(leader, follower int) bool {
	if len(d.Axes[follower].Values) < 2 {
		return false
	}
	told := map[int]int{}
	for _, levels := range d.Levels {
		if levels[follower] == results.Absent {
			continue
		}
		if before, seen := told[levels[leader]]; levels[leader] == results.Absent || seen && before != levels[follower] {
			return false
		}
		told[levels[leader]] = levels[follower]
	}
	return true
}

// withFollowers puts after each axis those that follow it.
func (d design) withFollowers(axes []int) (all []int) {
	for _, axis := range axes {
		all = append(append(all, axis), d.followers[axis]...)
	}
	return all
}

// abscissas lists the axes to plot against. With nothing else to vary, that is the protocol.
func (d design) abscissas() []int {
	axes := slices.DeleteFunc(slices.Clone(d.free), func(axis int) bool { return len(d.Axes[axis].Values) < 2 })
	if len(axes) == 0 {
		return []int{results.Protocol}
	}
	return axes
}
