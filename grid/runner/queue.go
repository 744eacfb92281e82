package runner

import (
	"fmt"
	"slices"
	"sync"

	"manetsweep/grid"
	"manetsweep/kernel"
	"manetsweep/store"
	"manetsweep/store/folder"
)

// maxStalls is how many runs of a point may stall before its other runs are left out. Each stalled run
// takes half a minute to notice, and then keeps a core busy until the process ends.
const maxStalls = 3

// A queue hands out the missing runs, and stores their outcomes.
//
// Under a stopping rule a point ends as soon as its mean is precise enough, so only its next few runs are
// certain to be needed. A worker that finds no such run starts a later one, in case it will be needed.
// That outcome is held until the earlier runs have decided, and is then stored or dropped. So the stored
// rows do not depend on which worker was faster.
type queue struct {
	options Options
	study   *store.Description                // with the grid's points
	chosen  func(point, replication int) bool // the runs to do, if they are missing

	mutex    sync.Mutex // guards all below
	changed  sync.Cond
	out      *folder.Folder
	recorder *recorder
	waiting  []*point // not yet begun
	open     []*point // begun, with runs to hand out
	closed   bool

	progress           Progress
	costDone, costLeft float64
	firstFailure       *Failure
}

// A point is the state of one point's replications.
type point struct {
	index     int             // in the grid
	next, end int             // the replications still to hand out
	held      map[int]outcome // by replication: those that may not be needed
	stalls    int
}

type job struct {
	point       *point
	replication int
}

// An outcome is a result or a failure.
type outcome struct {
	result  *kernel.Result
	packets *spool // with the result, if the folder has the packets table
	failure *Failure
	stalled bool
}

func everyRun(int, int) bool { return true }

func newQueue(g *grid.Grid, study *store.Description, out *folder.Folder, options Options, chosen func(point, replication int) bool) *queue {
	q := &queue{options: options, study: study, chosen: chosen, out: out, recorder: newRecorder(g, out)}
	q.changed.L = &q.mutex
	for i := range g.Study.Points {
		p := &point{index: i}
		p.end = min(g.Study.Replications, out.Planned(p.index))
		left := 0
		for replication := range p.end {
			if q.missing(job{p, replication}) {
				left++
			} else if out.Stored(i, replication) {
				q.progress.Stored++
			}
		}
		if left > 0 {
			q.addLeft(p, left)
			q.waiting = append(q.waiting, p)
		}
	}
	return q
}

func (q *queue) missing(j job) bool {
	return q.out.Missing(j.point.index, j.replication) && q.chosen(j.point.index, j.replication)
}

func (q *queue) cost(p *point) float64 { return float64(q.study.Points[p.index].Cost) }

// addLeft changes the number of a point's runs that are left.
func (q *queue) addLeft(p *point, runs int) {
	q.progress.Left += runs
	q.costLeft += float64(runs) * q.cost(p)
}

// take replaces a worker's last job by its next one, if there is any. It prefers the same point, whose
// simulator the worker has.
func (q *queue) take(j *job) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for !q.closed {
		q.open = slices.DeleteFunc(q.open, func(p *point) bool {
			for p.next < p.end && !q.missing(job{p, p.next}) {
				p.next++
			}
			return p.next >= p.end
		})
		var best *point
		for _, p := range q.open {
			if best == nil || q.ahead(p) < q.ahead(best) || p == j.point && q.ahead(p) == 0 {
				best = p
			}
		}
		switch {
		case len(q.waiting) > 0 && (best == nil || q.ahead(best) > 0):
			q.open, q.waiting = append(q.open, q.waiting[0]), q.waiting[1:]
		case best == nil:
			return false
		case q.ahead(best) > 2*q.options.Workers:
			q.changed.Wait()
		default:
			*j = job{best, best.next}
			best.next++
			return true
		}
	}
	return false
}

// ahead returns how far a point's next run lies beyond those that are certain to be needed.
func (q *queue) ahead(p *point) int { return max(0, p.next+1-q.out.Certain(p.index)) }

// finish takes the outcome of a job. It keeps no reference to the result.
func (q *queue) finish(j job, o outcome) error {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	defer q.changed.Broadcast()
	p := j.point
	if q.closed || j.replication >= p.end {
		return nil
	}
	if j.replication >= q.out.Certain(p.index) {
		p.hold(j.replication, o)
		return nil
	}
	for {
		if err := q.accept(j, o); err != nil {
			return err
		}
		// That run may have shown that the first held one is needed too.
		needed := min(p.end, q.out.Certain(p.index))
		j.replication = needed
		for replication, held := range p.held {
			if replication < j.replication {
				j.replication, o = replication, held
			}
		}
		if j.replication == needed {
			return nil
		}
		delete(p.held, j.replication)
	}
}

func (p *point) hold(replication int, o outcome) {
	if o.result != nil {
		o.result = keep(o.result)
	}
	if p.held == nil {
		p.held = map[int]outcome{}
	}
	p.held[replication] = o
}

// accept stores or reports a run that is needed.
func (q *queue) accept(j job, o outcome) error {
	p := j.point
	q.addLeft(p, -1)
	q.costDone += q.cost(p)
	if o.failure == nil {
		if err := q.recorder.record(p.index, j.replication, o.result, o.packets); err != nil {
			return err
		}
		q.progress.Done++
		q.dropFrom(p, q.out.Planned(p.index))
		return nil
	}
	q.progress.Failed++
	if q.firstFailure == nil {
		q.firstFailure = o.failure
	}
	q.options.Failed(o.failure)
	if o.stalled {
		p.stalls++
	}
	switch {
	case q.study.Stop != nil: // the rule takes the replications in order, and cannot skip one
		q.giveUpFrom(p, q.out.Certain(p.index), "the stopping rule needs the run that failed")
	case p.stalls == maxStalls:
		q.giveUpFrom(p, p.next, fmt.Sprintf("%d of its runs stood still", maxStalls))
	}
	return nil
}

func (q *queue) giveUpFrom(p *point, end int, reason string) {
	if end < p.end {
		q.options.Warn(fmt.Sprintf("leaving out point %s from replication %d on: %s", q.study.Points[p.index].ID, end, reason))
		q.dropFrom(p, end)
	}
}

// dropFrom drops a point's replications from end on.
func (q *queue) dropFrom(p *point, end int) {
	for ; p.end > end; p.end-- {
		if q.missing(job{p, p.end - 1}) {
			q.addLeft(p, -1)
		}
		delete(p.held, p.end-1)
	}
}

// report commits if it is time to, and passes on the progress.
func (q *queue) report() (Progress, error) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	err := q.out.CommitIfDue()
	q.progress.Share = 1
	if q.progress.Left > 0 {
		q.progress.Share = q.costDone / (q.costDone + q.costLeft)
	}
	q.options.Progress(q.progress)
	return q.progress, err
}

// close commits what has finished. Later outcomes are dropped.
func (q *queue) close() error {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.closed = true
	q.changed.Broadcast()
	return q.out.Commit()
}
