package samples

import (
	"fmt"
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/track"
)

// A Log is a closed set of samples from a table or a GPS receiver. Such a file may hold stray positions,
// and does not say when its nodes enter and leave.
type Log struct {
	*Set
	Degrees  bool   // X is a longitude, and Y a latitude
	Dated    bool   // the dates have a column of their own; the clock then starts at the first date's midnight
	AboveSea bool   // its heights are of a kind that usually counts from sea level
	Columns  string // those that were read, for the user
}

// AddNode takes over the only node of another log, under a name.
func (g *Log) AddNode(name string, other *Log) error {
	if len(g.nodes) == 0 {
		g.Degrees, g.Dated, g.AboveSea, g.Columns = other.Degrees, other.Dated, other.AboveSea, other.Columns
	}
	_, isNew, err := g.Place(name)
	switch {
	case err != nil:
		return err
	case !isNew:
		return fmt.Errorf("another file gives the node %s too", lines.Excerpt(name))
	case other.Degrees != g.Degrees:
		return fmt.Errorf("it and the file of %s must both be in degrees, or both in metres", lines.Excerpt(g.IDs[0]))
	case other.Dated != g.Dated:
		return fmt.Errorf("it and the file of %s must both have a column of dates, or neither", lines.Excerpt(g.IDs[0]))
	case g.Count+other.Count > limit.Moves:
		return fmt.Errorf("the files have more than the limit of %d positions", limit.Moves)
	}
	g.nodes, g.Count = append(g.nodes, other.nodes[0]), g.Count+other.Count
	g.Bounds = g.Bounds.With(other.Bounds.Low).With(other.Bounds.High)
	g.First, g.Last = min(g.First, other.First), max(g.Last, other.Last)
	return nil
}

// Movement returns the movement that the log tells of.
func (g *Log) Movement() *track.Movement {
	g.dropStrays()
	if g.Dated {
		g.moveClock(-g.First.Truncate(24 * time.Hour))
	}
	presence, step := g.Logged()
	m := g.Set.Movement(presence, g.Degrees)
	m.Names, m.Columns, m.AboveSea, m.Logged = g.Names(g.lines), g.Columns, g.AboveSea, true
	if step > 0 {
		m.Ends += step
	} else {
		m.Begins, m.Ends = 0, limit.Never // a placement holds at any time
	}
	g.warnOfPresence(presence)
	return m
}

func (g *Log) moveClock(by time.Duration) {
	for place := range g.nodes {
		var moved series
		for sample := range g.Samples(place) {
			sample.Time += by
			moved.add(sample)
		}
		g.nodes[place].series = moved
	}
	g.First, g.Last = g.First+by, g.Last+by
}

// warnOfPresence says which nodes come and go, since that was worked out from the rows.
func (g *Log) warnOfPresence(presence [][]track.Stay) {
	var transient, fixtures lines.Tally
	for node, stays := range presence {
		if g.Transient(stays) {
			transient.Add(node)
		} else if g.IsFixture(node) {
			fixtures.Add(node)
		}
	}
	g.lines.WarnOf(&transient, "node", "absent while the table has no rows for them; give a node rows at the first and last time to keep it")
	if transient.Count > 0 {
		g.lines.WarnOf(&fixtures, "node", "listed only at the first time, and so present for good, like a ground station")
	}
}
