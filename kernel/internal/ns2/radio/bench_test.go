package radio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/scenario"
)

// BenchmarkChannel sends broadcasts that overlap, from random nodes, at a node for each 15,000 m².
func BenchmarkChannel(b *testing.B) {
	for _, nodes := range []int{50, 500, 5000} {
		rng, side := rand.New(rand.NewPCG(1, 1)), math.Sqrt(15000*float64(nodes))
		tracks := make([][]scenario.Leg, nodes)
		for node := range tracks {
			tracks[node] = []scenario.Leg{{X: side * rng.Float64(), Y: side * rng.Float64(), VX: 5}}
		}
		for _, path := range geometry.Paths() {
			b.Run(fmt.Sprintf("nodes=%d/%v", nodes, path), func(b *testing.B) {
				c := newFast(settings{Nodes: nodes, Range: 250, SenseRange: 550, EIFS: 364 * time.Microsecond}, tracks, path)
				frames := func() {
					c.reset(tracks)
					for i := range 50_000 {
						sender, now := int32(i*7919%nodes), time.Duration(i)*20*time.Microsecond
						end := now + 50*time.Microsecond
						c.Receivers(sender, c.Transmit(sender, -1, now, end, now+time.Millisecond, end), now, 0)
					}
				}
				frames()
				b.ReportAllocs()
				for b.Loop() {
					frames()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/50_000, "ns/frame")
			})
		}
	}
}
