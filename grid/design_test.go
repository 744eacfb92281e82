package grid_test

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"manetsweep/grid"
	"manetsweep/internal/testkit/gridtest"
)

func TestDerivedKeysAndConditions(t *testing.T) {
	for text, want := range map[string][]string{
		"protocol = 'aodv'\nheight.expr = 'width / 2'\nnodes = [4, 9]\n[width]\nexpr = 'sqrt(nodes) * radio.range'": {
			"height=250 nodes=4 width=500", "height=375 nodes=9 width=750"},
		"protocol = 'aodv'\nnodes = { expr = '0.07 * 100' }\nns2_quirks = { expr = 'nodes == 7' }\nwarmup = { expr = '1 / 3' }": {
			"nodes=7 ns2_quirks=true warmup=0.333333333"},
		"protocol = 'dsr'\naodv.buffer_size = 8\ndsr.buffer_size = { expr = 'aodv.buffer_size * 2' }": {"dsr.buffer_size=16"},
		"protocol = ['oracle', 'aodv']\naodv.buffer_size = [8, 9]\nnodes = { expr = 'aodv.buffer_size ?? 5' }": {
			"protocol=oracle nodes=5", "protocol=aodv aodv.buffer_size=8 nodes=8", "protocol=aodv aodv.buffer_size=9 nodes=9"},
		"protocol = 'aodv'\nmac.standard = ['ns-2', '802.11a']\nnodes = { expr = 'mac.queue / 10' }": {
			"mac.standard=ns-2 nodes=5", "mac.standard=802.11a nodes=50"},
		"protocol = 'aodv'\nwhere = ['mobility.min_speed <= mobility.max_speed']\nmobility.min_speed = [5, 20]\nmobility.max_speed = [5, 10]": {
			"mobility.min_speed=5 mobility.max_speed=5", "mobility.min_speed=5 mobility.max_speed=10"},
		"protocol = 'aodv'\nwhere = 'nodes >= 2'\nwidth = [100, 900]\nnodes = { expr = 'width / 100' }": {"width=900 nodes=9"},
		"protocol = ['oracle', 'aodv']\naodv.buffer_size = [8, 9]\nwhere = 'aodv.buffer_size > 8'": {
			"protocol=oracle", "protocol=aodv aodv.buffer_size=9"},
		"protocol = ['oracle', 'aodv']\naodv.buffer_size = 8\nwhere = 'aodv.buffer_size > 8'": {"protocol=oracle"},
		"protocol = 'aodv'\nmac.standard = ['ns-2', '802.11a']\nwhere = 'mac.queue < 100'":    {"mac.standard=ns-2"},
		"protocol = 'aodv'\nmac.data_rate = ['11Mb', '5.5 Mb/s', '4.1Mbps', '500 kbit/s']": {
			"mac.data_rate=11000000", "mac.data_rate=5500000", "mac.data_rate=4100000", "mac.data_rate=500000"},
		"protocol = 'aodv'\nmac.data_rate = { from = '1Mb', to = 2e6, step = '1 Mb/s' }": {"mac.data_rate=1000000", "mac.data_rate=2000000"},
	} {
		g := gridtest.Load(t, text)
		if got := labels(g); !slices.Equal(got, want) {
			t.Errorf("%q has the points %q, want %q", text, got, want)
		}
		if again := gridtest.Load(t, g.Study.Grid); !reflect.DeepEqual(again.Study, g.Study) {
			t.Errorf("the resolved grid gives another study:\n%s", g.Study.Grid)
		}
	}
}

