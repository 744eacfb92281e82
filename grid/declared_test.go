package grid_test

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/testkit/gridtest"
	"manetsweep/kernel"
	"manetsweep/protocols/oracle"
)

type learntParams struct {
	Weights kernel.File `key:"weights"`
	Explore bool        `key:"explore" default:"false"`
	Epsilon float64     `key:"epsilon" default:"0.1" min:"0" max:"1" when:"explore && mac.standard != 'ideal'" ns3:"0.2"`
}

var learnt = kernel.WrapChecked("learnt", "", oracle.Definition, func(net *kernel.Net, p *learntParams, inner kernel.Protocol) (kernel.Protocol, error) {
	switch {
	case string(p.Weights.Bytes()) == "bad":
		return nil, kernel.KeyErrorf("weights", "%s holds no weights", p.Weights.Name())
	case net.Nodes() > 60:
		return nil, errors.New("was trained for at most 60 nodes")
	}
	return inner, nil
})

// loadIn reads a grid that knows the protocol learnt.
func loadIn(t *testing.T, dir, text string) (*grid.Grid, error) {
	t.Helper()
	return grid.Load(gridtest.Write(t, dir, "g.toml", text), grid.Options{Protocols: []kernel.Definition{learnt}})
}

func mustLoadIn(t *testing.T, dir, text string) *grid.Grid {
	t.Helper()
	g, err := loadIn(t, dir, text)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestAnOutsideKeyMultipliesOnlyWhereItApplies(t *testing.T) {
	g := mustLoadIn(t, t.TempDir(), "protocol = 'learnt'\nmac.standard = ['ideal', 'ns-2']\nlearnt = { explore = [false, true], epsilon = [0.3, 0.4] }")
	var got []any
	for i := range g.Study.Points {
		got = append(got, maps.Collect(g.Settings(i))["learnt.epsilon"])
	}
	if want := []any{nil, nil, nil, 0.3, 0.4}; !slices.Equal(got, want) {
		t.Errorf("epsilon is %v, want %v", got, want)
	}
}

func TestAFaultyConditionIsNamed(t *testing.T) {
	type params struct {
		Wait int `key:"wait" default:"1" min:"0" max:"9" when:"helos"`
	}
	faulty := kernel.Define("faulty", "", func(*kernel.Net, *params) kernel.Protocol { return nil })
	_, err := grid.List("keys", []kernel.Definition{faulty})
	if err == nil || !strings.Contains(err.Error(), "faulty.wait") || !strings.Contains(err.Error(), "helos is unknown") {
		t.Errorf("got %v", err)
	}
}

// Each grid has an idle key on an axis. Its points keep their own IDs, and must truly give the same runs.
func TestIdleKeysKeepTheirPointsAndWarn(t *testing.T) {
	for _, test := range []struct{ protocol, key, rest string }{
		{"aodv", "aodv.hellos_interval", "[0.5, 2]"},
		{"aodv", "ns3_quirks", "[false, true]"},
		{"gpsr", "ns2_quirks", "[false, true]"},
		{"olsr", "ns2_quirks", "[false, true]"},
		{"sqr-aodv", "sqr-aodv.hellos_allowed_loss", "[1, 3]"},
		{"dsr", "dsr.flow_setup", "[1, 9]\ndsr.flow_state = false"},
		{"dsr", "dsr.shortening", "[false, true]\ndsr.overhearing = false"},
		{"dsdv", "dsdv.update_size", "[100, 900]\nns2_quirks = true"},
		{"mar", "mar.hop_time", "[0.01, 0.5]\nmar.local_repair = false"},
		{"obsur", "obsur.alpha", "[0.1, 0.9]\nobsur.gamma = 0"},
		{"oracle", "mobility.pause", "[0, 5]\nmobility.max_speed = 0"},
	} {
		g := gridtest.Load(t, "duration = 20\nnodes = 12\nwidth = 700\nheight = 400\nprotocol = '"+test.protocol+"'\n"+test.key+" = "+test.rest)
		if len(g.Study.Points) != 2 || !strings.Contains(strings.Join(g.Warnings, "\n"), test.key+" has no effect") {
			t.Fatalf("%s: %d points, and the warnings %q", test.key, len(g.Study.Points), g.Warnings)
		}
		var digests [2]uint64
		for point := range digests {
			result, err := runner.Replay(context.Background(), g, point, 0, nil)
			if err != nil {
				t.Fatal(err)
			}
			digests[point] = result.Digest
		}
		if digests[0] != digests[1] {
			t.Errorf("%s has an effect under %s after all", test.key, test.protocol)
		}
	}
	for text, want := range map[string]string{
		"protocol = 'aodv'\naodv = { hellos = [false, true], hellos_interval = [1, 2] }": "which repeat the same runs",
		"protocol = 'aodv'\naodv = { hellos = [false, true], hellos_interval = 2 }":      "",
		"protocol = 'olsr'\nns3_quirks = true":                                           "",
		"protocol = 'mdr'\nns2_quirks = true":                                            "",
	} {
		got := strings.Join(gridtest.Load(t, text).Warnings, "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got the warnings %q, want %q", text, got, want)
		}
	}
}

