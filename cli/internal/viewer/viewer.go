// Package viewer turns one run into an HTML file that animates it.
//
// [Record] simulates the run, and boils its trace down to a few tables: movement, data packets with
// their steps, routing packets, failed links and energy. The file holds them, packed, beside the scripts
// in the folder page. Of those, film.js reads the tables.
package viewer

import (
	"context"
	"errors"
	"time"

	"manetsweep/grid"
	"manetsweep/internal/drive"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// A Run says what to show.
type Run struct {
	ID, Label   string
	Settings    [][2]string // keys and values, to be listed
	Point       *grid.Point
	Seed        int64
	Replication int
	From, To    float64 // the window, in seconds
}

// A Film is what has been recorded of a run.
type Film struct {
	// Result is that of the whole run, unless a panic ended it with a Crash.
	Result *kernel.Result
	Crash  error

	run      Run
	scenario scenario.Instance
	store    store
	words    words
	now      float64 // the time of the latest event

	packets *packets
	radio   *radio
	energy  *energy
}

// Record simulates a run. It fails with a [*TooLarge] as soon as it can tell that the page would be.
func Record(ctx context.Context, run Run) (*Film, error) { return record(ctx, run, maxPage) }

func record(ctx context.Context, run Run, limit int) (*Film, error) {
	f := &Film{run: run}
	f.scenario.Draw(&run.Point.Config.Settings, run.Seed, run.Replication)
	f.packets, f.radio, f.energy = newPackets(f), newRadio(f), newEnergy(f)

	budget := budget{limit: limit, from: run.From, to: run.To, store: &f.store, flows: f.scenario.Flows}
	if err := f.recordMovement(&budget); err != nil {
		return nil, err
	}
	if err := f.simulate(ctx, &budget); err != nil {
		return nil, err
	}
	f.packets.close()
	f.store.close()
	return f, budget.check(run.To)
}

// The run pauses this often within the window, for a look at the page's size.
const pauses = 20 * energySamples

// simulate goes on to the run's end, so that its digest can be checked.
func (f *Film) simulate(ctx context.Context, budget *budget) (err error) {
	build := func() (*kernel.Simulator, error) {
		sim, err := kernel.New(f.run.Point.Config, f.run.Point.Protocol, f.run.Point.Params)
		if err == nil {
			sim.Trace(f.see)
		}
		return sim, err
	}
	steps := func(sim *kernel.Simulator, advance func(time.Duration)) error {
		return f.recordWindow(ctx, sim, advance, budget)
	}
	f.Result, err = drive.Replication{Seed: f.run.Seed, Number: f.run.Replication, Build: build, Steps: steps}.Run()
	if crash, crashed := errors.AsType[*drive.Crash](err); crashed {
		f.Crash = crash
		f.run.To = max(min(f.run.To, f.now), f.run.From+0.001)
		return nil
	}
	return err
}

func (f *Film) recordWindow(ctx context.Context, sim *kernel.Simulator, advance func(time.Duration), budget *budget) error {
	for pause := range pauses + 1 {
		now := f.run.From + (f.run.To-f.run.From)*float64(pause)/pauses
		advance(duration(now))
		if pause%(pauses/energySamples) == 0 {
			f.energy.sample(sim, now)
		}
		if err := budget.check(now); err != nil {
			return err
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	// The window's last packets are followed to their ends.
	for now := duration(f.run.To); len(f.packets.open) > 0 && now < f.run.Point.Config.Duration; {
		now += time.Second
		advance(now)
	}
	if len(f.packets.open) == 0 {
		sim.Trace(nil)
	}
	return nil
}

func (f *Film) see(e kernel.Event) {
	f.now = e.Time
	if e.Flow >= 0 {
		f.packets.see(&e)
	}
	switch {
	case e.Action == "death":
		f.energy.deaths[e.Node] = e.Time
	case f.run.From <= e.Time && e.Time <= f.run.To:
		f.radio.see(&e)
	}
}

func duration(seconds float64) time.Duration { return time.Duration(seconds*1e9 + 0.5) }

// words numbers the texts that tables hold: kinds, causes and so on.
type words struct {
	list    []string
	numbers map[string]int
}

func (w *words) number(word string) float64 {
	number, known := w.numbers[word]
	if !known {
		if w.numbers == nil {
			w.numbers = map[string]int{}
		}
		number, w.list = len(w.list), append(w.list, word)
		w.numbers[word] = number
	}
	return float64(number)
}
