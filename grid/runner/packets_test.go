package runner_test

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/array"

	"manetsweep/grid/runner"
	"manetsweep/internal/testkit/gridtest"
	"manetsweep/store"
)

// Links break, queues overflow, batteries run out and flows are refused in these runs.
const withPackets = `protocol = ["aodv", "dsr", "olsr", "sq-aodv"]
replications = 2
nodes = 12
width = 900
height = 400
duration = 25
warmup = 4
mobility.max_speed = 25
mac.queue = 8
energy = { initial_min = 1, initial_max = 8 }
traffic = { model = ["cbr", "tcp", "echo", "on-off"], flows = 4, rate = 12, start_max = 3 }
output = { tables = ["packets", "series"], interval = 7 }
`

// eachRow visits a table's rows, with "" for null.
func eachRow(t *testing.T, dir, table string, visit func(row map[string]string)) {
	t.Helper()
	study, err := store.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	for batch, err := range study.Scan(table) {
		if err != nil {
			t.Fatal(err)
		}
		for i := range int(batch.NumRows()) {
			row := map[string]string{}
			for c, column := range batch.Columns() {
				if column.IsValid(i) {
					row[batch.ColumnName(c)] = strings.Clone(column.ValueStr(i))
				}
			}
			visit(row)
		}
	}
}

func value(text string) float64 {
	number, _ := strconv.ParseFloat(text, 64)
	return number
}

func TestPacketsAndSeriesAddUpToTheRun(t *testing.T) {
	runner.ShrinkSpools(t)
	dir, _, _ := run(t, gridtest.Load(t, withPackets), runner.Options{Workers: 2})
	sums, seen, causes := map[[2]string]float64{}, map[[3]string]bool{}, map[string]bool{}
	eachRow(t, dir, "packets", func(p map[string]string) {
		add := func(name string, amount float64) { sums[[2]string{p["run_id"], name}] += amount }
		id, interval := [3]string{p["run_id"], p["flow"], p["number"]}, strconv.Itoa(min(int(value(p["created_s"])/7+1)*7, 25))
		if seen[id] || p["delay_s"] != "" && p["cause"] != "" {
			t.Fatalf("this row is there twice, or has two fates: %v", p)
		}
		seen[id] = true
		add("sent", 1)
		add("sent until "+interval, 1)
		switch {
		case p["delay_s"] != "":
			add("delivered", 1)
			add("delivered until "+interval, 1)
			add("delay_mean_s", value(p["delay_s"]))
			add("hops_mean", value(p["hops"]))
		case p["cause"] != "":
			add("drop_"+p["cause"], 1)
			causes[p["cause"]] = true
		default:
			add("in_flight", 1)
		}
	})
	eachRow(t, dir, "runs", func(r map[string]string) {
		for name, text := range r {
			want := value(text)
			switch {
			case name == "delay_mean_s" || name == "hops_mean":
				want *= value(r["delivered"])
			case name != "sent" && name != "delivered" && name != "in_flight" && !strings.HasPrefix(name, "drop_"):
				continue
			}
			if got := sums[[2]string{r["run_id"], name}]; math.Abs(got-want) > 1e-9*want {
				t.Errorf("%s under %s: %s adds up to %g, not %g", r["protocol"], r["traffic_model"], name, got, want)
			}
		}
	})
	eachRow(t, dir, "series", func(s map[string]string) {
		sent, delivered := sums[[2]string{s["run_id"], "sent until " + s["time_s"]}], sums[[2]string{s["run_id"], "delivered until " + s["time_s"]}]
		if value(s["sent"]) != sent || (s["pdr"] == "") != (sent == 0) || sent > 0 && value(s["pdr"]) != delivered/sent {
			t.Errorf("%g of %g packets arrived, but the series has %v", delivered, sent, s)
		}
	})
	if len(causes) < 4 {
		t.Errorf("the only causes were %v", causes)
	}
}

func TestPacketsAreTheSameThroughAFileAndUnderAStoppingRule(t *testing.T) {
	set := []string{"protocol=aodv", "traffic.model=echo", "replications=6", "stop.metric=pdr", "stop.half_width=1e-9", "stop.min_replications=2"}
	g := gridtest.Load(t, withPackets, set...)
	want := cleanRows(t, g)
	runner.ShrinkSpools(t)
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	dir, _, _ := run(t, g, runner.Options{Workers: 4})
	expectRows(t, dir, want)
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("%d temporary files are left", len(left))
	}
}

func TestARunWithoutRoomForItsPacketsIsNotStored(t *testing.T) {
	runner.ShrinkSpools(t)
	g, dir := gridtest.Load(t, withPackets, "protocol=aodv", "traffic.model=cbr"), t.TempDir()
	t.Setenv("TMPDIR", filepath.Join(dir, "missing"))
	progress, err := runner.Run(t.Context(), g, runner.Options{Out: filepath.Join(dir, "out")})
	if err == nil || !strings.Contains(err.Error(), "TMPDIR") || progress.Done > 0 {
		t.Errorf("got %+v and %v", progress, err)
	}
}

func TestALongRunIsScannedInPieces(t *testing.T) {
	const packets, largestBatch = 140_000, 1 << 17
	g := gridtest.Load(t, `protocol = "oracle"
replications = 2
nodes = 2
duration = 150
mobility.model = "grid"
radio = { range = 5000, sense_range = 5000 }
mac = { standard = "ideal", data_rate = 1e8 }
traffic = { flows = 1, rate = 1000, packets = 140000, start_max = 1 }
output.tables = ["packets"]`)
	dir, _, _ := run(t, g, runner.Options{})
	study, err := store.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	var rows int64
	for batch, err := range study.Scan("packets", "number") {
		if err != nil || batch.NumRows() > largestBatch {
			t.Fatalf("a batch is too large, or has the error %v", err)
		}
		for _, number := range batch.Column(0).(*array.Int64).Int64Values() {
			if number != rows%packets {
				t.Fatalf("row %d has the number %d", rows, number)
			}
			rows++
		}
	}
	if rows != 2*packets {
		t.Errorf("got %d rows", rows)
	}
}
