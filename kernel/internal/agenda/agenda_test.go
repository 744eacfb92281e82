package agenda

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestWheelAndHeapGiveEventsByTimeThenArrival(t *testing.T) {
	var wheel Wheel
	var heap Heap
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		wheel.Reset()
		heap.Reset()
		var want []Event
		var now time.Duration
		for i := range int64(4000) {
			if len(want) == 0 || rng.IntN(100) < 48+int(seed%8) {
				// Round times tie, also between the ring and the far events.
				grain := []time.Duration{1, 1e5, 1e7, 5e8, 1e10}[rng.IntN(5)]
				e := Event{At: (now/grain + 1 + time.Duration(rng.IntN(8))) * grain, Arg: i, Handler: 1, Node: 2}
				at, _ := slices.BinarySearchFunc(want, e.At+1, func(e Event, t time.Duration) int { return int(e.At - t) })
				want = slices.Insert(want, at, e)
				wheel.Push(e.At, e.Handler, e.Node, e.Arg)
				heap.Push(e)
				continue
			}
			now = wheel.Next()
			handler, node, arg := wheel.Pop()
			if got := (Event{At: now, Arg: arg, Handler: handler, Node: node}); got != want[0] || heap.Pop().Arg != arg {
				t.Fatalf("seed %d: got %+v, want %+v", seed, got, want[0])
			}
			want = want[1:]
			if len(want) == 0 && (wheel.Next() != Never || heap.Next() != Never) {
				t.Fatalf("seed %d: an empty queue has a next event", seed)
			}
		}
	}
}

func TestStepsAreSorted(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	var steps Steps
	steps.Reset()
	var want []uint64
	for i := range 20_000 {
		if len(want) == 0 || rng.IntN(100) < 52 {
			key := 1<<40 + uint64(i) + rng.Uint64N(500)
			steps.Push(key)
			at, _ := slices.BinarySearch(want, key)
			want = slices.Insert(want, at, key)
			continue
		}
		if i%100 == 0 {
			steps.Lower(3)
			for j := range want {
				want[j] -= 3
			}
		}
		if steps.Next() != want[0] {
			t.Fatalf("step %d: got %d, want %d", i, steps.Next(), want[0])
		}
		steps.Pop()
		want = want[1:]
		if len(want) == 0 && steps.Next() != None {
			t.Fatal("an empty queue has a next key")
		}
	}
}
