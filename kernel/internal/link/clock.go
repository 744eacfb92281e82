package link

import (
	"time"

	"manetsweep/kernel/internal/agenda"
	"manetsweep/kernel/internal/geometry"
)

// A Clock is the time, and the steps that a layer has pending. The kernel has its timers elsewhere,
// and lets the layer run up to the next of them. At one instant, timers come first.
type Clock struct {
	Now                  time.Duration
	EpochStart, EpochEnd time.Duration
	Events               int64 // handled so far, by the kernel and the layer

	// Steps holds keys from [Clock.Key]. None may lie more than [geometry.Epoch] beyond the epoch's end.
	// Use it through the clock's methods, which are inlined in packages that do not import agenda.
	Steps agenda.Steps
	// Limit is [Clock.Until] as a key.
	Limit uint64
}

// A Step is a kind of event in a layer. The steps of one instant are taken in rising order.
type Step uint8

func (c *Clock) reset() {
	c.Now, c.EpochStart, c.EpochEnd, c.Events = 0, 0, geometry.Epoch, 0
	c.Steps.Reset()
}

// NextEpoch is called when the clock has reached the epoch's end.
func (c *Clock) NextEpoch() {
	c.Steps.Lower(uint64(geometry.Epoch) << 32)
	c.EpochStart, c.EpochEnd = c.EpochEnd, c.EpochEnd+geometry.Epoch
}

// Allow lets the layer run up to a time, or to the epoch's end.
func (c *Clock) Allow(until time.Duration) { c.Limit = c.Key(min(until, c.EpochEnd), 0, 0) }

// Interrupt stops the layer by some time.
func (c *Clock) Interrupt(at time.Duration) { c.Limit = min(c.Limit, c.Key(min(at, c.EpochEnd), 0, 0)) }

// Until returns when the layer must return to the kernel.
func (c *Clock) Until() time.Duration { return c.TimeOf(c.Limit) }

// Key is what steps are sorted by: time in the epoch, step, and node.
func (c *Clock) Key(at time.Duration, s Step, n Node) uint64 {
	return uint64(at-c.EpochStart)<<32 | uint64(s)<<24 | uint64(n)
}

// TimeOf returns the time in a key.
func (c *Clock) TimeOf(key uint64) time.Duration { return c.EpochStart + time.Duration(key>>32) }

// Schedule adds a step.
func (c *Clock) Schedule(at time.Duration, s Step, n Node) { c.Steps.Push(c.Key(at, s, n)) }

// Next returns the key of the next step.
func (c *Clock) Next() uint64 { return c.Steps.Next() }

// Pop removes the next step.
func (c *Clock) Pop() { c.Steps.Pop() }

// Reach moves the clock to a key that has been taken from the steps.
func (c *Clock) Reach(key uint64) (Step, Node) {
	c.Now = c.TimeOf(key)
	c.Events++
	return Step(key >> 24), Node(key & (1<<24 - 1))
}
