package scenario

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"manetsweep/internal/keys"
)

// These tests hold our models against quantiles of ns-3's, which benchmarks/ns3/models.cc has recorded.

const ns3Samples = 4000 // nodes or flows in a case, on either side

func TestModelsHaveTheDistributionsOfNS3(t *testing.T) {
	file, err := os.Open("testdata/ns3-models.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%d rows: %v", len(rows), err)
	}
	var name string
	var measured map[string][]float64
	var largest float64
	for _, row := range rows[1:] {
		if row[0] != "" {
			name, measured = row[0], measureCase(t, row[0])
		}
		ours := measured[row[1]]
		slices.Sort(ours)
		for i, text := range row[2:] {
			share, quantile := number(t, rows[0][2+i])/100, number(t, text)
			// Many values may be equal, so the quantile stands for a range of shares.
			const rounding = 5e-4
			below, _ := slices.BinarySearch(ours, quantile-rounding)
			upTo, _ := slices.BinarySearch(ours, quantile+rounding)
			miss := max(float64(below)/ns3Samples-share, share-float64(upTo)/ns3Samples)
			largest = max(largest, miss)
			if standardError := math.Sqrt(2 * share * (1 - share) / ns3Samples); miss > 4*standardError {
				t.Errorf("%s\n%s: ns-3's %g-quantile is %g, and ours %g", name, row[1], share, quantile, ours[int(share*ns3Samples)])
			}
		}
	}
	t.Logf("%d distributions; the largest difference in a share is %.3f", len(rows)-1, largest)
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// measureCase draws the scenario of a list of key=value, and measures what models.cc does.
func measureCase(t *testing.T, list string) map[string][]float64 {
	s := settings(func(s *Settings) { s.Nodes, s.Duration = ns3Samples, 63*time.Second })
	declared, _ := keys.Of(s)
	for setting := range strings.FieldsSeq(list) {
		name, text, _ := strings.Cut(setting, "=")
		key := declared[slices.IndexFunc(declared, func(k keys.Key) bool { return k.Name == name })]
		if key.Kind == keys.Float {
			key.Set(s, number(t, text))
		} else {
			key.Set(s, text)
		}
	}
	measured := map[string][]float64{}
	note := func(quantity string, value float64) { measured[quantity] = append(measured[quantity], value) }
	if s.Traffic.Model == "on-off" {
		s.Nodes, s.Traffic.Flows, s.Traffic.StartMin, s.Traffic.StartMax = 100, ns3Samples, 0, 0
		measureTraffic(draw(t, s, 0), note)
	} else {
		measureMovement(draw(t, s, 0), note)
	}
	return measured
}

func measureMovement(in *Instance, note func(string, float64)) {
	const now, later = 60*time.Second + time.Microsecond, 61750 * time.Millisecond
	for _, track := range in.Tracks {
		at, a, b := legAt(track, now).At(now), legAt(track, now).Velocity(), legAt(track, now+2*time.Second).Velocity()
		note("x", at.X)
		note("y", at.Y)
		note("z", at.Z)
		note("later z", legAt(track, later).At(later).Z)
		note("displacement", at.Distance(track[0].From()))
		note("speed", a.Length())
		note("climb", a.Z)
		note("turn", math.Abs(math.Atan2(a.X*b.Y-a.Y*b.X, a.X*b.X+a.Y*b.Y)))
	}
}

func measureTraffic(in *Instance, note func(string, float64)) {
	for flow := range in.Flows {
		times := []time.Duration{in.BeginSpell(flow, 0)}
		for i := range 11 {
			times = append(times, times[i]+in.Gap(flow))
		}
		note("first", times[0].Seconds())
		note("fourth", times[3].Seconds())
		note("twelfth", times[11].Seconds())
		note("gap", (times[11] - times[10]).Seconds())
	}
}
