package benchmarks

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"manetsweep/internal/keys"
	"manetsweep/internal/random"
	"manetsweep/kernel/scenario"
)

func BenchmarkDrawMovement(b *testing.B) {
	for _, nodes := range []int{50, 5000} {
		b.Run(fmt.Sprintf("nodes=%d", nodes), func(b *testing.B) {
			var settings scenario.Settings
			keys.SetDefaults(&settings)
			settings.Nodes = nodes
			var instance scenario.Instance
			instance.Draw(&settings, 1, 0)
			b.ReportAllocs()
			for replication := 0; b.Loop(); replication++ {
				instance.Draw(&settings, 1, replication)
			}
		})
	}
}

func BenchmarkReadMovement(b *testing.B) {
	const nodes, moves = 100, 20000
	var text bytes.Buffer
	stream := random.New(1, 0, random.Movement, 0)
	for move := range moves {
		fmt.Fprintf(&text, "$ns_ at %d.0 \"$node_(%d) setdest %.12f %.12f %.12f\"\n",
			move/nodes*60, move%nodes, stream.Between(0, 1000), stream.Between(0, 1000), stream.Between(1, 20))
	}
	path := filepath.Join(b.TempDir(), "movement.tcl")
	if err := os.WriteFile(path, text.Bytes(), 0o600); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(text.Len()))
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := scenario.ReadMovement(path); err != nil {
			b.Fatal(err)
		}
	}
}
