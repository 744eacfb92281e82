package scenario

import (
	"reflect"
	"strings"
	"testing"
	"time"
)

// withFiles returns settings that have loaded texts, each after its key. In them, ' stands for a double
// quote.
func withFiles(t *testing.T, keysAndTexts ...string) (*Settings, error) {
	t.Helper()
	s, folder := settings(nil), t.TempDir()
	s.Duration = 10 * time.Second
	for i := 0; i < len(keysAndTexts); i += 2 {
		key := keysAndTexts[i]
		file, err := new(Loader).Load(key, writeFile(t, folder, key, strings.ReplaceAll(keysAndTexts[i+1], "'", `"`)))
		if err == nil {
			err = file.Give(s)
		}
		switch {
		case err != nil:
			return nil, err
		case key == "mobility.file":
			s.Mobility.Model, s.Traffic.Flows = fromFile, 0
			s.Nodes, s.Width, s.Height = s.Mobility.Given.Extent()
		case key == "traffic.file":
			s.Traffic.Model = fromFile
		}
	}
	return s, nil
}

func mustLoad(t *testing.T, keysAndTexts ...string) *Settings {
	t.Helper()
	s, err := withFiles(t, keysAndTexts...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestFileStartShiftsTracksAndPresence(t *testing.T) {
	text := steps("a", "ab", "ab", "b", "bc", "bc", "c", "cd")
	whole, _ := mustParse(t, text)
	for _, given := range []*Movement{mustLoad(t, "mobility.file", text).Mobility.Given, whole, {Tracks: whole.Tracks, Presence: whole.Presence}} {
		s := mustLoad(t, "mobility.file", text)
		s.Mobility.Given, s.Mobility.FileStart, s.Duration = given, 3500*time.Millisecond, 2*time.Second
		in := draw(t, s, 0)
		run := &Movement{Tracks: in.Tracks, Presence: in.Presence}
		if got := presenceOf(run); got != "; 0-2.5; 0.5-4.5; " || positionAt(run, 1, 0).X != 35 || positionAt(run, 2, 2).X != 55 {
			t.Errorf("got %q and %v", got, in.Tracks)
		}
		if in.Present(2, 499*time.Millisecond) || !in.Present(2, 500*time.Millisecond) || in.Present(0, 0) || !s.Transient() || !s.Flat() {
			t.Errorf("Present disagrees with %q", presenceOf(run))
		}
		if n := testing.AllocsPerRun(3, func() { in.Draw(s, 1, 1) }); n != 0 {
			t.Errorf("%g allocations", n)
		}
	}
}

func TestRunsShareWhatTheyUnpack(t *testing.T) {
	s := mustLoad(t, "mobility.file", steps("ab", "ab", "ab"))
	if first, second := draw(t, s, 0), draw(t, s, 1); &first.Tracks[0][0] != &second.Tracks[0][0] || s.Mobility.Given.Tracks != nil {
		t.Error("the legs are held twice")
	}
}

func TestALateClockNamesTheWayOut(t *testing.T) {
	s := mustLoad(t, "mobility.file", "time,id,x,y\n2024-03-01T12:00:00Z,a,0,0\n2024-03-01T12:00:00Z,b,9,9\n2024-03-01T12:00:10Z,a,50,0")
	if err := s.Validate(); err == nil || !strings.Contains(err.Error(), "set mobility.file_start = 1709294400") {
		t.Errorf("got %v", err)
	}
	s.Mobility.FileStart = 1709294400 * time.Second
	if in := draw(t, s, 0); in.Tracks[0][0] != (Leg{VX: 5}) || s.Warnings() != nil {
		t.Errorf("got %v and warnings %q", in.Tracks, s.Warnings())
	}
	for text, want := range map[string]string{
		placed + "$n1 set X_ 0; $n1 set Y_ 0; $ns_ at 900 '$n0 setdest 9 9 1'": "set mobility.file_start = 900",
		rows([]float64{3, 4, 5, 20}, []float64{3, 20}):                         "mobility.file_start = 3 would",
		steps("ab", "ab", "ab", "ab", "ab", "ab", "ab"):                        "ends at 7 s, but the run lasts 10 s",
	} {
		if got := strings.Join(mustLoad(t, "mobility.file", text).Warnings(), "\n"); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestALastLegWithNoEndIsBoundByTheRun(t *testing.T) {
	s := mustLoad(t, "mobility.file", "now=+0ns node=0 pos=0:0:0 vel=20:0:0\nnow=+0ns node=1 pos=9:9:0 vel=0:0:0")
	near(t, "the mean speed", draw(t, s, 0).MeanSpeed, 10, 1e-9)
	s.Duration = 6000 * time.Second
	if s.Validate() == nil {
		t.Error("a node may go 120 km")
	}
}

const exported = `$node_(bus) set X_ 0; $node_(bus) set Y_ 0; $ns_ at 0 '$node_(bus) setdest 0 0 0'
$node_(car) set X_ 90; $node_(car) set Y_ 0; $ns_ at 3 '$node_(car) setdest 90 0 0'`

var activities = []string{
	"$ns_ at 3.0 '$g(car) start'; # SUMO-ID: car\n$ns_ at 5 '$g(car) stop'\n$ns_ at 8 '$g(car) start'\n$ns_ at 9 '$g(car) stop'",
	"car 8 9\ncar 3 4\ncar 4 5",
}

func TestActivityFiles(t *testing.T) {
	if got := strings.Join(mustLoad(t, "mobility.file", exported).Warnings(), "\n"); !strings.Contains(got, "mobility.activity_file") {
		t.Errorf("without one, got %q", got)
	}
	for _, text := range activities {
		s := mustLoad(t, "mobility.file", exported, "mobility.activity_file", text)
		warned := s.Warnings()
		if got := presenceOf(&Movement{Presence: draw(t, s, 0).Presence}); got != "0-; 3-5 8-9" || len(warned) != 1 || !strings.Contains(warned[0], "leaves out 1 of the 2") {
			t.Errorf("%s\ngot %q and warnings %q", text, got, warned)
		}
	}
	for want, texts := range map[string][2]string{
		"activity_file:1: the movement file has no node `0`": {exported, "$ns_ at 3 '$g(0) start'"},
		"activity_file:1: the movement file has no node `1`": {placed, "$ns_ at 3 '$g(1) start'"},
		"is not needed":                   {steps("ab"), activities[0]},
		"a line of a movement file":       {exported, exported},
		"activity_file:2: the end 1 is":   {exported, "car 1 2\ncar 3 1"},
		"activity_file:1: unknown format": {exported, "time,id,x,y"},
	} {
		if _, err := withFiles(t, "mobility.file", texts[0], "mobility.activity_file", texts[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzActivity(f *testing.F) {
	for _, text := range activities {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		nodes, _, _ := parsed(parseActivity, text)
		for _, node := range nodes {
			if err := (&Movement{Tracks: [][]Leg{{{}}}, Presence: [][]Spell{node.Stays}}).check(); err != nil {
				t.Error(err)
			}
		}
	})
}

const flowTable = "Source;Destination;start (s);stop;rate;packet_size\n0;1;1,5;7;2;100\ncar;bus;;;;"

func TestAFlowTableLeavesTheRestToTheKeys(t *testing.T) {
	s := mustLoad(t, "mobility.file", exported, "traffic.file", flowTable)
	s.Traffic.Jitter, s.Traffic.Packets, s.Traffic.StartMin, s.Traffic.StartMax = true, 9, 2*time.Second, 3*time.Second
	flows, later := draw(t, s, 0).Flows, draw(t, s, 1).Flows
	start := flows[1].Spells[0].Start
	if start < 2e9 || start >= 3e9 || start == later[1].Spells[0].Start {
		t.Errorf("the starts are %v and %v", start, later[1].Spells)
	}
	for i, want := range []Flow{
		{Source: 0, Destination: 1, Size: 100, Interval: 5e8, Spacing: Jittered, Limit: 9, Spells: []Spell{{Start: 1.5e9, Stop: 7e9}}},
		{Source: 1, Destination: 0, Size: 512, Interval: 25e7, Spacing: Jittered, Limit: 9, Spells: []Spell{{Start: start, Stop: never}}},
	} {
		want.Line, want.Names, want.Open = flows[i].Line, flows[i].Names, flows[i].Open
		if !reflect.DeepEqual(flows[i], want) {
			t.Errorf("got %+v, want %+v", flows[i], want)
		}
	}
	s = mustLoad(t, "traffic.file", "source,destination,model\n0,1,Poisson\n1,0,cbr")
	if flows := draw(t, s, 0).Flows; flows[0].Spacing != Poisson || flows[1].Spacing != Even {
		t.Errorf("got %+v", flows)
	}
	full := mustLoad(t, "traffic.file", "source,destination,start,rate\n0,1,1,1")
	if !s.Applies("traffic.rate") || full.Applies("traffic.rate") || full.Applies("traffic.start_min") || !full.Applies("traffic.packet_size") || s.Applies("traffic.flows") {
		t.Error("a key must apply just where some flow follows it")
	}
}

func TestFlowsAndTheMovementAreHeldTogether(t *testing.T) {
	named := strings.NewReplacer("(2)", "(car)", "(5)", "(bus)").Replace(connected)
	if flow := draw(t, mustLoad(t, "mobility.file", exported, "traffic.file", named), 0).Flows[0]; flow.Source != 1 || flow.Destination != 0 {
		t.Errorf("got %+v", flow)
	}
	for text, want := range map[string]string{"src,dst\n0,van": ":2: flow 0 names `van`", "src,dst\n0,2": ":2: flow 0 names node 2", "src,dst\n0,bus": "to itself"} {
		if err := mustLoad(t, "mobility.file", exported, "traffic.file", text).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	s := mustLoad(t, "mobility.file", steps("a", "ab", "b", "bc"), "traffic.file", "src,dst,start\na,c,0\na,b,0\na,b,2")
	if got := strings.Join(s.Warnings(), "\n"); !strings.Contains(got, "2 of the 3 flows join nodes that are never present together") {
		t.Errorf("got %q", got)
	}
}

func TestRefusedFlowTables(t *testing.T) {
	refuses(t, parseTraffic, "source,destination,start,stop,rate,packet_size\n", map[string]string{
		"":                               "f: lists no flow",
		"1":                              "f:2: a flow needs both",
		"1,1":                            "f:2: the flow leads from `1` to itself",
		"0,1,5,5":                        "f:2: the flow stops at 5 s",
		"0,1,-5":                         "f:2: the time -5 is negative",
		"0,1,,,0":                        "f:2: the rate 0 must be",
		"0,1,,,1Mb":                      "f:2: the rate `1Mb`",
		"0,1,,,,2305":                    "f:2: the packet size 2305 must be",
		strings.Repeat("0,1\n", 100_001): "f:100002: the file has more than the limit of 100000 flows",
	})
	refuses(t, parseTraffic, "", map[string]string{"src,dst,model\n0,1,pareto": "f:2: the flow has the model `pareto`", "0,1\n2,3": "f:1: unknown format", "source,start\n0,1": "needs the columns source and destination"})
}

func FuzzFlowTable(f *testing.F) {
	f.Add(flowTable)
	f.Fuzz(func(t *testing.T, text string) {
		flows, _, err := parsed(parseTraffic, text)
		s := settings(func(s *Settings) { s.Traffic.Model, s.Traffic.Given = fromFile, flows })
		if err != nil || s.Validate() != nil {
			return
		}
		for _, flow := range draw(t, s, 0).Flows {
			if err := checkFlow(flow, s.Nodes); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestFingerprintsTellHeightPresenceAndNames(t *testing.T) {
	seen := map[string]string{}
	for _, text := range []string{"id,x,y\n0,1,1\n1,9,9", "id,x,y,z\n0,1,1,0\n1,9,9,1", "id,x,y\na,1,1\nb,9,9", "id,x,y\nb,1,1\na,9,9",
		"$n0 set X_ 1; $n0 set Y_ 1; $n1 set X_ 9; $n1 set Y_ 9; $ns_ at 5 {$n1 switch OFF}"} {
		file, err := new(Loader).Load("mobility.file", writeFile(t, t.TempDir(), "f", text))
		if err != nil || seen[file.Content] != "" {
			t.Fatalf("%s\ngot %v, or the fingerprint of %q", text, err, seen[file.Content])
		}
		seen[file.Content] = text
	}
}
