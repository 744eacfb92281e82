package scenario

import "math"

// gridModel places nodes in even rows, and never moves them.
type gridModel struct{}

func (gridModel) describe() movementModel {
	return movementModel{draw: (*walker).standOnGrid, warn: (*Settings).warnOfGrid}
}

func (s *Settings) warnOfGrid(w *warnings) {
	if s.Depth > 0 && s.lattice().layers == 1 {
		w.add("the grid has one layer, at half the depth: in a second, nodes would be nearer to each other than they are")
	}
}

// A lattice has rows, columns and layers that reach from edge to edge.
type lattice struct{ columns, rows, layers int }

// lattice returns the one that keeps neighbours farthest apart. Among equals, it has the fewest layers.
func (s *Settings) lattice() (best lattice) {
	gap := func(side float64, count int) float64 {
		if count == 1 {
			return math.Inf(1)
		}
		return side / float64(count-1)
	}
	var widest float64
	for layers := 1; layers <= s.Nodes && gap(s.Depth, layers) > widest; layers++ {
		inLayer := (s.Nodes + layers - 1) / layers
		for columns := 1; columns <= inLayer; columns++ {
			rows := (inLayer + columns - 1) / columns
			least := min(gap(s.Width, columns), gap(s.Height, rows), gap(s.Depth, layers))
			if least > widest || least == widest && layers == best.layers {
				best, widest = lattice{columns, rows, layers}, least
			}
		}
	}
	return best
}

func (w *walker) standOnGrid() {
	along := func(side float64, index, count int) float64 {
		if count == 1 {
			return side / 2
		}
		return side * float64(index) / float64(count-1)
	}
	if w.node == 0 {
		w.layout = w.lattice()
	}
	l := w.layout
	row := w.node / l.columns
	w.standAt(point{
		X: along(w.Width, w.node%l.columns, l.columns),
		Y: along(w.Height, row%l.rows, l.rows),
		Z: along(w.Depth, row/l.rows, l.layers),
	})
}