func TestAValueCountsTheSameHoweverItCame(t *testing.T) {
	g := gridtest.Load(t, "protocol = 'aodv'\nsample.points = 3\nnodes = { min = 5, max = 90 }\nmobility.pause = { min = 1e-7, max = 1e-6 }\nwidth.expr = 'sqrt(nodes * 15000)'\nheight.expr = '1000'")
	for i, id := range ids(g) {
		s := maps.Collect(g.Settings(i))
		typed := gridtest.Load(t, fmt.Sprintf("protocol = 'aodv'\nnodes = %v\nwidth = %v\nmobility.pause = %v", s["nodes"], s["width"], s["mobility.pause"]))
		if ids(typed)[0] != id || s["width"] != math.Sqrt(float64(s["nodes"].(int64))*15000) {
			t.Errorf("%s is another point when it is typed", g.Study.Label(i))
		}
	}
}

func TestAnExpressionReadsWhatAFileGives(t *testing.T) {
	g, err := loadWithFiles(t, "protocol = 'aodv'\nreplications = 2\nmobility.file = 'm*.tcl'\ntraffic.flows = { expr = 'nodes / 2' }\nradio.range = { expr = 'width / 2' }",
		map[string]string{"move2.tcl": strings.ReplaceAll(movement, "200", "900")})
	if err != nil {
		t.Fatal(err)
	}
	var ranges []float64
	for replication := range 2 {
		s := maps.Collect(g.Varying(0, replication))
		ranges = append(ranges, s["radio.range"].(float64))
		if s["traffic.flows"] != int64(1) {
			t.Errorf("there are %v flows", s["traffic.flows"])
		}
	}
	slices.Sort(ranges)
	if !slices.Equal(ranges, []float64{100, 450}) {
		t.Errorf("the ranges are %v", ranges)
	}
}

func column(g *grid.Grid, key string) (values []float64) {
	for i := range g.Study.Points {
		switch value := maps.Collect(g.Settings(i))[key].(type) {
		case float64:
			values = append(values, value)
		case int64:
			values = append(values, float64(value))
		}
	}
	return values
}

const sampled = "protocol = 'aodv'\nsample.points = 200\ntraffic.rate = { min = 1, max = 20, log = true }\nwidth = { min = 500, max = 1500 }\nnodes = { min = 11, max = 30 }\n"

func TestASampleIsALatinHypercube(t *testing.T) {
	g := gridtest.Load(t, sampled)
	rates, widths, nodes := column(g, "traffic.rate"), column(g, "width"), column(g, "nodes")
	if r := stat.Correlation(rates, widths, nil); len(rates) != 200 || math.Abs(r) > 0.25 {
		t.Fatalf("%d settings, with a correlation of %g", len(rates), r)
	}
	slices.Sort(rates)
	slices.Sort(widths)
	slices.Sort(nodes)
	for i := range 200 {
		if int(200*math.Log(rates[i])/math.Log(20)) != i || int((widths[i]-500)/5) != i || nodes[i] != float64(11+i/10) {
			t.Errorf("stratum %d has %g, %g and %g", i, rates[i], widths[i], nodes[i])
		}
	}
	// Stored folders depend on this: it must hold in every release.
	if got := g.Study.Label(0); got != "traffic.rate=14.047 width=960.62 nodes=20" {
		t.Errorf("the first setting is %s", got)
	}
	if again := gridtest.Load(t, g.Study.Grid); !reflect.DeepEqual(again.Study, g.Study) {
		t.Errorf("the resolved grid gives another study:\n%s", g.Study.Grid)
	}
}

func TestASampleDependsOnTheSeedAndItsDefinitionAlone(t *testing.T) {
	want := column(gridtest.Load(t, sampled), "width")
	g := gridtest.Load(t, "height = { min = 1, max = 9 }\nns2_quirks = [true, false]\n"+sampled, "protocol=dsr,aodv", "replications=3", "nodes=20")
	for i, width := range column(g, "width") {
		if sample := g.Study.Points[i].Sample; len(g.Study.Points) != 800 || width != want[sample-1] {
			t.Fatalf("%s is not setting %d", g.Study.Label(i), sample)
		}
	}
	if slices.Equal(column(gridtest.Load(t, sampled, "seed=2"), "width"), want) {
		t.Error("another seed gives the same sample")
	}
	own := gridtest.Load(t, "protocol = ['dsr', 'aodv']\nsample.points = 3\naodv.buffer_size = { min = 1, max = 99 }").Study
	if len(own.Points) != 4 || own.Points[0].Sample != 0 || !slices.Equal(own.Drawn, []string{"aodv.buffer_size"}) {
		t.Errorf("a protocol's drawn key gives %v", own.Points)
	}
}

