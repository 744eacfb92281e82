package analysis_test

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"manetsweep/analysis"
)

type label struct {
	Style string `xml:"style,attr"`
	Text  string `xml:",chardata"`
}

type picture struct {
	Width  string  `xml:"width,attr"`
	Texts  []label `xml:"g>text"`
	Turned []label `xml:"g>g>text"`
	Paths  []struct {
		Steps string `xml:"d,attr"`
		Style string `xml:"style,attr"`
	} `xml:"g>path"`

	notes []string
}

func plot(t *testing.T, dir string, f analysis.Figure) (p picture) {
	t.Helper()
	var out bytes.Buffer
	var err error
	f.Format = "svg"
	if p.notes, err = analysis.Plot(&out, dir, f); err == nil {
		err = xml.Unmarshal(out.Bytes(), &p)
	}
	if err != nil {
		t.Fatal(err)
	}
	p.Texts = append(p.Texts, p.Turned...)
	return p
}

func (p picture) words() (all []string) {
	for _, text := range p.Texts {
		all = append(all, text.Text)
	}
	return all
}

// lines returns the style of each line of data, and the x of its first point. The legend's samples come first.
func (p picture) lines(inLegend int) (styles, starts []string) {
	for _, path := range p.Paths {
		if start, _, _ := strings.Cut(path.Steps, ","); strings.Contains(path.Style, "stroke-width:1.1") {
			styles, starts = append(styles, path.Style), append(starts, start)
		}
	}
	return styles[inLegend:], starts[inLegend:]
}

func of(name string) analysis.Axis { return analysis.Axis{Of: name} }

func TestAPlotIsFitForAPaper(t *testing.T) {
	p := plot(t, ablation().Write(t), analysis.Figure{X: of("width"), Y: of("pdr / nodes")})
	for _, want := range []string{"AODV", "DSR, flow state: true", "Field width", "Packet delivery ratio / nodes", "700"} {
		if !slices.Contains(p.words(), want) {
			t.Errorf("%q is not among %q", want, p.words())
		}
	}
	for _, text := range p.Texts {
		if size, _ := strconv.ParseFloat(regexp.MustCompile(`([\d.]+)px`).FindStringSubmatch(text.Style)[1], 64); size < 8 || p.Width != "252pt" {
			t.Errorf("%q has %v pt, in a figure of %s", text.Text, size, p.Width)
		}
	}
	styles, starts := p.lines(3)
	dashes := map[string]bool{}
	for _, style := range styles {
		dashes[regexp.MustCompile(`dasharray.*`).FindString(style)] = true
	}
	if len(styles) != 3 || len(dashes) != 3 || len(slices.Compact(starts)) != 1 {
		t.Errorf("three lines should differ by dashes and start at one x: %q, %q", styles, starts)
	}
}

func TestAProtocolKeepsItsColour(t *testing.T) {
	colour := regexp.MustCompile(`#\w+`)
	figure := analysis.Figure{X: of("nodes"), Y: of("pdr")}
	first, _ := plot(t, staircase("protocol nodes", "olsr|1", "olsr|2", "mine|1", "mine|2").Write(t), figure).lines(2)
	second, _ := plot(t, staircase("protocol nodes", "mine|1", "mine|2", "gpsr|1", "gpsr|2", "olsr|1", "olsr|2").Write(t), figure).lines(3)
	if colour.FindString(first[0]) != colour.FindString(second[2]) || colour.FindString(first[1]) != colour.FindString(second[0]) {
		t.Errorf("%q became %q", first, second)
	}
}