func TestAProtocolsFileCountsByItsBytes(t *testing.T) {
	dir, out := t.TempDir(), filepath.Join(t.TempDir(), "out")
	const raw = "\x00\xff\r\n# not text\x1a"
	for name, content := range map[string]string{"a.bin": raw, "copy.bin": raw, "b.bin": raw + " "} {
		gridtest.Write(t, dir, name, content)
	}
	const head = "protocol = 'learnt'\nreplications = 1\nduration = 11\nnodes = 5\nlearnt.weights = "
	g := mustLoadIn(t, dir, head+"['a.bin', 'b.bin', '']")
	if all := ids(g); len(all) != 3 || ids(mustLoadIn(t, dir, head+"'copy.bin'"))[0] != all[0] {
		t.Fatalf("the IDs %v do not follow the content", all)
	}
	if _, err := runner.Run(context.Background(), g, runner.Options{Out: out, Workers: 1}); err != nil {
		t.Fatal(err)
	}
	gridtest.Write(t, dir, "a.bin", "overwritten")
	_, err := runner.Run(context.Background(), mustLoadIn(t, dir, head+"['a.bin', 'b.bin', '']"), runner.Options{Out: out, Workers: 1})
	if err == nil || !strings.Contains(err.Error(), "a.bin stands for other content") {
		t.Errorf("an overwritten file gave %v", err)
	}
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	kept, err := grid.Load(filepath.Join(out, "resolved-grid.toml"), grid.Options{Protocols: []kernel.Definition{learnt}})
	if err != nil {
		t.Fatal(err)
	}
	for _, loaded := range []*grid.Grid{g, kept} {
		got := kernel.ParamsOf[learntParams](loaded.Point(0).Params).Weights.Bytes()
		if string(got) != raw || !slices.Equal(ids(loaded), ids(g)) {
			t.Errorf("the protocol gets %q, under the IDs %v", got, ids(loaded))
		}
	}
}

