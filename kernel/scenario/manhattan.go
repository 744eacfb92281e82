package scenario

// manhattanModel is the Manhattan model, with the turns of Bai, Sadagopan and Helmy's IMPORTANT
// framework. Streets run around every block, and a node keeps its height above them.
//
// Every way out of a crossroads is taken as often as every way in, so in the long run nodes are
// uniform over the streets, and that is how they start.
type manhattanModel struct{}

func (manhattanModel) describe() movementModel {
	return movementModel{
		reads:     tripKeys + "blocks_x blocks_y turn_probability speed_change_probability",
		draw:      (*walker).followStreets,
		legs:      (*Settings).streetLegs,
		fewerLegs: "; each side of a block is one, so lower mobility.blocks_x and blocks_y",
	}
}

func (s *Settings) streetLegs() float64 {
	block := s.block()
	return s.tripLegs(min(block.X, block.Y), s.Mobility.MaxSpeed)
}

// A crossroads is counted in blocks from the origin; a step is the difference of two neighbours.
type crossroads struct{ x, y int }

func (c crossroads) plus(step crossroads) crossroads { return crossroads{c.x + step.x, c.y + step.y} }

func (s *Settings) block() point {
	return point{X: s.Width / float64(s.Mobility.BlocksX), Y: s.Height / float64(s.Mobility.BlocksY)}
}

func (w *walker) followStreets() {
	m := &w.Mobility
	w.here.Z = w.stream.Between(0, w.Depth)
	steady := m.Start == steadyStart && !m.halted()
	speed, pause := m.anySpeed(&w.stream), 0.0
	if steady {
		pause = m.pauseLength()
	}
	from, step, length := w.anyStreet(pause)
	at := from.plus(step)
	// As in a steady start elsewhere, the instant falls into the pause or along the way.
	if instant := w.stream.Between(-pause, length); instant < 0 {
		w.here = w.above(at)
		w.finishPause()
	} else {
		w.here = between(w.above(from), w.above(at), instant/length)
		if steady {
			speed = m.speedInProgress(&w.stream)
		} else if m.halted() {
			speed = 0
		}
		w.walk(w.above(at), speed)
		w.rest(m.Pause)
	}
	for !w.done() {
		if w.stream.Float() < m.SpeedChangeProbability {
			speed = m.anySpeed(&w.stream)
		}
		step = w.turn(at, step)
		at = at.plus(step)
		w.walk(w.above(at), speed)
		w.rest(m.Pause)
	}
}

func (w *walker) above(c crossroads) point {
	m := &w.Mobility
	return point{X: w.Width * float64(c.x) / float64(m.BlocksX), Y: w.Height * float64(c.y) / float64(m.BlocksY), Z: w.here.Z}
}

// anyStreet draws a way along the side of a block, with a chance in proportion to its length plus pause.
func (w *walker) anyStreet(pause float64) (from, step crossroads, length float64) {
	x, y, block := w.Mobility.BlocksX, w.Mobility.BlocksY, w.block()
	alongX, alongY := float64(float64(x*(y+1))*(block.X+pause)), float64(float64(y*(x+1))*(block.Y+pause))
	step, length = (crossroads{0, 1}), block.Y
	if w.stream.Between(-alongX, alongY) < 0 {
		step, length = crossroads{1, 0}, block.X
	}
	from = crossroads{int(w.stream.Below(int64(x + 1 - step.x))), int(w.stream.Below(int64(y + 1 - step.y)))}
	if w.stream.Below(2) == 0 {
		return from.plus(step), crossroads{-step.x, -step.y}, length
	}
	return from, step, length
}

// turn draws the step that follows another at a crossroads. On the field's edge, the ways on are
// equally likely, whatever the chance of a turn: any other rule would fill or drain the outer streets.
func (w *walker) turn(at, step crossroads) crossroads {
	m := &w.Mobility
	ways := [...]crossroads{step, {-step.y, step.x}, {step.y, -step.x}}
	if at.x > 0 && at.x < m.BlocksX && at.y > 0 && at.y < m.BlocksY {
		if w.stream.Float() < m.TurnProbability {
			return ways[1+w.stream.Below(2)]
		}
		return step
	}
	for {
		way := ways[w.stream.Below(3)]
		if to := at.plus(way); to.x >= 0 && to.x <= m.BlocksX && to.y >= 0 && to.y <= m.BlocksY {
			return way
		}
	}
}
