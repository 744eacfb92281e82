package chart

import (
	"slices"

	"manetsweep/analysis/internal/results"
)

// A Design says which listed axes of a study vary freely, and which only follow another, as zipped ones
// do. But for its drawn keys, a point is known by its protocol and its levels on the free axes.
type Design struct {
	*results.Study
	Free      []int
	followers map[int][]int
}

// DesignOf finds the free axes of a study.
func DesignOf(s *results.Study) Design {
	s = s.Aligned()
	d := Design{Study: s, followers: map[int][]int{}}
	leaders := []int{results.Protocol}
	for axis := results.Protocol + 1; axis < len(s.Axes); axis++ {
		lacked := slices.ContainsFunc(s.Levels, func(levels []int) bool { return levels[axis] == results.Absent })
		if values := len(s.Axes[axis].Values); s.Axes[axis].Listed() && (values > 1 || values == 1 && lacked && !s.Axes[axis].Own) {
			leaders = append(leaders, axis)
		}
	}
	// From the back, so that of two axes that decide each other, the earlier leads.
	for _, axis := range slices.Backward(slices.Clone(leaders[1:])) {
		if i := slices.IndexFunc(leaders, func(other int) bool { return other != axis && d.leads(other, axis) }); i >= 0 {
			d.followers[leaders[i]] = slices.Concat([]int{axis}, d.followers[axis], d.followers[leaders[i]])
			leaders = slices.DeleteFunc(leaders, func(other int) bool { return other == axis })
		}
	}
	d.Free = leaders[1:]
	return d
}

// leads is Decides, but not for an axis of which only one value is left, as among the pairs of a comparison.
func (d Design) leads(leader, follower int) bool {
	return d.Decides(leader, follower) && d.taken(follower) > 1
}

// taken counts the values of an axis that some point has.
func (d Design) taken(axis int) int {
	seen := map[int]bool{results.Absent: true}
	for _, levels := range d.Levels {
		seen[levels[axis]] = true
	}
	return len(seen) - 1
}

// withFollowers puts after each axis those that follow it.
func (d Design) withFollowers(axes []int) (all []int) {
	for _, axis := range axes {
		all = append(append(all, axis), d.followers[axis]...)
	}
	return all
}

// Abscissas lists the axes to plot against: the drawn ones, or else the free ones, or else the protocol.
func (d Design) Abscissas() []int {
	axes := d.Free
	if d.Sampled() {
		axes = d.DrawnAxes()
	}
	axes = slices.DeleteFunc(slices.Clone(axes), func(axis int) bool { return d.taken(axis) < 2 })
	if len(axes) == 0 {
		return []int{results.Protocol}
	}
	return axes
}

// sources lists the free axes with which another axis changes.
func (d Design) sources(of int) []int {
	if of == results.Protocol || d.Axes[of].Drawn {
		return nil
	} else if slices.Contains(d.Free, of) {
		return []int{of}
	}
	return slices.DeleteFunc(slices.Clone(d.Free), func(source int) bool {
		others := slices.DeleteFunc(slices.Concat([]int{results.Protocol}, d.Free, d.DrawnAxes()), func(axis int) bool { return axis == source })
		met := map[string]int{}
		for _, levels := range d.Levels {
			key := results.Key(levels, others)
			if before, seen := met[key]; seen && before != levels[of] {
				return false
			}
			met[key] = levels[of]
		}
		return !d.Decides(source, of)
	})
}