func TestPlotOptions(t *testing.T) {
	dir := noisy(0).Write(t)
	p := plot(t, dir, analysis.Figure{
		X: analysis.Axis{Of: "nodes", Label: "<n> & more"}, Y: analysis.Axis{Of: "pdr", Min: new(0.79), Max: new(0.9)},
		Panels: []string{"protocol"}, Names: map[string]string{"mar": "Ours"},
	})
	wantNotes(t, p.notes, "the limits or the scale leave out 1 of 4 means")
	if words := p.words(); !slices.Contains(words, "Ours") || !slices.Contains(words, "<n> & more") || !slices.Contains(words, "0.90") || slices.Contains(words, "1.00") {
		t.Errorf("the texts are %q", words)
	}
	if words := plot(t, dir, analysis.Figure{X: of("time_s"), Y: of("nodes_alive")}).words(); !slices.Contains(words, "Nodes = 100") {
		t.Errorf("against time, the texts are %q", words)
	}
	if words := plot(t, dir, analysis.Figure{Y: of("pdr"), Baseline: "aodv"}).words(); !slices.Contains(words, "difference from AODV") {
		t.Errorf("of differences, the texts are %q", words)
	}
	var out bytes.Buffer
	if _, err := analysis.Plot(&out, dir, analysis.Figure{Y: of("pdr"), Format: "png", Width: 144, Height: 144}); err != nil {
		t.Fatal(err)
	}
	if image, err := png.Decode(&out); err != nil || image.Bounds().Dx() != 1200 {
		t.Errorf("two inches should be 1200 dots: %v", err)
	}
}

func TestACurveTellsOfRunsThatLackItsColumn(t *testing.T) {
	dir := noisy(0).Write(t)
	warns := func() bool {
		notes, err := analysis.Plot(io.Discard, dir, analysis.Figure{X: of("time_s"), Y: of("nodes_alive"), Format: "svg"})
		if err != nil {
			t.Fatal(err)
		}
		return strings.Contains(strings.Join(notes, "\n"), "the curves leave out its runs")
	}
	if warns() {
		t.Error("a whole column gets a warning")
	}
	path := filepath.Join(dir, "study.json")
	text, _ := os.ReadFile(path)
	text = bytes.ReplaceAll(text, []byte(`"name":"nodes_alive"`), []byte(`"name":"nodes_alive","partial":true`))
	if err := os.WriteFile(path, text, 0o666); err != nil {
		t.Fatal(err)
	}
	if !warns() {
		t.Error("a column that some runs lack gets no warning")
	}
}

func TestADistributionHasALineForEachPoint(t *testing.T) {
	p := plot(t, noisy(0).Write(t), analysis.Figure{CDF: "pdr * 100", X: analysis.Axis{Label: "Per cent"}})
	for _, want := range []string{"Cumulative share of runs", "Per cent", "AODV"} {
		if !slices.Contains(p.words(), want) {
			t.Errorf("%q is not among %q", want, p.words())
		}
	}
}

func TestBadPlots(t *testing.T) {
	dir := noisy(0).Write(t)
	for want, f := range map[string]analysis.Figure{
		`no axis "speed"`:       {Y: of("pdr"), X: of("speed")},
		"two roles":             {Y: of("pdr"), X: of("nodes"), Lines: []string{"nodes"}},
		"no table packets":      {CDF: "delay_s"},
		"has no flows table":    {CDF: "flows:sent"},
		"takes no x, y":         {CDF: "pdr", Y: of("pdr")},
		"the runs table of":     {Y: of("speed")},
		"one metric":            {Y: of("all")},
		"no flows table":        {Y: of("sent"), X: of("flow")},
		"limits above 0":        {Y: analysis.Axis{Of: "pdr", Scale: "log", Min: new(0.0)}},
		"below the upper":       {Y: analysis.Axis{Of: "pdr", Min: new(1.0), Max: new(1.0)}},
		"beyond the limits":     {Y: analysis.Axis{Of: "pdr", Min: new(2.0)}},
		"null at every point":   {Y: of("pdr / 0")},
		"takes no limits":       {Y: of("pdr"), X: analysis.Axis{Of: "protocol", Scale: "log"}},
		"from 100 to 1200":      {Y: of("pdr"), Width: 1e9},
		`no line, panel or row`: {Y: of("pdr"), Names: map[string]string{"dsr": "x"}},
	} {
		var out bytes.Buffer
		if _, err := analysis.Plot(&out, dir, f); !analysis.IsBadRequest(err) || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
