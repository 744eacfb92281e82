package scenario

import (
	"math"
	"testing"
	"time"
)

// Each model is held to what its authors say of it.

// Liang and Haas: the process is Gaussian, with a variance that does not depend on alpha, and with
// the correlation alpha^k over k updates.
func TestGaussMarkovRemembersAsAlphaSays(t *testing.T) {
	for _, alpha := range []float64{0, 0.5, 0.9, 1} {
		s := settings(func(s *Settings) {
			s.Nodes, s.Width, s.Height, s.Depth, s.Duration = 5000, 1e5, 1e5, 1e5, 4*time.Second
			s.Mobility.Model, s.Mobility.Alpha, s.Mobility.SpeedDeviation = gaussMarkov, alpha, 0.1
		})
		var speeds, pitches, turns, within sample
		var products [4]sample
		for _, track := range draw(t, s, 0).Tracks {
			if len(track) != 4 {
				continue // it has bounced
			}
			standard := func(leg int) float64 { return (track[leg].Velocity().Length() - 5.5) / 0.9 }
			for lag := range products {
				products[lag].add(standard(0) * standard(lag))
			}
			speeds.add(standard(3))
			within.count(math.Abs(standard(3)) < 1)
			pitches.add(math.Pow(math.Asin(track[3].VZ/track[3].Velocity().Length())*180/math.Pi, 2))
			turn := math.Atan2(track[1].VY, track[1].VX) - math.Atan2(track[0].VY, track[0].VX)
			turns.add(math.Pow(math.Remainder(turn*180/math.Pi, 360), 2))
		}
		for lag := range products {
			products[lag].expect(t, "the speed's correlation", math.Pow(alpha, float64(lag)))
		}
		speeds.expect(t, "the mean speed", 0)
		within.expect(t, "the share within a deviation", 0.6827)
		pitches.expect(t, "the pitch's variance", 10*10)
		turns.expect(t, "a turn's variance", 2*(1-alpha)*30*30)
	}
}

// Royer, Melliar-Smith and Moser: nodes turn only at the boundary, by a uniform angle, and do not gather
// in the middle as under random waypoint.
func TestRandomDirectionKeepsNodesFromTheMiddle(t *testing.T) {
	s := settings(func(s *Settings) { s.Nodes = 4000 })
	inMiddle := func(in *Instance) float64 {
		var share sample
		for _, track := range in.Tracks {
			at := legAt(track, s.Duration).At(s.Duration)
			share.count(max(math.Abs(at.X-500), math.Abs(at.Y-500)) < 250)
		}
		return share.mean()
	}
	waypoints := inMiddle(draw(t, s, 0))
	s.Mobility.Model = randomDirection
	in := draw(t, s, 0)
	if got := inMiddle(in); got > 0.25 || waypoints < 0.4 {
		t.Errorf("the middle quarter has %g of the nodes, and %g under random waypoint", got, waypoints)
	}
	var angles sample
	for _, track := range in.Tracks {
		for _, leg := range track[1:] {
			if min(leg.X, leg.Y, 1000-leg.X, 1000-leg.Y) != 0 {
				t.Fatalf("a node turns at %v", leg)
			}
			if leg.X == 0 {
				angles.add(math.Abs(math.Atan2(leg.VY, leg.VX)))
			}
		}
	}
	angles.expect(t, "the angle from the wall's normal", math.Pi/4)
}

// Bai, Sadagopan and Helmy: nodes keep to the streets, and go straight on, left and right with the
// chances 0.5, 0.25 and 0.25.
func TestManhattanTurns(t *testing.T) {
	for _, chance := range []float64{0.5, 0.1} {
		s := settings(func(s *Settings) {
			s.Nodes, s.Height, s.Depth = 1000, 500, 50
			s.Mobility.Model, s.Mobility.TurnProbability = manhattan, chance
		})
		var left, right, changes sample
		for _, track := range draw(t, s, 0).Tracks {
			for i, leg := range track[1:] {
				before := track[i]
				if math.Mod(leg.X, 200) != 0 || math.Mod(leg.Y, 100) != 0 || leg.VX*leg.VY != 0 || leg.Z != before.Z || leg.VX*before.VX+leg.VY*before.VY < 0 {
					t.Fatalf("%v follows %v", leg, before)
				}
				changes.count(math.Abs(leg.Velocity().Length()-before.Velocity().Length()) > 1e-9)
				if min(leg.X, leg.Y, 1000-leg.X, 500-leg.Y) > 0 {
					side := before.VX*leg.VY - before.VY*leg.VX
					left.count(side > 0)
					right.count(side < 0)
				}
			}
		}
		left.expect(t, "the share of left turns", chance/2)
		right.expect(t, "the share of right turns", chance/2)
		changes.expect(t, "the share of new speeds", 0.2)
	}
}

// Hong, Gerla, Pei and Chiang: a member moves by its group's motion plus a random one of its own, within
// a radius of the reference point.
func TestGroupsMoveTogether(t *testing.T) {
	s := settings(func(s *Settings) {
		s.Nodes, s.Width, s.Height, s.Depth = 400, 5000, 5000, 2000
		s.Mobility.Model, s.Mobility.GroupSize, s.Mobility.MinSpeed = inGroups, 4, 8
	})
	in := draw(t, s, 0)
	var mates, strangers, drift sample
	cosine := func(a, b Leg) float64 {
		return (a.VX*b.VX + a.VY*b.VY + a.VZ*b.VZ) / a.Velocity().Length() / b.Velocity().Length()
	}
	for node, track := range in.Tracks {
		w := walker{Settings: s, streams: streams{seed: 1}}
		w.drawCentre(node / 4)
		centre := w.centre
		for _, leg := range track {
			reference := legAt(centre, leg.Start)
			if off := leg.At(leg.Start).Distance(reference.At(leg.Start)); off > 100.001 {
				t.Fatalf("node %d is %g m from its centre", node, off)
			}
			own := leg.Velocity().Distance(reference.Velocity()) / reference.Velocity().Length()
			drift.count(math.Abs(own-0.1) < 1e-9)
			mates.add(cosine(leg, legAt(in.Tracks[node^1], leg.Start)))
			strangers.add(cosine(leg, legAt(in.Tracks[node^4], leg.Start)))
		}
	}
	// Only a bounce sets a member apart.
	if drift.mean() < 0.95 || mates.mean() < 0.95 || math.Abs(strangers.mean()) > 0.2 {
		t.Errorf("%g of the legs drift as set; courses agree by %g in a group, and %g across groups", drift.mean(), mates.mean(), strangers.mean())
	}
}
