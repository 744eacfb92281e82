package runner

import (
	"strconv"
	"testing"

	"manetsweep/internal/canon"
	"manetsweep/internal/testkit/gridtest"
	"manetsweep/kernel"
	"manetsweep/store/folder"
)

// BenchmarkWriter stores the results of 50-node runs. An operation is one run, with its share of the
// commits.
func BenchmarkWriter(b *testing.B) {
	for _, tables := range []struct{ name, set string }{{"runs", "runs"}, {"all-tables", "runs,flows,nodes,series"}} {
		b.Run(tables.name, func(b *testing.B) {
			g := gridtest.Load(b, "protocol = 'aodv'\nduration = 20", "output.tables="+tables.set, "replications="+strconv.Itoa(canon.MaxRuns))
			results := make([]*kernel.Result, 16)
			for i := range results {
				var err error
				if results[i], err = Replay(b.Context(), g, 0, i, nil); err != nil {
					b.Fatal(err)
				}
			}
			out, err := folder.Open(b.Context(), folder.Request{
				Dir: b.TempDir(), Study: g.Study, Settings: g.Settings, Shard: folder.Shard{Count: 1}, Warn: func(message string) { b.Error(message) },
			})
			if err != nil {
				b.Fatal(err)
			}
			defer out.Close()
			recorder := newRecorder(g, out)
			b.ResetTimer()
			for i := range b.N {
				if err := recorder.record(0, i, results[i%len(results)], nil); err != nil {
					b.Fatal(err)
				}
			}
			if err := out.Commit(); err != nil {
				b.Fatal(err)
			}
		})
	}
}