func TestAConstructorsErrorIsTheGridsFault(t *testing.T) {
	dir := t.TempDir()
	gridtest.Write(t, dir, "1.bin", "good")
	gridtest.Write(t, dir, "2.bin", "bad")
	for text, want := range map[string]string{
		"learnt.weights = ['1.bin', '2.bin']":             "g.toml:2: learnt.weights: 2.bin holds no weights",
		"learnt.weights = '*.bin'\nreplications = 2":      "2.bin holds no weights",
		"learnt.weights = 'none.bin'":                     "g.toml:2: learnt.weights: ",
		"learnt.weights = '.'":                            "is not a regular file",
		"nodes = [50, 70]":                                "g.toml:1: protocol: learnt: was trained for at most 60 nodes (at nodes=70)",
		"class.bad = { share = 0.1, attack.lure = true }": "g.toml:2: class.bad.attack.lure: the protocol learnt has no such attack",
	} {
		_, err := loadIn(t, dir, "protocol = 'learnt'\n"+text)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestOtherSimulatorsDefaults(t *testing.T) {
	for text, want := range map[string]map[string]any{
		"defaults = 'ns-2'":                             {"mac.data_rate": 1e6, "ns2_quirks": true, "ns3_quirks": false, "radio.range": 250.0},
		"defaults = 'ns-2'\nmac.data_rate = 2e6":        {"mac.data_rate": 2e6},
		"defaults = 'ns-2'\nmac.standard = '802.11a'":   {"mac.data_rate": 6e6},
		"defaults = 'ns-2'\nradio.model = 'free-space'": {"radio.range": 725.6, "radio.sense_range": 3512.0},
		"defaults = 'ns-3'":                             {"mac.standard": "802.11a", "mac.arp_model": "ns-3", "ns3_quirks": true, "mac.queue": int64(500)},
		"defaults = 'ns-3'\nmac.standard = '802.11g'":   {"mac.basic_rate": 1e6, "mac.data_rate": 6e6},
		"defaults = 'ns-3'\nmac.standard = 'ns-2'":      {"mac.arp_model": "sweep", "mac.data_rate": 2e6},
		"defaults = 'ns-3'\nns3_quirks = false":         {"ns3_quirks": false},
		"defaults = 'ns-3'\ntraffic.model = 'tcp'":      {"traffic.tcp_window": int64(244), "traffic.tcp_ack_delay": 0.2, "traffic.tcp_min_rto": 1.0},

		"defaults = 'ns-3'\nmobility.max_speed = 20":                           {"mobility.min_speed": 0.3, "mobility.pause": 2.0, "mobility.start": "uniform"},
		"defaults = 'ns-3'\nmobility.start = 'steady'":                         {"mobility.max_speed": 0.7, "mobility.pause": 0.0},
		"defaults = 'ns-3'\nmobility.model = 'gauss-markov-ns3'":               {"mobility.alpha": 1.0, "mobility.min_speed": 0.0, "mobility.max_speed": 1.0},
		"defaults = 'ns-3'\nmobility.model = 'random-walk'":                    {"mobility.min_speed": 2.0, "mobility.max_speed": 4.0},
		"defaults = 'ns-3'\ntraffic.model = 'echo'":                            {"traffic.packet_size": int64(100), "traffic.rate": 1.0, "traffic.packets": int64(100)},
		"defaults = 'ns-3'\ntraffic = { model = 'on-off', packet_size = 125 }": {"traffic.rate": 500.0},
		"defaults = 'ns-2'\ntraffic.model = 'on-off'":                          {"traffic.packet_size": int64(210), "traffic.rate": 64e3 / (8 * 210), "mobility.max_speed": 10.0},
		"defaults = ['ns-3', 'sweep']\ntraffic.model = 'echo'":                 {"traffic.packet_size": int64(512), "mobility.max_speed": 10.0, "mobility.pause": 0.0},

		"defaults = 'ns-3'\nlearnt.explore = true":            {"learnt.epsilon": 0.2},
		"defaults = ['ns-3', 'sweep']\nlearnt.explore = true": {"learnt.epsilon": 0.1, "mac.standard": "ns-2", "mac.queue": int64(50)},
	} {
		dir := t.TempDir()
		g := mustLoadIn(t, dir, "protocol = 'learnt'\n"+text)
		got := maps.Collect(g.Settings(len(g.Study.Points) - 1))
		for key, value := range want {
			if got[key] != value {
				t.Errorf("%s: %s is %v, want %v", text, key, got[key], value)
			}
		}
		if again := mustLoadIn(t, dir, g.Study.Grid); !slices.Equal(ids(again), ids(g)) {
			t.Errorf("%s: the folder's grid has other points", text)
		}
	}
}

func TestWarningsForThoseWhoComeFromNS2(t *testing.T) {
	dir := t.TempDir()
	gridtest.Write(t, dir, "whole.tcl", "set ns [new Simulator]\nset n0 [$ns node]\nset n1 [$ns node]\n"+
		"$n0 set X_ 50\n$n0 set Y_ 50\n$n1 set X_ 150\n$n1 set Y_ 50\n$ns run\n")
	const script = "mobility.file = 'whole.tcl'\n"
	for _, c := range []struct {
		text, words string
		warns       bool
	}{
		{script, "1 Mb/s", true},
		{script + "mac.data_rate = 2e6", "1 Mb/s", false},
		{script + "defaults = 'ns-2'", "1 Mb/s", false},
		{script + "mac.standard = '802.11b'", "1 Mb/s", false},
		{"", "1 Mb/s", false},
		{"defaults = 'ns-2'\ntraffic.packet_size = 1024", "splits a message", true},
		{"defaults = 'ns-2'\ntraffic.packet_size = 1000", "splits a message", false},
		{"traffic.packet_size = 1024", "splits a message", false},
	} {
		g := mustLoadIn(t, dir, "protocol = 'oracle'\ntraffic.flows = 1\n"+c.text)
		if strings.Contains(strings.Join(g.Warnings, "\n"), c.words) != c.warns {
			t.Errorf("%s: the warnings are %q", c.text, g.Warnings)
		}
	}
}

func TestWhereWarnsIfItSplitsASet(t *testing.T) {
	dir := t.TempDir()
	gridtest.Write(t, dir, "at-1.csv", "id,x,y\n0,0,0\n1,50,0\n")
	gridtest.Write(t, dir, "at-2.csv", "id,x,y\n0,0,0\n1,50,0\n2,90,0\n")
	for condition, splits := range map[string]bool{"nodes == 2": true, "nodes < 9": false} {
		g := mustLoadIn(t, dir, "protocol = 'oracle'\nreplications = 2\ntraffic.flows = 1\nmobility.file = 'at-*.csv'\nwhere = '"+condition+"'")
		if strings.Contains(strings.Join(g.Warnings, "\n"), "only some files of a set") != splits {
			t.Errorf("%s: the warnings are %q", condition, g.Warnings)
		}
	}
}
