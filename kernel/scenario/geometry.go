package scenario

import (
	"time"

	"manetsweep/kernel/scenario/internal/track"
)

// Products are converted to float64 throughout, so that no compiler fuses them into a sum and
// rounds differently from another.

type point = track.Point

func length(x, y float64) float64 { return point{X: x, Y: y}.Length() }

func sum(p, q point) point { return point{X: p.X + q.X, Y: p.Y + q.Y, Z: p.Z + q.Z} }

func scaled(p point, by float64) point {
	return point{X: float64(p.X * by), Y: float64(p.Y * by), Z: float64(p.Z * by)}
}

// between returns the point at a share of the way from one to another.
func between(from, to point, share float64) point {
	return sum(from, scaled(sum(to, scaled(from, -1)), share))
}

// endOf returns when a track's leg ends, or until if that is sooner.
func endOf(track []Leg, leg int, until time.Duration) time.Duration {
	if leg+1 < len(track) {
		return min(track[leg+1].Start, until)
	}
	return until
}

// meanSpeed averages over nodes and the time that they are present. Files move a node at once by giving
// it an absurd speed, and such legs count as jumps.
func (in *Instance) meanSpeed(s *Settings) float64 {
	var travelled, present float64
	anyFile := s.anyMovement(func(m *Mobility) bool { return m.Model == fromFile })
	for node, track := range in.Tracks {
		stays := []Spell{{Start: 0, Stop: never}}
		if in.Presence != nil {
			stays = in.Presence[node]
		}
		present += float64(timeIn(stays, Spell{Start: 0, Stop: s.Duration}))
		for i, leg := range track {
			if leg.Start >= s.Duration {
				break
			}
			for len(stays) > 0 && stays[0].Stop <= leg.Start {
				stays = stays[1:]
			}
			if speed := leg.Velocity().Length(); speed < teleport || !anyFile {
				travelled += float64(speed * float64(timeIn(stays, Spell{Start: leg.Start, Stop: endOf(track, i, s.Duration)})))
			}
		}
	}
	if in.Presence == nil { // the same, but for the last bit, which stored results have
		return travelled / float64(s.Duration) / float64(len(in.Tracks))
	}
	return travelled / present
}

// timeIn returns how much of a spell lies in others, which are in order.
func timeIn(spells []Spell, of Spell) (shared time.Duration) {
	for _, spell := range spells {
		if spell.Start >= of.Stop {
			break
		}
		shared += max(min(spell.Stop, of.Stop)-max(spell.Start, of.Start), 0)
	}
	return shared
}
