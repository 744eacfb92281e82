package study

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Limits on the size of a study.
const (
	MaxPoints = 100_000
	MaxRuns   = 100_000_000
	MaxShards = 100_000
)

// A Run is one replication of one point.
type Run struct{ Point, Replication int }

// An Index finds a study's runs by their run_id, which is the point's ID, a hyphen
// and the replication.
type Index struct {
	study  *Description
	points map[string]int
}

// NewIndex indexes the points of a study.
func NewIndex(d *Description) Index {
	index := Index{d, make(map[string]int, len(d.Points))}
	for i, point := range d.Points {
		index.points[point.ID] = i
	}
	return index
}

// Point finds a point by its ID.
func (x Index) Point(id string) (int, bool) {
	point, ok := x.points[id]
	return point, ok
}

// Run finds a run by its run_id.
func (x Index) Run(id string) (Run, bool) {
	pointID, number, _ := strings.Cut(id, "-")
	point, known := x.points[pointID]
	replication, err := strconv.Atoi(number)
	return Run{point, replication}, known && err == nil && replication >= 0 && replication < x.study.Replications
}

// RunID returns a run's run_id.
func RunID(d *Description, run Run) string {
	return d.Points[run.Point].ID + "-" + strconv.Itoa(run.Replication)
}

// A Deal shares a study's runs among shards.
//
// It deals them out in turn, dearest first, so no shard gets more than one run's cost above
// another. Under a stopping rule it deals whole points, since only a shard that has all of a point's
// runs can tell when to stop.
type Deal struct {
	shards      int
	wholePoints bool
	first       []int // the shard of each point's replication 0
}

// NewDeal deals a study to the given number of shards.
func NewDeal(d *Description, shards int) Deal {
	order := make([]int, len(d.Points))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(d.Points[b].Cost, d.Points[a].Cost) })
	deal := Deal{shards, d.Stop != nil, make([]int, len(order))}
	hand := d.Replications
	if deal.wholePoints {
		hand = 1
	}
	for rank, point := range order {
		deal.first[point] = rank * hand % shards
	}
	return deal
}

// Shard says which shard a run belongs to.
func (d Deal) Shard(run Run) int {
	if d.wholePoints {
		return d.first[run.Point]
	}
	return (d.first[run.Point] + run.Replication) % d.shards
}
