package grid

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"strconv"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/internal/formula"
	"manetsweep/internal/keys"
	"manetsweep/internal/random"
	"manetsweep/internal/rounded"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// Drawn values count in run IDs: nothing in this file may change what it computes.

// A span is the range from which a key is drawn.
type span struct {
	min, max float64
	log      bool
}

// readSpan takes { min = A, max = B }, with an optional log = true.
func (e *entry) readSpan(table map[string]any) error {
	log, hasLog := part(table, "log").(bool)
	switch {
	case e.key.Scope < catalog.InConfig || e.key.Kind != keys.Int && e.key.Kind != keys.Float:
		return errors.New("cannot be drawn: only a number that can be an axis can")
	case part(table, "min") == nil || part(table, "max") == nil || len(table) > 3 || len(table) == 3 && !hasLog:
		return errors.New("a drawn key is { min = NUMBER, max = NUMBER }, with an optional log = true")
	}
	var ends [2]float64
	for i, name := range []string{"min", "max"} {
		value, err := convert(e.key, part(table, name))
		if err != nil {
			return fmt.Errorf("%s %w", name, err)
		}
		ends[i] = formula.Number.Parse(canon.Text(value)).Number
	}
	switch {
	case ends[0] > ends[1]:
		return fmt.Errorf("min (%g) is above max (%g)", ends[0], ends[1])
	case !(ends[1]-ends[0] <= math.MaxFloat64):
		return errors.New("min and max must be finite")
	case log && ends[0] <= 0:
		return errors.New("with log = true, min must be above 0")
	}
	e.span, e.listed = &span{ends[0], ends[1], log}, true
	return nil
}

func (s *span) String() string {
	if s.log {
		return fmt.Sprintf("{ min = %s, max = %s, log = true }", canon.Text(s.min), canon.Text(s.max))
	}
	return fmt.Sprintf("{ min = %s, max = %s }", canon.Text(s.min), canon.Text(s.max))
}

// drawSample gives each drawn key its column of one Latin hypercube (McKay, Beckman and Conover, "A
// Comparison of Three Methods for Selecting Values of Input Variables").
func (g *Grid) drawSample() error {
	points := g.plan.Sample.Points
	for _, e := range g.entries {
		if e.span == nil {
			continue
		}
		if points == 0 {
			return g.errorf(e.key.Name, "is drawn, so the grid needs sample.points: how many settings to draw, at least 1")
		}
		g.values += points
		if g.values > maxDrawn {
			return g.errorf(e.key.Name, "brings the grid to %d values; the limit is %d", g.values, maxDrawn)
		}
		e.draw(g.Seed, points)
	}
	return nil
}

// draw takes one value from each of n equal strata, in random order. A key has a stream of its own, so its
// values do not depend on the rest of the grid.
func (e *entry) draw(seed int64, n int) {
	name := fnv.New32a()
	_, _ = name.Write([]byte(e.key.Name)) // a hash cannot fail
	stream := random.New(seed, 0, random.Sample, int(name.Sum32()))
	strata := make([]int, n)
	for i := range strata {
		j := stream.Below(int64(i) + 1)
		strata[i] = strata[j]
		strata[j] = i
	}
	var scratch any = new(kernel.Config)
	if e.key.Protocol != nil {
		scratch = e.key.Protocol.Params()
	} else if e.key.Class != "" {
		scratch = new(scenario.Class)
	}
	s := *e.span
	if e.key.Kind == keys.Int {
		s.max++ // each whole number has the stretch up to the next
	}
	e.values, e.texts = make([]any, n), make([]string, n)
	for i, stratum := range strata {
		at := func(offset float64) float64 { return s.at((float64(stratum) + offset) / float64(n)) }
		if value := at(stream.Float()); e.key.Kind == keys.Int {
			e.key.Set(scratch, int64(min(math.Floor(value), e.span.max)))
		} else {
			e.key.Set(scratch, shorten(value, at(0), at(1)))
		}
		e.values[i] = e.key.Get(scratch) // as its column has it: a time is in whole nanoseconds
		e.texts[i] = canon.Text(e.values[i])
	}
}

// at returns the value at a share of the span. The conversions keep any CPU from fusing operations.
func (s *span) at(share float64) float64 {
	value := s.min + float64(share*(s.max-s.min))
	if s.log {
		low, high := rounded.Log(s.min, math.E), rounded.Log(s.max, math.E)
		value = rounded.Exp(low + float64(share*(high-low)))
	}
	return min(max(value, s.min), s.max)
}

// shorten rounds a value to five digits, or as many more as keep it between low and high, so that it can be
// read and typed.
func shorten(value, low, high float64) float64 {
	for decimals := 4; decimals < 16; decimals++ {
		if short, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', decimals, 64), 64); low < short && short < high {
			return short
		}
	}
	return value
}
