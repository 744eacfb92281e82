package samples

import (
	"math"
	"slices"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/track"
	"manetsweep/portable"
)

// dropStrays leaves out the positions that a GPS receiver gives by mistake: 0, 0 while it has no fix, and
// single ones far off its path. A log in metres may come from a simulator and mean its jumps, so it keeps
// them unless they take it past the limit of a field.
func (g *Log) dropStrays() {
	b := g.Bounds
	if !g.Degrees && max(b.Size().X, b.Size().Y) <= limit.Span {
		return
	}
	farFromZero := g.Degrees && max(-b.Low.X, b.High.X, -b.Low.Y, b.High.Y) > 1
	var nodes lines.Tally
	var all []Sample
	dropped := 0
	for place := range g.nodes {
		n := &g.nodes[place]
		all = slices.AppendSeq(all[:0], n.all())
		kept := all
		if farFromZero {
			kept = slices.DeleteFunc(kept, func(s Sample) bool { return s.At.X == 0 && s.At.Y == 0 })
		}
		kept = g.withoutSpikes(kept)
		if len(kept) == n.count || len(kept) == 0 {
			continue
		}
		nodes.Add(place)
		dropped += n.count - len(kept)
		*n = nodeOf(kept)
	}
	if dropped > 0 {
		g.recount()
		g.lines.WarnOf(&nodes, "node", "stray positions are left out, "+lines.Count(dropped, "row")+" in all: they are at 0, 0 or far off the node's path")
	}
}

// withoutSpikes removes each sample that its node leaps to and straight back from. At either end of the
// path, one leap is enough.
func (g *Log) withoutSpikes(path []Sample) (kept []Sample) {
	if len(path) < 3 {
		return path
	}
	last := len(path) - 1
	for i, sample := range path {
		var stray bool
		switch i {
		case 0:
			stray = g.isSpike(sample, path[1], path[2])
		case last:
			stray = g.isSpike(sample, path[last-1], path[last-2])
		default:
			stray = g.isSpike(sample, path[i-1], path[i+1])
		}
		if !stray {
			kept = append(kept, sample)
		}
	}
	return kept
}

// isSpike reports whether a sample is out of reach of two others, which lie much closer to each other.
func (g *Log) isSpike(sample, a, b Sample) bool {
	const (
		leastDistance = 1000 // metres; GPS noise between samples in quick succession is not a leap
		speedOfSound  = 340
		fastCar       = 70 // m/s; enough for a leap that is longer than any field
	)
	for _, other := range [...]Sample{a, b} {
		metres := g.metresBetween(sample.At, other.At)
		speed := metres / (sample.Time - other.Time).Abs().Seconds()
		leap := metres > leastDistance && speed > speedOfSound || metres > limit.Span && speed > fastCar
		if !leap || metres < 4*g.metresBetween(a.At, b.At) {
			return false
		}
	}
	return true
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
