package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// measured has a time in nanoseconds for each round, and no allocation.
func measured(nanoseconds ...float64) *benchmark {
	b := &benchmark{values: map[string][]float64{"allocs/op": {0}, "B/op": {0}}}
	for _, time := range nanoseconds {
		b.seconds = append(b.seconds, time/1e9)
	}
	return b
}

// steady has eight rounds on a machine whose speed changes far more than the tolerance.
func steady(nanoseconds float64) *benchmark {
	var times []float64
	for _, slowness := range []float64{1, 1.4, 0.9, 1.1, 2, 1, 1.3, 0.8} {
		times = append(times, nanoseconds*slowness)
	}
	return measured(times...)
}

func (b *benchmark) with(unit string, values ...float64) *benchmark {
	b.values[unit] = values
	return b
}

func TestVerdicts(t *testing.T) {
	eight := func(value float64) []float64 { return slices.Repeat([]float64{value}, 8) }
	const protocol = "benchmarks.Protocol/aodv"
	for _, c := range []struct {
		why    string
		pair   pair
		remark string
		failed bool
	}{
		{"the same", pair{protocol, steady(100), steady(100)}, "ok", false},
		{"significant but small", pair{protocol, steady(100), steady(101.5)}, "ok", false},
		{"significant and large", pair{protocol, steady(100), steady(102.5)}, "SLOWER", true},
		{"large but not significant", pair{protocol, measured(eight(100)...), measured(90, 95, 104, 108, 110, 112, 120, 130)}, "too noisy", false},
		{"one outlier", pair{protocol, measured(eight(100)...), measured(101, 101, 101, 101, 101, 101, 101, 900)}, "ok", false},
		{"faster", pair{protocol, steady(100), steady(80)}, "faster", false},
		{"more frames at the same cost", pair{protocol, steady(100).with(frames, eight(5)...), steady(200).with(frames, eight(10)...)}, "ok", false},
		{"new", pair{protocol, nil, steady(100)}, "new", false},
		{"removed", pair{protocol, steady(100), nil}, "removed", false},
		{"allocates, as the base did", pair{protocol, steady(100).with("allocs/op", 1), steady(100).with("allocs/op", 1)}, "ALLOCATES", true},
		{"new, and allocates rarely", pair{"kernel/internal/ns2/radio.Channel", nil, steady(100).with("B/op", 3, 4)}, "ALLOCATES", true},
		{"the runtime allocated once", pair{protocol, steady(100), steady(100).with("B/op", 0, 16, 0)}, "ok", false},
		{"a reader may allocate", pair{"benchmarks.ReadMovement", steady(100), steady(100).with("allocs/op", 9)}, "ok", false},
	} {
		if v := judge(c.pair); !strings.Contains(v.remark, c.remark) || v.failed != c.failed {
			t.Errorf("%s: got %+v, want %q and failed = %t", c.why, v, c.remark, c.failed)
		}
	}
}

// Each of these benchmarks states how many frames it has simulated. The two versions state numbers so far apart
// that the machine's speed does not matter.
const stated = `package benchmarks

import "testing"

var sink []byte

func simulate(frames float64, bytes int) func(*testing.B) {
	return func(b *testing.B) {
		sum := 0
		for b.Loop() {
			for i := range 10_000_000 {
				sum ^= i
			}
			sink = make([]byte, bytes)
		}
		b.ReportMetric(frames, "frames/op")
	}
}

func BenchmarkProtocol(b *testing.B) {
	b.Run("improved(1+1)", simulate(%g, 0))
	b.Run("spoilt", simulate(%g, %d))
	b.Run(%q, simulate(1, 0))
}
`

func TestAgainstACommit(t *testing.T) {
	root := t.TempDir()
	write := func(name, text string) {
		file := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(file, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	write("go.mod", "module example\n\ngo 1.26\n")
	write("benchmarks/b_test.go", fmt.Sprintf(stated, 1.0, 1e6, 0, "old"))
	for _, command := range []string{"init -q", "add .", "-c user.name=test -c user.email=test@example.org -c commit.gpgsign=false commit -qm base"} {
		if _, err := output(t.Context(), root, "git", strings.Fields(command)...); err != nil {
			t.Fatal(err)
		}
	}
	release, err := output(t.Context(), root, "git", "rev-parse", "--short", "HEAD")
	if err != nil {
		t.Fatal(err)
	}
	write(filepath.Join(releases, strings.TrimSpace(release), "digests.txt"), "")
	write("benchmarks/b_test.go", fmt.Sprintf(stated, 1e6, 1.0, 64, "young"))

	for _, c := range []struct {
		ref, pattern string
		rounds       int
		passed       bool
		want         string
	}{
		{"HEAD", "Protocol/spoilt", fewestRounds, false, "SLOWER; ALLOCATES: 1 allocs/op, 64 B/op\n1 of 1 benchmarks fail"},
		{"", "Protocol/improved|Protocol/old|Protocol/young", fewestRounds, true, "removed\n0 of 3 benchmarks fail"},
		{"HEAD", "Absent", fewestRounds, false, "no benchmark that matches"},
		{"--all", ".", fewestRounds, false, "names no commit"},
		{"HEAD", ".", fewestRounds - 1, false, "-rounds must be"},
	} {
		var out strings.Builder
		passed, err := compare(t.Context(), options{root, c.ref, c.pattern, "6x", c.rounds}, &out, io.Discard)
		if got := fmt.Sprint(out.String(), err); passed != c.passed || !strings.Contains(got, c.want) {
			t.Errorf("%+v: passed = %t, with\n%s", c, passed, got)
		}
	}
}
