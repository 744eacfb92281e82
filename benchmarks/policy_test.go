package benchmarks

import (
	"os"
	"testing"

	"manetsweep/kernel"
	"manetsweep/protocols/gpsr"
	"manetsweep/protocols/policy"
)

// BenchmarkSavedPolicy gives the cost of a frame under a policy with one hidden layer of 16, as a multiple of
// GPSR's. It should stay below 3. The file is what examples/learning/train.py saved.
func BenchmarkSavedPolicy(b *testing.B) {
	content, err := os.ReadFile("testdata/trained.safetensors")
	if err != nil {
		b.Fatal(err)
	}
	params := policy.Definition.Params().(*policy.Params)
	params.File = kernel.NewFile("trained.safetensors", content)
	dense := strip()
	dense.Width = 700 // a node has some 20 neighbours
	for _, scene := range []struct {
		name   string
		config kernel.Config
	}{{"strip", strip()}, {"dense", dense}} {
		var base float64
		b.Run(scene.name+"/gpsr", func(b *testing.B) { base = timeFrames(b, scene.config, gpsr.Definition) })
		b.Run(scene.name+"/policy", func(b *testing.B) {
			sim, err := kernel.New(scene.config, policy.Definition, params)
			if err != nil {
				b.Fatal(err)
			}
			cost := timeSimulator(b, sim)
			if base > 0 {
				b.ReportMetric(cost/base, "x-gpsr")
			}
		})
	}
}
