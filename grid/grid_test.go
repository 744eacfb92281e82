package grid_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"manetsweep/grid"
	"manetsweep/internal/testkit/gridtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

func labels(g *grid.Grid) []string {
	var found []string
	for i := range g.Study.Points {
		found = append(found, g.Study.Label(i))
	}
	return found
}

func ids(g *grid.Grid) []string {
	var found []string
	for _, point := range g.Study.Points {
		found = append(found, point.ID)
	}
	return found
}

func TestPoints(t *testing.T) {
	for name, test := range map[string]struct {
		text   string
		set    []string
		points []string
	}{
		"a range counts in decimals": {
			text:   "protocol = 'aodv'\nmobility.pause = { from = 0.1, to = 0.35, step = 0.1 }",
			points: []string{"mobility.pause=0.1", "mobility.pause=0.2", "mobility.pause=0.3"}},
		"a range may fall, and be a table": {
			text:   "protocol = 'aodv'\n[nodes]\nfrom = 30\nto = 10\nstep = -10",
			points: []string{"nodes=30", "nodes=20", "nodes=10"}},
		"the protocol moves slowest and the last axis fastest": {
			text: "nodes = [5, 6]\nprotocol = ['oracle', 'aodv']\nns2_quirks = [true]",
			points: []string{
				"protocol=oracle nodes=5 ns2_quirks=true", "protocol=oracle nodes=6 ns2_quirks=true",
				"protocol=aodv nodes=5 ns2_quirks=true", "protocol=aodv nodes=6 ns2_quirks=true"}},
		"a protocol's axis multiplies only its points": {
			text:   "protocol = ['oracle', 'aodv']\n[aodv]\nbuffer_size = [8, 16]",
			points: []string{"protocol=oracle", "protocol=aodv aodv.buffer_size=8", "protocol=aodv aodv.buffer_size=16"}},
		"a model's axis multiplies only its points": {
			text: "protocol = 'aodv'\n[mobility]\nmax_speed = [5, 9]\nmodel = ['static', 'random-waypoint']",
			points: []string{"mobility.model=static",
				"mobility.max_speed=5 mobility.model=random-waypoint", "mobility.max_speed=9 mobility.model=random-waypoint"}},
		"zip": {
			text: "protocol = 'aodv'\nzip = [['nodes', 'width']]\nnodes = [5, 5]\nheight = [1, 2]\nwidth = [100, 200]",
			points: []string{"nodes=5 height=1 width=100", "nodes=5 height=2 width=100",
				"nodes=5 height=1 width=200", "nodes=5 height=2 width=200"}},
		"zip with the protocol": {
			text:   "protocol = ['aodv', 'oracle']\nnodes = [5, 6]\nzip = ['nodes', 'protocol']",
			points: []string{"protocol=aodv nodes=5", "protocol=oracle nodes=6"}},
		"overrides replace and add keys": {
			text: "protocol = ['aodv']\nnodes = [5, 6]", set: []string{"protocol=oracle", "Nodes = 7,8", "energy.overhearing=[decoded]"},
			points: []string{"nodes=7 energy.overhearing=decoded", "nodes=8 energy.overhearing=decoded"}},
		"unlimited batteries": {
			text:   "protocol = 'aodv'\nzip = ['energy.initial_min', 'energy.initial_max']\n[energy]\ninitial_min = [5, inf]\ninitial_max = [5, 'unlimited']",
			points: []string{"energy.initial_min=5 energy.initial_max=5", "energy.initial_min=inf energy.initial_max=inf"}},
	} {
		t.Run(name, func(t *testing.T) {
			g := gridtest.Load(t, test.text, test.set...)
			if got := labels(g); !slices.Equal(got, test.points) {
				t.Errorf("points are %q, want %q", got, test.points)
			}
			if again := gridtest.Load(t, g.Study.Grid); !reflect.DeepEqual(again.Study, g.Study) {
				t.Errorf("the resolved grid gives another study:\n%s", g.Study.Grid)
			}
		})
	}
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	var manyRanges string
	for _, key := range []string{"width", "height", "duration", "warmup", "radio.range"} {
		manyRanges += key + " = { from = 1, to = 1e5, step = 1 }\n"
	}
	for text, want := range map[string]string{
		"radio.tx_power = 5":                                "how far a frame carries is radio.range",
		"nodse = 5":                                         "grid.toml:2: nodse: unknown key; did you mean nodes?",
		"[mobilty]\nmax_speed = 5":                          "grid.toml:3: mobilty.max_speed: unknown key; did you mean mobility.max_speed?",
		"max_speed = 5":                                     "did you mean mobility.max_speed?",
		"[traffic]\nseed = 5":                               "grid.toml:3: traffic.seed: unknown key; did you mean seed? It must stand above the first [table]",
		"traffic = { rate = 1,\nflow = 2 }":                 "grid.toml:3: traffic.flow: unknown key; did you mean traffic.flows?",
		"[nonsense]":                                        "grid.toml:2: nonsense: unknown key",
		"mobility = 'static'":                               "mobility: is a table, with keys such as mobility.model",
		"[[traffic]]\nrate = 1":                             "grid.toml:2: traffic: is a table",
		"nodes = { start = 1 }":                             "nodes is not a table; a range has from, to and step",
		"nodes = 5\nNODES = 6":                              "grid.toml:3: NODES: is given twice",
		"nodes = 5\nnodes = 6":                              "grid.toml:3:",
		"nodes = '50'":                                      `grid.toml:2: nodes: must be a whole number, not the string "50"`,
		"nodes = 7.5":                                       "must be a whole number, not 7.5",
		"nodes = [[5]]":                                     "not a list inside a list",
		"nodes = []":                                        "the list is empty",
		"nodes = [5, 6, 5.0]":                               "nodes: has 5 twice",
		"nodes = 1":                                         "grid.toml:2: nodes: must be from 2 to 50000, not 1",
		"width = nan":                                       "not NaN",
		"ns2_quirks = 1":                                    "must be true or false",
		"radio.model = 'tworay'":                            "did you mean two-ray?",
		"radio.model = two-ray":                             `text goes in "quotes"`,
		"radio.model = “two-ray”":                           "write straight quotes",
		"width = 1,5":                                       "write a decimal point as .",
		"seed = [1, 2]":                                     "seed: takes one value: it cannot be an axis",
		"replications = 0":                                  "replications: must be from 1",
		"nodes = { from = 5, to = 9 }":                      "a range is {",
		"nodes = { from = 5, to = inf, step = 1 }":          "a range is {",
		"nodes = { from = 5, to = 9, step = 0 }":            "step must not be 0",
		"nodes = { from = 9, to = 5, step = 1 }":            "the range is empty",
		"zip = [['nodes', 'width']]":                        "zip: nodes is not an axis",
		"zip = [['nodes', 'widht']]\nnodes = [5]":           "did you mean width?",
		"zip = ['nodes', 'width']\nnodes=[5]\nwidth=[1, 2]": "nodes has 1 values, but width has 2",
		"output.tables = ['flow']":                          "did you mean flows?",
		"stop.metric = 'prd'\nstop.half_width = 1":          "did you mean pdr?",
		"stop.metric = 'pdr'":                               "needs stop.half_width",
		"stop.half_width = 1":                               "needs stop.metric",
		"stop = { metric = 'pdr', half_width = 1, min_replications = 31 }": "must be at most replications (30)",
		"\nmobility.min_speed = [5, 20]":                                   "grid.toml:3: mobility.max_speed: must be 0 or at least mobility.min_speed (20 m/s), not 10 (at mobility.min_speed=20)",
		"mobility.model = 'file'":                                          `grid.toml:2: mobility.model: "file" needs mobility.file`,
		"traffic.file = 'absent.tcl'":                                      "grid.toml:2: traffic.file: ",
		"troubled.chance = 2":                                              "troubled.chance: must be from 0 to 1",

		"width = { from = 1, to = 1e5, step = 1e-9 }":                                         "the limit is 100000",
		"width = { from = 1, to = 999, step = 1 }\nheight = { from = 1, to = 999, step = 1 }": "the axes make 998001 points; the limit is 100000",
		"nodes = [5, 6]\nreplications = 1e8":                                                  "make 200000000 runs; the limit is 100000000",
		"output = { tables = 'series', interval = 0.001 }\nduration = 1e4":                    "rows of series; the limit is 1000000",
		manyRanges:                              "lists to 500001 values; the limit is 500000",
		"#" + strings.Repeat(" ", 8<<20):        "holds at most 8 MiB",
		strings.Repeat("a.", 20) + "b = 1":      "at most 16 dotted parts",
		"nodes = " + strings.Repeat("[", 1<<20): "grid.toml:2:",
	} {
		path := gridtest.Write(t, t.TempDir(), "grid.toml", "protocol = 'aodv'\n"+text)
		_, err := grid.Load(path, grid.Options{Protocols: []kernel.Definition{gridtest.Troubled}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %.300v, want %q", text, err, want)
		}
	}
}

func TestKeysWithoutEffectAreNamed(t *testing.T) {
	g := gridtest.Load(t, "protocol = 'oracle'\naodv.buffer_size = [1, 2]\noutput.interval = 1\n[mobility]\nmodel = 'static'\npause = 3")
	for i, want := range []string{":2: aodv.buffer_size has no effect", ":3: output.interval has no effect", ":6: mobility.pause has no effect"} {
		if len(g.Warnings) != 3 || !strings.Contains(g.Warnings[i], want) {
			t.Fatalf("warnings are %q, want %q among them", g.Warnings, want)
		}
	}
	settings := maps.Collect(g.Settings(0))
	if len(g.Study.Points) != 1 || g.Study.Axes != nil || settings["mobility.pause"] != nil || settings["nodes"] != int64(50) {
		t.Errorf("got points %v with settings %v", g.Study.Points, settings)
	}
}

const (
	movement = "$node_(0) set X_ 10\n$node_(0) set Y_ 10\n$node_(1) set X_ 200\n$node_(1) set Y_ 80\n" +
		"$ns_ at 1 \"$node_(1) setdest 100 80 4\"\n"
	traffic = "set u [new Agent/UDP]\n$ns_ attach-agent $node_(0) $u\nset n [new Agent/Null]\n$ns_ attach-agent $node_(1) $n\n" +
		"set c [new Application/Traffic/CBR]\n$c set packetSize_ 64\n$c set interval_ 0.5\n$c attach-agent $u\n$ns_ connect $u $n\n$ns_ at 1 \"$c start\"\n"
	withFiles = "protocol = 'aodv'\nmobility.file = 'move.tcl'\ntraffic.file = 'flows.tcl'\nenergy.file = 'joules.csv'\n"
)

func loadWithFiles(t *testing.T, text string, files map[string]string) (*grid.Grid, error) {
	dir := t.TempDir()
	all := map[string]string{"move.tcl": movement, "flows.tcl": traffic, "joules.csv": "node,joules\n0,5\n1,7\n"}
	maps.Copy(all, files)
	for name, content := range all {
		gridtest.Write(t, dir, name, content)
	}
	return grid.Load(gridtest.Write(t, dir, "grid.toml", text), grid.Options{})
}

// Stored folders depend on these values: they must hold in every release.
func TestIDsNeverChange(t *testing.T) {
	// The first is that of: printf 'protocol=aodv\nseed=1\n' | sha256sum
	for text, want := range map[string]string{
		"protocol = 'aodv'": "0f392a0833561115",
		"protocol = 'aodv'\nseed = 7\nns2_quirks = true\nmac.data_rate = 1.1e7\nmobility.pause = 0.25\naodv.buffer_size = 8": "1ef7035729ca1a40",
		withFiles: "c42c5d89c2cb58ea",
	} {
		g, err := loadWithFiles(t, text, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := g.Study.Points[0].ID; got != want {
			t.Errorf("%q has ID %s, want %s", text, got, want)
		}
	}
	if flow, leg := reflect.TypeFor[scenario.Flow](), reflect.TypeFor[scenario.Leg](); flow.NumField() != 14 || reflect.TypeFor[scenario.TCP]().NumField() != 10 || leg.NumField() != 7 {
		t.Error("a flow or a leg has a new field: fingerprint must hash it wherever it is not zero")
	}
}

func TestIDsDependOnSettingsAlone(t *testing.T) {
	want := ids(gridtest.Load(t, "protocol = 'aodv'\nnodes = 9\nmobility.model = 'static'"))[0]
	for text, same := range map[string]bool{
		"PROTOCOL = 'AODV'\nNodes = 9.0\n[Mobility]\nModel = 'Static'":                           true,
		"protocol = ['oracle', 'aodv']\nnodes = [8, 9]\nmobility.model = 'static'":               true,
		"protocol = 'aodv'\nnodes = 9\nmobility = { model = 'static', max_speed = 3 }":           true,
		"protocol = 'aodv'\nnodes = 9\nmobility.model = 'static'\nwidth = 1e3\nwarmup = -0.0":    true,
		"protocol = 'aodv'\nnodes = 9\nmobility.model = 'static'\nreplications = 2\ntroubled={}": true,
		"protocol = 'aodv'\nnodes = 9\nmobility.model = 'static'\nseed = 2":                      false,
		"protocol = 'aodv'\nnodes = 9\nmobility.model = 'static'\naodv.buffer_size = 8":          false,
	} {
		if slices.Contains(ids(gridtest.Load(t, text)), want) != same {
			t.Errorf("%q: has the point: %t, want %t", text, !same, same)
		}
	}
}

func gzipped(text string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	fmt.Fprint(writer, text)
	writer.Close()
	return packed.String()
}

func TestEncodingsGiveTheSameStudy(t *testing.T) {
	plain, err := loadWithFiles(t, withFiles, nil)
	if err != nil {
		t.Fatal(err)
	}
	encode := func(encoder interface{ String(string) (string, error) }) func(string) string {
		return func(text string) string { text, _ = encoder.String("# café\n" + text); return text }
	}
	for name, change := range map[string]func(string) string{
		"BOM":     func(text string) string { return "\ufeff" + text },
		"CRLF":    func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") },
		"UTF-16":  encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()),
		"Latin-1": encode(charmap.ISO8859_1.NewEncoder()),
		"gzip":    gzipped,
		"names":   func(text string) string { return strings.ReplaceAll(text, "move.tcl", `.\MOVE.TCL`) },
	} {
		g, err := loadWithFiles(t, change(withFiles), map[string]string{"move.tcl": change(movement), "flows.tcl": change(traffic)})
		if err != nil || !slices.Equal(ids(g), ids(plain)) {
			t.Errorf("%s: another study, or %v", name, err)
		}
	}
}

func TestScenarioFiles(t *testing.T) {
	further := map[string]string{"far.tcl": strings.ReplaceAll(movement, "200", "900"), "=copy.tcl": "# the same\n" + movement}
	g, err := loadWithFiles(t, "protocol = ['aodv', 'oracle']\nheight = 500\ntraffic.flows = 1\nmobility.file = ['=copy.tcl', 'far.tcl']", further)
	if err != nil {
		t.Fatal(err)
	}
	near, far := g.Point(0).Config, g.Point(1).Config
	if near.Nodes != 2 || near.Width != 200 || far.Width != 900 || far.Height != 500 {
		t.Errorf("the fields are %+v and %+v", near.Settings, far.Settings)
	}
	if near.Mobility.Given != g.Point(2).Config.Mobility.Given {
		t.Error("a file was parsed twice")
	}
	if name := g.Study.Points[0].Values[1]; name != "./=copy.tcl" {
		t.Errorf("a spreadsheet would take %s for a formula", name)
	}
	_, err = loadWithFiles(t, "protocol = 'aodv'\ntraffic.flows = 1\nmobility.file = ['move.tcl', '=copy.tcl']", further)
	if err == nil || !strings.Contains(err.Error(), "have the same content") {
		t.Errorf("two names for one file: %v", err)
	}
}

func TestExampleGridsAreValid(t *testing.T) {
	paths, _ := filepath.Glob("../examples/*.toml")
	papers, _ := filepath.Glob("../examples/papers/*.toml")
	studies, _ := filepath.Glob("../examples/studies/*.toml")
	if len(paths) == 0 || len(papers) == 0 || len(studies) == 0 {
		t.Fatal("no examples found")
	}
	for _, path := range slices.Concat(paths, papers, studies) {
		if _, err := grid.Load(path, grid.Options{}); err != nil {
			t.Error(err)
		}
	}
}
