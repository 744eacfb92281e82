package analysis_test

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"manetsweep/analysis"
	"manetsweep/internal/testkit/fixture"
)

func report(t *testing.T, dir string) (page string, figures, notes []string) {
	t.Helper()
	path, notes, err := analysis.Report(dir, "")
	if err != nil {
		t.Fatal(err)
	}
	entries, err := os.ReadDir(filepath.Join(dir, "figures"))
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		figures = append(figures, entry.Name())
	}
	return read(t, path), figures, notes
}

func TestReportIsWholeAndSelfContained(t *testing.T) {
	page, figures, notes := report(t, noisy(0).Write(t))
	wantNotes(t, notes)
	var want []string
	for _, name := range []string{
		"delay_mean_s-by-nodes", "energy_left_j-by-node", "energy_used_j-by-node", "energy_used_j-by-rank",
		"hops_mean-by-nodes", "nodes_alive-over-time", "pdr-by-nodes",
	} {
		want = append(want, name+".pdf", name+".svg")
	}
	if !slices.Equal(figures, want) || strings.Count(page, "<svg") != len(want)/2 {
		t.Errorf("the figures are %v, and the page shows %d", figures, strings.Count(page, "<svg"))
	}
	for _, text := range []string{"Mean delay (s)", "higher in 1 of 2</strong> &#43;2.0%", "no clear difference", "pdr: difference from aodv", "12 independent replications"} {
		if !strings.Contains(page, text) {
			t.Errorf("the page lacks %q", text)
		}
	}
	if outside := regexp.MustCompile(`<script|<link|src=|url\(|href="[^#]`).FindString(page); outside != "" {
		t.Errorf("the page has %s", outside)
	}
}

func TestAReportOfThousandsOfPointsStaysSmall(t *testing.T) {
	var points []string
	for speed := range 11_000 {
		points = append(points, strconv.Itoa(speed))
	}
	dir := fixture.Study{
		Axes: "mobility.max_speed", Points: points, Replications: 1, Metrics: "pdr delay_mean_s mac_frames",
		Fixed: map[string]string{"protocol": "aodv"},
		Run: func(point, _ int) []float64 {
			return []float64{1 / float64(1+point), float64(point % 7), float64(point)}
		},
	}.Write(t)
	page, figures, _ := report(t, dir)
	for _, text := range []string{"one mark in 2; the files have them all", "too many marks for this page"} {
		if !strings.Contains(page, text) {
			t.Errorf("the page lacks %q", text)
		}
	}
	if !slices.Contains(figures, "mac_frames-by-mobility_max_speed.pdf") || len(page) > 10e6 {
		t.Errorf("the page has %d bytes, and the figures are %v", len(page), figures)
	}
}

func TestReportWarnsOfMisleadingScenarios(t *testing.T) {
	_, _, notes := report(t, fixture.Study{
		Axes: "mobility.min_speed", Points: []string{"0", "1", "15"}, Replications: 10, Metrics: "reachable_ratio hops_mean admission_ratio",
		Fixed: map[string]string{"protocol": "aodv", "mobility.model": "random-waypoint", "mobility.start": "uniform", "mobility.max_speed": "20"},
		Run:   func(point, _ int) []float64 { return [][]float64{{0.4, 3, 1}, {0.2, 3, 0.5}, {1, 1.1, 1}}[point] },
	}.Write(t))
	wantNotes(t, notes,
		"The network is mostly split at 2 of 3 points. At the worst (aodv, mobility.min_speed = 1), 20% of packets",
		"Most paths have one hop at 1 of 3 points. At the worst (aodv, mobility.min_speed = 15)",
		"Speed decays at 2 of 3 points. At the worst (aodv, mobility.min_speed = 0)",
		"Some traffic is never sent at 1 of 3 points.")
}

func TestReportKeepsUsersTextAsText(t *testing.T) {
	const name = "<b>&\"é→\U0001F600\x00\xff"
	dir := staircase("protocol mobility.file", "aodv|"+name, "aodv|plain", name+"|"+name, name+"|plain").Write(t)
	if page, _, _ := report(t, dir); strings.Contains(page, "<b>") || strings.Contains(page, "\x00") {
		t.Error("the page has the name as markup")
	}
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal([]byte(read(t, filepath.Join(dir, "figures", "pdr-by-mobility_file.svg"))), &svg); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(svg.Texts, "<b>&\"é→\U0001F600��") {
		t.Errorf("the figure's texts are %q", svg.Texts)
	}
}

func TestReportRemovesOnlyItsOwnOldFigures(t *testing.T) {
	dir, grown := staircase("protocol", "aodv", "mar").Write(t), staircase("protocol nodes", "aodv|10", "aodv|20").Write(t)
	report(t, dir)
	for _, name := range []string{"report.html", "figures"} {
		if err := os.Rename(filepath.Join(dir, name), filepath.Join(grown, name)); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.WriteFile(filepath.Join(grown, "figures", "mine.svg"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if _, figures, _ := report(t, grown); !slices.Equal(figures, []string{"mine.svg", "pdr-by-nodes.pdf", "pdr-by-nodes.svg"}) {
		t.Errorf("the figures are %v", figures)
	}
}

func TestSpeedCannotDecayWhereNobodyMoves(t *testing.T) {
	_, _, notes := report(t, fixture.Study{
		Axes: "mobility.pause", Points: []string{"0", "900"}, Replications: 10, Metrics: "mean_speed_mps",
		Fixed: map[string]string{
			"protocol": "aodv", "mobility.model": "random-waypoint", "mobility.start": "uniform", "mobility.min_speed": "0", "mobility.max_speed": "20",
		},
		Run: func(point, _ int) []float64 { return []float64{float64(5 - 5*point)} },
	}.Write(t))
	wantNotes(t, notes, "Speed decays at 1 of 2 points. At the worst (aodv, mobility.pause = 0)")
}
