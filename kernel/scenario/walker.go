package scenario

import (
	"math"
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/scenario/internal/track"
)

// A walker draws the tracks of a set of nodes, one node after another. Its methods are the steps of
// which the movement models are made.
type walker struct {
	*Settings
	streams streams
	first   int   // the number of the set's first node
	legs    []Leg // of all the nodes so far

	// The node that is being drawn.
	node   int // counted within the set
	stream random.Stream
	now    time.Duration
	here   point
	mirror point // for glide: -1 on each axis along which bounces have reversed the node, else 1

	// What a model works out once for several nodes.
	centre []Leg
	layout lattice
}

func (w *walker) done() bool { return w.now >= w.Duration }

// standAt keeps the node at one point throughout.
func (w *walker) standAt(at point) { w.legs = append(w.legs, track.Resting(0, at)) }

// standAnywhere keeps the node at a uniform point of the field.
func (w *walker) standAnywhere() { w.standAt(w.anywhere(&w.stream)) }

// walk goes straight to a point of the field.
func (w *walker) walk(to point, speed float64) {
	if !w.done() {
		leg, arrival := track.Heading(w.now, w.here, to, speed)
		w.legs, w.now, w.here = append(w.legs, leg), max(arrival, w.now+1), to
	}
}

func (w *walker) rest(pause time.Duration) {
	if pause > 0 && !w.done() {
		w.legs, w.now = append(w.legs, track.Resting(w.now, w.here)), w.now+pause
	}
}

// finishPause rests for what is left of a pause at a random instant of it.
func (w *walker) finishPause() { w.rest(time.Duration(w.stream.Below(int64(w.Mobility.Pause)))) }

// startGliding starts a course on unbounded space, which glide folds into the field as if its walls
// were mirrors. A model then needs no rule for the walls, and folding brings no two nodes farther apart.
func (w *walker) startGliding(at point) {
	w.here.X, w.mirror.X = folded(at.X, w.Width)
	w.here.Y, w.mirror.Y = folded(at.Y, w.Height)
	w.here.Z, w.mirror.Z = folded(at.Z, w.Depth)
}

func folded(at, side float64) (within, mirror float64) {
	if side == 0 {
		return 0, 1
	}
	within, mirror = math.Mod(math.Abs(at), side+side), math.Copysign(1, at)
	if within > side {
		return side + side - within, -mirror
	}
	return within, mirror
}

// glide keeps a velocity until a time, with a leg for each bounce.
func (w *walker) glide(velocity point, until time.Duration) {
	for w.now < until && !w.done() {
		leg := track.Resting(w.now, w.here)
		leg.VX, leg.VY, leg.VZ = velocity.X*w.mirror.X, velocity.Y*w.mirror.Y, velocity.Z*w.mirror.Z
		each, first := w.untilWalls(w.here, leg.Velocity())
		if flight := first * 1e9; flight >= float64(until-w.now) {
			w.now = until
		} else {
			w.now += max(time.Duration(flight), 1)
			w.bounce(each, first)
		}
		w.legs, w.here = append(w.legs, leg), w.confined(leg.At(w.now))
	}
}

func (w *walker) bounce(each point, first float64) {
	switch first {
	case each.X:
		w.mirror.X = -w.mirror.X
	case each.Y:
		w.mirror.Y = -w.mirror.Y
	default:
		w.mirror.Z = -w.mirror.Z
	}
}