func TestFaultsOfADesignNameTheirLine(t *testing.T) {
	var many strings.Builder
	for i := range 10_001 {
		fmt.Fprintf(&many, "k%d=1,", i)
	}
	for text, want := range map[string]string{
		"\nwidth = { expr = 'node * 2' }":                 `:3: width: "node * 2", at character 1: node is unknown; did you mean nodes?`,
		"width.expr = 'height'\nheight.expr = '2*width'":  ":2: width: is derived from itself, in a circle: width needs height needs width",
		"width.expr = 'width'":                            "width needs width",
		"width.expr = 5":                                  ":2: width: a derived key is",
		"width = { expr = '5', min = 1 }":                 "a derived key is",
		"width.expr = 'nodes > 1'":                        "where a number is needed",
		"nodes = [5, 6]\nwidth.expr = '1 / (6 - nodes)'":  `:3: width: "1 / (6 - nodes)" is undefined`,
		"width = [900, 100]\nnodes.expr = 'width / 100'":  `:3: nodes: "width / 100" must be from 2 to 50000, not 1 (at width=100)`,
		"nodes = [50, 1e3]\nwidth.expr = '1050-nodes*2'":  "not -950 (at nodes=1000)",
		"nodes.expr = 'width / 3'":                        "use round, floor or ceil",
		"nodes.expr = 'inf'":                              "must be a whole number",
		"seed.expr = '1'":                                 "it cannot be derived",
		"mobility.file.expr = '\"a\"'":                    "cannot be derived",
		"where = [\n'nodes > 1',\n# why\n'nodes >',\n]":   ":5: where: ",
		"where = [5]":                                     ":2: where: must be a list of conditions",
		"where = 'nodes > 50'":                            ":2: where: leaves out every point",
		"[traffic]\nwhere = 'true'":                       "It must stand above the first [table]",
		"width = { min = 1, max = 2 }":                    ":2: width: is drawn, so the grid needs sample.points",
		"width = { min = 1 }":                             "a drawn key is",
		"width = { min = 1, max = 2, step = 1 }":          "a drawn key is",
		"width = { min = 3, max = 2 }":                    "min (3) is above max (2)",
		"nodes = { min = 1, max = 5 }":                    "nodes: min must be from 2",
		"nodes = { min = 2, max = 5.5 }":                  "nodes: max must be a whole number",
		"warmup = { min = 0, max = 2, log = true }":       "min must be above 0",
		"energy.initial_max = { min = 1, max = inf }":     "must be finite",
		"ns2_quirks = { min = false, max = true }":        "cannot be drawn",
		"widht = { min = 1, max = 2 }":                    "widht: unknown key; did you mean width?",
		"mobility.max = 5":                                "mobility.max: unknown key",
		"constraint = 5":                                  "constraint: unknown key; sweep list keys",
		"mac.data_rate = '11MB'":                          "must be bits per second",
		"mac.data_rate = 11Mb":                            `text goes in "quotes"`,
		"traffic.rate = '11Mb'":                           "must be a number",
		"nodes = [{" + many.String() + "}]":               "at most 10000 keys",
		"nodes = [[{a=[{" + many.String() + "}]}]]":       "at most 10000 keys",
		"nodes = [{" + strings.Repeat("a.", 20) + "b=1}]": "at most 16 dotted parts",
	} {
		_, err := grid.Load(gridtest.Write(t, t.TempDir(), "grid.toml", "protocol = 'aodv'\n"+text), grid.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %.300v, want %q", text, err, want)
		}
	}
}
