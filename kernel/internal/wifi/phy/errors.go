package phy

import (
	"math"
	"sync"
	"time"
)

// A Coding is a bit rate with its error curve.
type Coding struct {
	kbps int64
	*curve
}

// A curve gives hazards by SINR. A hazard is minus the logarithm of a chance of success, so those of
// a frame's chunks add up.
//
// The leading bits of a SINR in single precision are its place in the tables: 128 steps to the octave,
// or under 0.034 dB each.
type curve struct {
	// Certain is the SINR from which nothing is lost.
	Certain float32
	// short and long hold the hazard of a byte in a chunk of that kind. Where long is nil, short holds
	// the hazard of a bit.
	short, long []float32
}

const (
	stepShift = 23 - 7
	firstStep = (127 - 10) << 7 // -30 dB, where bits are as good as random

	longChunk = 400 // bytes
	// A smaller hazard counts as none.
	negligible = 1e-5
	// A hazard that nothing survives.
	fatal = 1000
)

// Hazard returns the hazard of a chunk: a stretch of a frame with one SINR.
func (c *Coding) Hazard(sinr float32, length time.Duration) float64 {
	if sinr >= c.Certain {
		return 0
	}
	table, units := c.short, c.kbps*int64(length)/1e6
	if c.long != nil {
		units = max(units/8, 1)
		if units >= longChunk {
			table = c.long
		}
	}
	step := max(int(math.Float32bits(sinr)>>stepShift)-firstStep, 0)
	if hazard := float64(float64(units) * float64(table[step])); hazard >= negligible {
		return hazard
	}
	return 0
}

// tabulate samples hazards in the middle of each step, until they no longer matter to the longest frame.
func tabulate(short, long func(sinr float64) float64) *curve {
	const least = negligible / 1e5
	c := new(curve)
	for step := uint32(firstStep); ; step++ {
		sinr := float64(math.Float32frombits(step<<stepShift | 1<<(stepShift-1)))
		hazard := short(sinr)
		c.short = append(c.short, float32(hazard))
		if long != nil {
			other := long(sinr)
			c.long, hazard = append(c.long, float32(other)), max(hazard, other)
		}
		if hazard < least {
			c.Certain = math.Float32frombits(step << stepShift)
			return c
		}
	}
}

// curves builds each rate's curve when it is first needed. They never change.
var curves = func() map[int]func() *curve {
	all := map[int]func() *curve{}
	for kbps, form := range closedForms {
		all[kbps] = sync.OnceValue(func() *curve { return tabulate(form(), nil) })
	}
	for kbps, m := range measured {
		all[kbps] = sync.OnceValue(func() *curve { return tabulate(m.hazard(m.short, 32), m.hazard(m.long, 1458)) })
	}
	return all
}()

// curveOf takes a rate in a channel of 20 MHz.
func curveOf(kbps int) *curve { return curves[kbps]() }
