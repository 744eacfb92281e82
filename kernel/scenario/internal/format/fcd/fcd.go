// Package fcd reads SUMO's floating car data, as XML and as CSV.
package fcd

import (
	"fmt"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/samples"
	"manetsweep/kernel/scenario/internal/track"
)

// What moves in SUMO. Each kind has ids of its own.
var kinds = [...]string{"vehicle", "person", "container"}

// A trace collects a file's steps.
type trace struct {
	*lines.Reader
	set     *samples.Set
	steps   []time.Duration
	degrees bool // SUMO was asked for them
}

func newTrace(l *lines.Reader) *trace { return &trace{Reader: l, set: samples.New(l)} }

func (t *trace) step(at time.Duration) error {
	switch last := len(t.steps) - 1; {
	case last >= 0 && at == t.steps[last]:
	case last >= 0 && at < t.steps[last]:
		return fmt.Errorf("time goes back from %.12g to %.12g s", t.steps[last].Seconds(), at.Seconds())
	case len(t.steps) == limit.Moves:
		return fmt.Errorf("the file has more than the limit of %d steps", limit.Moves)
	default:
		t.steps = append(t.steps, at)
	}
	return nil
}

// No id in a file of text can begin with this, which keeps those of other kinds apart from vehicles'.
const notVehicle = "\x00"

func (t *trace) add(kind int, id string, at track.Point) error {
	if id == "" {
		return fmt.Errorf("a %s has no id", kinds[kind])
	}
	return t.set.Add(strings.Repeat(notVehicle, kind)+id, samples.Sample{Time: t.steps[len(t.steps)-1], At: at})
}

func (t *trace) movement() (*track.Movement, error) {
	if err := t.set.Close(); err != nil {
		return nil, err
	}
	var others lines.Tally
	for node, id := range t.set.IDs {
		if strings.HasPrefix(id, notVehicle) {
			others.Add(node)
			t.set.IDs[node] = strings.TrimLeft(id, notVehicle)
		}
	}
	t.WarnOf(&others, "node", "persons or containers, which take part as the vehicles do")

	end := limit.Never // of a single step, which is a placement
	if last := len(t.steps) - 1; last > 0 {
		end = t.steps[last] + (t.steps[last] - t.steps[last-1])
	}
	presence := t.set.InSteps(append(t.steps, end))
	if t.neverTwiceRunning(presence) {
		presence, _ = t.set.Logged()
	}
	m := t.set.Movement(presence, t.inDegrees())
	m.Names, m.Ends, m.OnGround = t.set.Names(t.Reader), end, true
	return m, nil
}

// neverTwiceRunning recognises a file in which no vehicle is in two steps in a row. SUMO then sampled less
// often than it stepped, so a step without a vehicle does not mean that it has left.
func (t *trace) neverTwiceRunning(presence [][]track.Stay) bool {
	var stays int
	for _, node := range presence {
		stays += len(node)
	}
	return stays == t.set.Count && stays > 2*len(presence)
}

// inDegrees looks at the numbers, and not only for the option --fcd-output.geo. CSV does not record that
// option, and SUMO writes metres in spite of it if the road network has no projection.
func (t *trace) inDegrees() bool {
	switch bounds := t.set.Bounds; {
	case t.degrees && !bounds.OnGlobe():
		t.WarnAt(0, "was written with --fcd-output.geo, but x and y cannot be degrees; they are read as metres")
		return false
	case !t.degrees && bounds.OnGlobe() && bounds.SuggestsDegrees():
		t.WarnAt(0, "x and y vary by less than 3, so they are read as degrees of longitude and latitude")
		return true
	}
	return t.degrees
}
