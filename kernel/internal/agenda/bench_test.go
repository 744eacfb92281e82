package agenda

import (
	"testing"
	"time"

	"manetsweep/internal/random"
)

// BenchmarkTimers keeps 200 timers pending: jitters of up to 10 ms, and now and then a long one.
func BenchmarkTimers(b *testing.B) {
	var wheel Wheel
	rng := random.New(1, 0, random.Routing, 0)
	wheel.Reset()
	for range 200 {
		wheel.Push(time.Duration(rng.Below(1e9)), 0, 0, 0)
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		at := wheel.Next() + time.Duration(rng.Below([...]int64{1e7, 1e7, 1e7, 1e9}[i%4]))
		handler, node, arg := wheel.Pop()
		wheel.Push(at, handler, node, arg)
	}
}

// BenchmarkSteps keeps the steps of four exchanges pending.
func BenchmarkSteps(b *testing.B) {
	var steps Steps
	rng := random.New(1, 0, random.Routing, 0)
	steps.Reset()
	for key := range uint64(4) {
		steps.Push(key)
	}
	b.ReportAllocs()
	for b.Loop() {
		key := steps.Next()
		steps.Pop()
		steps.Push(key + uint64(rng.Below(2500)))
	}
}
