package samples

import (
	"math"
	"slices"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/track"
	"manetsweep/portable"
)

// dropStrays leaves out the positions that a GPS receiver gives by mistake: 0, 0 while it has no fix, and
// a few in a row far off its path. A log in metres may come from a simulator and mean its jumps, so it keeps
// them unless they take it past the limit of a field.
func (g *Log) dropStrays() {
	b := g.Bounds
	if !g.Degrees && max(b.Size().X, b.Size().Y) <= limit.Span {
		return
	}
	farFromZero := g.Degrees && max(-b.Low.X, b.High.X, -b.Low.Y, b.High.Y) > 1
	var nodes lines.Tally
	var all []Sample
	var neverFixed []int
	dropped := 0
	for place := range g.nodes {
		n := &g.nodes[place]
		all = slices.AppendSeq(all[:0], n.all())
		kept := all
		if farFromZero {
			kept = slices.DeleteFunc(kept, func(s Sample) bool { return s.At.X == 0 && s.At.Y == 0 })
		}
		kept = g.withoutSpikes(kept)
		if len(kept) == 0 && g.First != g.Last { // a placement is written by hand, and so is better mended
			neverFixed = append(neverFixed, place)
		}
		if len(kept) == n.count || len(kept) == 0 {
			continue
		}
		nodes.Add(place - len(neverFixed))
		dropped += n.count - len(kept)
		*n = nodeOf(kept)
	}
	if neverFixed != nil {
		g.lines.WarnAt(0, "leaving out %s whose every position is 0, 0, such as %s", lines.Count(len(neverFixed), "node"), lines.Excerpt(g.IDs[neverFixed[0]]))
		g.remove(neverFixed)
	}
	if dropped > 0 || neverFixed != nil {
		g.recount()
		g.lines.WarnOf(&nodes, "node", "stray positions are left out, "+lines.Count(dropped, "row")+" in all: they are at 0, 0 or far off the node's path")
	}
}

// remove takes out the nodes at some places, which are in order.
func (g *Log) remove(places []int) {
	ids := g.IDs
	for _, place := range slices.Backward(places) {
		g.nodes, ids = slices.Delete(g.nodes, place, place+1), slices.Delete(ids, place, place+1)
	}
	g.Roster = roster.Roster{IDs: ids}
}

// longestSpike is the most samples in a row that are taken for strays. A node that stays away longer may
// really have been moved.
const longestSpike = 10

// withoutSpikes removes the few samples that a node leaps to and straight back from. At either end of the
// path, one leap is enough.
func (g *Log) withoutSpikes(path []Sample) []Sample {
	if len(path) < 3 {
		return path
	}
	kept := []Sample{path[0]}
	for i := 1; i < len(path); i++ {
		i += g.spikeAfter(kept[len(kept)-1], path[i:])
		kept = append(kept, path[i])
	}
	for range 2 { // first the start, and then the end
		kept = kept[g.spikeAtStart(kept):]
		slices.Reverse(kept)
	}
	return kept
}

// spikeAfter counts the stray samples with which the rest of a path begins.
func (g *Log) spikeAfter(before Sample, rest []Sample) int {
	if !g.isLeap(before, rest[0]) {
		return 0
	}
	for count := min(len(rest)-1, longestSpike); count > 0; count-- {
		if g.isLeap(rest[count-1], rest[count]) && g.areFarFrom(rest[:count], before, rest[count]) {
			return count
		}
	}
	return 0
}

// spikeAtStart counts the stray samples with which a path begins. They must be a small part of it, and the
// leap must be much faster than the node goes on, as an aircraft may be faster than sound all the time.
func (g *Log) spikeAtStart(path []Sample) int {
	most := min(max(len(path)/10, 1), longestSpike, len(path)-2)
	for count := 1; count <= most; count++ {
		last, a, b := path[count-1], path[count], path[count+1]
		if g.isLeap(last, a) && g.speedBetween(last, a) > 4*g.speedBetween(a, b) && g.areFarFrom(path[:count], a, b) {
			return count
		}
	}
	return 0
}

// isLeap reports whether one sample is out of reach of another.
func (g *Log) isLeap(a, b Sample) bool {
	const (
		leastDistance = 1000 // metres; GPS noise between samples in quick succession is not a leap
		speedOfSound  = 340
		fastCar       = 70 // m/s; enough for a leap that is longer than any field
	)
	metres := g.metresBetween(a.At, b.At)
	return metres > leastDistance && g.speedBetween(a, b) > speedOfSound || metres > limit.Span && g.speedBetween(a, b) > fastCar
}

// areFarFrom reports whether some samples lie much farther from a and b than these do from each other.
func (g *Log) areFarFrom(samples []Sample, a, b Sample) bool {
	far := 4 * g.metresBetween(a.At, b.At)
	return !slices.ContainsFunc(samples, func(s Sample) bool {
		return min(g.metresBetween(s.At, a.At), g.metresBetween(s.At, b.At)) <= far
	})
}

func (g *Log) speedBetween(a, b Sample) float64 {
	return g.metresBetween(a.At, b.At) / (a.Time - b.Time).Abs().Seconds()
}

// metresBetween is rough for degrees. It leaves out heights.
func (g *Log) metresBetween(a, b track.Point) float64 {
	const metresPerDegree = 111_000
	apart := track.Point{X: a.X - b.X, Y: a.Y - b.Y}
	if !g.Degrees {
		return apart.Length()
	}
	_, cos := portable.SinCosDegrees((a.Y + b.Y) / 2)
	apart.X = float64(math.Remainder(apart.X, 360) * cos)
	return float64(apart.Length() * metresPerDegree)
}
