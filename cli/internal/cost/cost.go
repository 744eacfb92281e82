// Package cost estimates what a grid takes, from trial runs of a sample of its points.
package cost

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"manetsweep/grid"
	"manetsweep/internal/memory"
)

// An Estimate is for all of a grid's runs.
type Estimate struct {
	Seconds, Longest float64     // of CPU: in all, and in the dearest run
	Base, Run        memory.Size // the process with its grid, and the largest run
	Trials, Cut      int         // how many there were, and how many of them were cut short
}

// A group is the points of one protocol. Each trial gives their seconds for a unit of a point's Cost.
type group struct {
	points []int
	upTo   []float64 // the Cost of the points up to each
	ratios float64   // summed over the trials
	trials int
}

func groups(g *grid.Grid) (all []*group) {
	axis, byName := slices.Index(g.Study.Axes, "protocol"), map[string]*group{}
	for i, point := range g.Study.Points {
		var name string
		if axis >= 0 {
			name = point.Values[axis]
		}
		if byName[name] == nil {
			byName[name] = &group{}
			all = append(all, byName[name])
		}
		own := byName[name]
		own.points, own.upTo = append(own.points, i), append(own.upTo, own.cost()+float64(point.Cost))
	}
	return all
}

func (g *group) cost() float64 {
	if len(g.upTo) == 0 {
		return 0
	}
	return g.upTo[len(g.upTo)-1]
}

// next picks a point with a chance that follows its Cost. Steps of the golden ratio spread the picks evenly,
// and keep time with no axis.
func (g *group) next() int {
	_, share := math.Modf(0.5 + float64(g.trials)*math.Phi)
	i, _ := slices.BinarySearch(g.upTo, share*g.cost())
	return g.points[i]
}

// mostTrials of a protocol leave little to chance.
const mostTrials = 40

// Of tries a grid for about some time, and never for more than twice that.
func Of(ctx context.Context, g *grid.Grid, patience time.Duration) (Estimate, error) {
	defer memory.Watch()()
	all, start := groups(g), time.Now()
	e := Estimate{Base: memory.Settled()}
	each := patience / time.Duration(2*len(all))
	for round := 0; round < mostTrials && time.Since(start) < patience; round++ {
		for _, own := range all {
			if own.trials >= len(own.points)*g.Study.Replications {
				continue
			}
			point := own.next()
			t, err := within(ctx, each, time.Until(start.Add(2*patience)), g, point, round%g.Study.Replications)
			if err != nil {
				return e, err
			}
			own.ratios, own.trials = own.ratios+t.seconds/float64(g.Study.Points[point].Cost), own.trials+1
			e.Trials++
			if t.cut {
				e.Cut++
			}
			e.Longest, e.Run = max(e.Longest, t.seconds), max(e.Run, t.memory)
		}
	}
	for _, own := range all {
		e.Seconds += own.ratios / float64(own.trials) * own.cost() * float64(g.Study.Replications)
	}
	return e, nil
}

// within does a trial that is told to stop after some time, and is left behind after some more.
func within(ctx context.Context, told, left time.Duration, g *grid.Grid, point, replication int) (trial, error) {
	memory.Settled() // or the last trial's garbage would hide this one's memory
	short, cancel := context.WithTimeout(ctx, told)
	defer cancel()
	var t trial
	ended := make(chan error, 1)
	go func() {
		var err error
		t, err = try(short, g, point, replication)
		ended <- err
	}()
	select {
	case err := <-ended:
		return t, err
	case <-time.After(left):
		return trial{}, errors.New("no estimate: an instant of run " + g.Study.RunID(point, replication) + " outlasts the time for trials")
	}
}
