package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// measured has twelve runs, evenly spread around a time in nanoseconds, with no allocation.
func measured(unit string, nanoseconds, spread float64) *benchmark {
	b := &benchmark{values: map[string][]float64{"allocs/op": make([]float64, 12), "B/op": make([]float64, 12)}}
	for i := range 12 {
		b.values[unit] = append(b.values[unit], (nanoseconds+spread*(float64(i)/11-0.5))/1e9)
	}
	return b
}

func (b *benchmark) with(unit string, values ...float64) *benchmark {
	b.values[unit] = values
	return b
}

func TestVerdicts(t *testing.T) {
	steady := func(nanoseconds float64) *benchmark { return measured("sec/op", nanoseconds, 2) }
	const protocol = "benchmarks.Protocol/aodv"
	for _, c := range []struct {
		why    string
		pair   pair
		remark string
		failed bool
	}{
		{"the same", pair{protocol, steady(100), steady(100)}, "ok", false},
		{"all runs alike", pair{protocol, measured("sec/op", 100, 0), measured("sec/op", 100, 0)}, "ok", false},
		{"significant but small", pair{protocol, steady(100), steady(104.5)}, "ok", false},
		{"significant and large", pair{protocol, steady(100), steady(105.5)}, "SLOWER", true},
		{"large but not significant", pair{protocol, measured("sec/op", 100, 80), measured("sec/op", 110, 80)}, "too noisy", false},
		{"one outlier", pair{protocol, steady(100), steady(100).with("sec/op", 99e-9, 100e-9, 100e-9, 101e-9, 900e-9)}, "ok", false},
		{"faster", pair{protocol, steady(100), steady(80)}, "faster", false},
		{"more frames at the same cost", pair{protocol,
			measured("sec/frame", 60, 1).with("sec/op", 1), measured("sec/frame", 60, 1).with("sec/op", 2)}, "ok", false},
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

// The benchmarks of this repository state their own times, so the machine's speed does not matter.
const stated = `package benchmarks

import "testing"

var sink []byte

func BenchmarkProtocol(b *testing.B) {
	b.Run("steady(1+1)", func(b *testing.B) { b.ReportMetric(50, "ns/frame") })
	b.Run("changed", func(b *testing.B) {
		for b.Loop() {
			sink = make([]byte, %d)
		}
		b.ReportMetric(%d, "ns/frame")
	})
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
	write("benchmarks/b_test.go", fmt.Sprintf(stated, 0, 100))
	for _, command := range []string{"init -q", "add .", "-c user.name=test -c user.email=test@example.org -c commit.gpgsign=false commit -qm base"} {
		if _, err := output(t.Context(), root, "git", strings.Fields(command)...); err != nil {
			t.Fatal(err)
		}
	}
	write("benchmarks/b_test.go", fmt.Sprintf(stated, 64, 108))

	for _, c := range []struct {
		ref, pattern string
		rounds       int
		passed       bool
		want         string
	}{
		{"HEAD", ".", fewestRounds, false, "+8.0% (p=0.008)  SLOWER; ALLOCATES: 1 allocs/op, 64 B/op\n1 of 2 benchmarks fail"},
		{"HEAD", "Protocol/steady", fewestRounds, true, "0 of 1 benchmarks fail"},
		{"HEAD", "Absent", fewestRounds, false, "no benchmark that matches"},
		{"--all", ".", fewestRounds, false, "names no commit"},
		{"HEAD", ".", fewestRounds - 1, false, "-rounds must be"},
	} {
		var out strings.Builder
		passed, err := compare(t.Context(), options{root, c.ref, c.pattern, "100x", c.rounds}, &out, io.Discard)
		if got := fmt.Sprint(out.String(), err); passed != c.passed || !strings.Contains(got, c.want) {
			t.Errorf("%+v: passed = %t, with\n%s", c, passed, got)
		}
	}
}
