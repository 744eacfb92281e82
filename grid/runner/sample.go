package runner

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"

	"manetsweep/internal/provenance"
	"manetsweep/store"
)

// Which stored runs are replayed. A change to a protocol may show only at some points, such as the
// fastest, or the largest under one link layer. So the sample goes for breadth: many points, few runs of each.
const (
	mostPoints     = 16 // of one protocol and program
	leastRuns      = 4  // of one protocol and program, if it has few points
	runsOfAPoint   = 2  // for Verify
	mostCandidates = 2000
	axisLevels     = 8 // an axis with more values is cut into this many ranges
)

// samplePoints takes some runs of every origin. Points share their seeds, so each takes other replications.
func samplePoints(origins []provenance.Origin, runs int) []provenance.Origin {
	sample := slices.Clone(origins)
	for i, origin := range origins {
		stored := len(origin.Replications)
		taken := make([]int, min(runs, stored))
		for k := range taken {
			taken[k] = origin.Replications[(i+k*stored/len(taken))%stored]
		}
		slices.Sort(taken)
		sample[i].Replications = taken
	}
	return sample
}

// sampleProtocols takes a few runs of each protocol, from each program that has made some.
func sampleProtocols(d *store.Description, origins []provenance.Origin) (sample []provenance.Origin) {
	var groups [][]provenance.Origin
	places := map[[2]string]int{}
	for _, origin := range origins {
		key := [2]string{d.Protocol(origin.Point), origin.Program}
		if _, known := places[key]; !known {
			places[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], origin)
	}
	for _, group := range groups {
		group = mostVaried(d, group)
		runs := (leastRuns + len(group) - 1) / len(group)
		sample = append(sample, samplePoints(group, runs)...)
	}
	return sample
}

// mostVaried chooses points one by one. Each is the one that adds the most values of axes that the
// chosen ones lack, and among those the most pairs of values.
func mostVaried(d *store.Description, origins []provenance.Origin) (chosen []provenance.Origin) {
	if len(origins) <= mostPoints {
		return origins
	}
	levels := levelsOf(d, origins)
	candidates := rand.New(rand.NewPCG(1, 1)).Perm(len(origins))
	candidates = candidates[:min(len(candidates), mostCandidates)]
	type pair struct{ axisA, levelA, axisB, levelB int } // a single value is paired with itself
	pairsOf := func(candidate int, visit func(pair)) {
		for a, level := range levels[candidate] {
			for b := range a + 1 {
				visit(pair{a, level, b, levels[candidate][b]})
			}
		}
	}
	seen := map[pair]bool{}
	for range mostPoints {
		best, bestGain := 0, -1
		for i, candidate := range candidates {
			gain := 0
			pairsOf(candidate, func(p pair) {
				if !seen[p] && p.axisA == p.axisB {
					gain += len(d.Axes) * len(d.Axes) // more than all pairs together
				} else if !seen[p] {
					gain++
				}
			})
			if gain > bestGain {
				best, bestGain = i, gain
			}
		}
		pairsOf(candidates[best], func(p pair) { seen[p] = true })
		chosen = append(chosen, origins[candidates[best]])
		candidates = slices.Delete(candidates, best, best+1)
	}
	return chosen
}

// levelsOf numbers each origin's value on each axis. On an axis with many values, the least and the
// greatest keep numbers of their own, and the others share theirs with their neighbours.
func levelsOf(d *store.Description, origins []provenance.Origin) [][]int {
	byValue := func(a, b string) int {
		x, _ := strconv.ParseFloat(a, 64)
		y, _ := strconv.ParseFloat(b, 64)
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(a, b))
	}
	levels := make([][]int, len(origins))
	for axis := range d.Axes {
		var values []string
		for _, origin := range origins {
			values = append(values, d.Points[origin.Point].Values[axis])
		}
		sorted := slices.Compact(slices.SortedFunc(slices.Values(values), byValue))
		for i, value := range values {
			level, _ := slices.BinarySearchFunc(sorted, value, byValue)
			if len(sorted) > mostPoints && level > 0 {
				level = 1 + (level-1)*(axisLevels-2)/(len(sorted)-2)
			}
			levels[i] = append(levels[i], level)
		}
	}
	return levels
}
