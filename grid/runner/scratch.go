package runner

import (
	"context"
	"fmt"
	"os"

	"manetsweep/grid"
	"manetsweep/store"
	"manetsweep/store/folder"
)

// Runs that are only compared or timed go into a scratch folder, which is then removed.

func newScratchDir() (string, error) {
	dir, err := os.MkdirTemp("", "sweep-")
	if err != nil {
		return "", fmt.Errorf("a temporary folder is needed, and TMPDIR can say where: %w", err)
	}
	return dir, nil
}

// scratchStudy returns the grid's study for a scratch folder, which needs no copies of the files, and
// must take any run.
func scratchStudy(g *grid.Grid) *store.Description {
	study := *g.Study
	study.Stop, study.Files = nil, nil
	return &study
}

func openScratch(ctx context.Context, g *grid.Grid, dir string) (*folder.Folder, error) {
	return folder.Open(ctx, folder.Request{Dir: dir, Study: scratchStudy(g), Settings: g.Settings, Shard: folder.Shard{Count: 1}})
}

// runSome does the chosen runs of a grid into a scratch folder.
func runSome(ctx context.Context, g *grid.Grid, options Options, chosen func(point, replication int) bool) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel() // the workers must not outlive an error
	out, err := openScratch(ctx, g, options.Out)
	if err != nil {
		return err
	}
	defer out.Close()
	_, err = work(ctx, g, newQueue(g, scratchStudy(g), out, options, chosen))
	return err
}

// Rehearse does runs of one point as one worker of [Run] would, so that they can be timed, and keeps no
// row. It begins with the given replication. It calls more before each run and after the last, and stops
// when that returns false or all replications are done.
//
// Deprecated: only sweep itself needs this.
func Rehearse(ctx context.Context, g *grid.Grid, point, first int, more func() bool) error {
	dir, err := newScratchDir()
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	out, err := openScratch(ctx, g, dir)
	if err != nil {
		return err
	}
	defer out.Close()
	w, recorder := newWorker(g), newRecorder(g, out)
	w.spools = recorder.wantsPackets()
	for done := 0; more() && done < g.Study.Replications; done++ {
		replication := (first + done) % g.Study.Replications
		err := w.simulate(ctx, point, replication, func(o outcome) error {
			if o.failure != nil {
				return o.failure
			}
			return recorder.record(point, replication, o.result, o.packets)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
