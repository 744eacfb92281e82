package runner_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"manetsweep/analysis"
	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/testkit/gridtest"
	"manetsweep/kernel"
	"manetsweep/protocols/oracle"
)

type tallied struct {
	Made kernel.Count `metric:"made" per:"node,interval"`
	Rate kernel.Mean  `metric:"detection_rate" shared:"true" per:"interval" better:"more"`
}

// A teller counts the packets that each node makes, and one more at the end.
type teller struct {
	kernel.Protocol
	*tallied
	rate float64
}

func (t *teller) Originate(n kernel.Node, p *kernel.Packet) {
	t.Made.At(n).Add(1)
	t.Rate.At(n).Add(t.rate)
	t.Protocol.Originate(n, p)
}

func (t *teller) RunEnded() { t.Made.At(0).Add(100) }

func telling(name string, rate float64) kernel.Definition {
	return kernel.Wrap(name, "", oracle.Definition, func(_ *kernel.Net, p *tallied, inner kernel.Protocol) kernel.Protocol {
		return &teller{inner, p, rate}
	})
}

func TestOwnMetricsByNodeAndIntervalAndInASharedColumn(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	gridtest.Write(t, dir, "flows.csv", "source,destination,start,rate\n1,0,0.5,1\n2,0,4.25,2\n")
	path := gridtest.Write(t, dir, "g.toml", `
		protocol = ["a", "detection", "oracle"]
		replications = 2
		duration = 6
		warmup = 3
		nodes = 3
		traffic.file = "flows.csv"
		output = { tables = ["nodes", "series"], interval = 2 }`)
	g, err := grid.Load(path, grid.Options{Protocols: []kernel.Definition{telling("a", 0.25), telling("detection", 0.75), telling("unused", 0)}})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := runner.Run(context.Background(), g, runner.Options{Out: out, Workers: 1}); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		table, column string
		want          string // the rows of each protocol's two runs
	}{
		{"runs", "a_made", "107 107 - - - -"},
		{"nodes", "a_made", "100 3 4 100 3 4" + strings.Repeat(" -", 12)},
		{"series", "a_made", "0 1 106 0 1 106" + strings.Repeat(" -", 12)},
		{"runs", "detection_rate", "0.25 0.25 0.75 0.75 - -"},
		{"series", "detection_rate", "- 0.25 0.25 - 0.25 0.25 - 0.75 0.75 - 0.75 0.75" + strings.Repeat(" -", 6)},
	} {
		var got []string
		for _, row := range gridtest.Rows(t, out, test.table, test.column) {
			_, value, defined := strings.Cut(row, "=")
			if !defined {
				value = "-"
			}
			got = append(got, value)
		}
		if !slices.Equal(got, strings.Fields(test.want)) {
			t.Errorf("%s of %s is %v, want %s", test.column, test.table, got, test.want)
		}
	}
	if g.Study.Table("nodes").Column("unused_made") != nil {
		t.Error("the study has a column of a protocol that it does not run")
	}
	found, err := analysis.Differences(out, "a", analysis.Query{Metrics: []string{"detection_rate"}})
	if err != nil {
		t.Fatal(err)
	}
	if got := found.Rows[0].Mean; got != 0.5 {
		t.Errorf("the difference in the shared column is %v, want 0.5", got)
	}
}
