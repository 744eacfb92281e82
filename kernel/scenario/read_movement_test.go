package scenario

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
)

func writeFile(t *testing.T, folder, name, text string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// parsed runs a parser on text as the file "f". In text, ' stands for a double quote.
func parsed[T any](parse func(*lines.Reader) (T, error), text string) (T, string, error) {
	l := lines.New("f", strings.NewReader(strings.ReplaceAll(text, "'", `"`)))
	result, err := parse(l)
	return result, strings.Join(l.Warnings, "\n"), err
}

// refuses checks that each text gives an error that holds its message.
func refuses[T any](t *testing.T, parse func(*lines.Reader) (T, error), prefix string, messages map[string]string) {
	t.Helper()
	for text, want := range messages {
		if _, _, err := parsed(parse, prefix+text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}

const placed = "$node_(0) set X_ 10; $node_(0) set Y_ 20\n"

var spellingsOfALeg = []string{
	`$ns_ at 4 '$node_(0) setdest 40 60 2'`,
	`$ns at 4.0 ' $n0 setdest 40 60 2 '`,
	`$ns_ at 4 '$node(0) setdest 4e1 60. .2E+1' ;# car`,
	`$ns_ at 4 '\$node0 setdest 40 60 2' # car`,
	"\t$ns_\tat 4 {$node_(0) setdest 40 60 2};",
	"$NS_ AT 4 \\\n '${Node_(0.0)} SetDest 40 60 2'",
	"$ns_ at 4 {\n $node_(0) setdest 40 60 2\n}",
	"set god_ [God instance]\n$god_ set-dist 0 1 2\n$ns_ at 4 '$god_ set-dist 0 1 1; $node_(0) setdest 40 60 2'",
	"# $ns_ at 1 '$node_(0) setdest 1 1 1'\n$ns_ at 4 '$node_(0) setdest 9 9 9'\n$ns_ at 4 '$node_(0) setdest 40 60 2'",
	"$node_(0) set X_ 99\n$ns_ at 4 '$node_(0) setdest 40 60 2'\n$node_(0) set X_ 10\n$node_(0) set Z_ 0",
	"$node_(0) random-motion 0\n$node_(0) color red\n$ns_ at 4 '$node_(0) setdest 40 60 2'\n$ns_ at 35 '$node_(0) setdest 40 60 0'",
}

func TestSpellingsOfALeg(t *testing.T) {
	want := [][]Leg{{{X: 10, Y: 20}, {Start: 4e9, X: 10, Y: 20, VX: 1.2, VY: 1.6}, {Start: 29e9, X: 40, Y: 60}}}
	for _, text := range spellingsOfALeg {
		if m, warned, err := parsed(parseUnpacked, placed+text); err != nil || warned != "" || !reflect.DeepEqual(m.Tracks, want) {
			t.Errorf("%s\ngot %v, %q, %v", text, m, warned, err)
		}
	}
}

const wholeScript = `set val(stop) 10.0 ;# time of simulation end
set ns [new Simulator]
Antenna/OmniAntenna set Z_ 1.5
$ns node-config -adhocRouting $val(rp) \
                -llType LL
set n0 [$ns node]
$n0 set X_ 10
$n0 set Y_ 20
set n1 [$ns node]
$ns initial_node_pos $n0 20
$ns at 1 ' $n0 setdest 30 20 2 '
set udp0 [new Agent/UDP]
$ns attach-agent $n0 $udp0
set null1 [new Agent/Null]
$ns attach-agent $n1 $null1
$ns connect $udp0 $null1
$udp0 set packetSize_ 1500
set cbr0 [new Application/Traffic/CBR]
$cbr0 attach-agent $udp0
$cbr0 set packetSize_ 1250
$cbr0 set rate_ 1.0Mb
$cbr0 set random_ null
$ns at 1.0 '$cbr0 start'
$ns at 2.0 '$cbr0 stop'
proc stop {} {
    global ns
    exit 0
}
for {set i 0} {$i < $val(nn) } { incr i } {
    $ns at $val(stop) '\$n$i reset'
}
$ns at $val(stop) 'stop'
$ns at $val(stop) 'puts \'done\' ; $ns halt'
$ns run`

var journeys = []struct {
	name, text string
	stations   [][3]float64 // node 0's time, x and y
	warning    string
}{
	{"a new leg replaces a running one, in order of time",
		placed + "$ns_ at 5 '$n0 setdest 20 0 1'\n$ns_ at 0 '$n0 setdest 90 20 2'", [][3]float64{{5, 20, 20}, {15, 20, 10}, {99, 20, 0}}, ""},
	{"speed 0 stops", placed + "$n0 setdest 90 20 2\n$ns_ at 5 '$n0 setdest 1 1 0'", [][3]float64{{99, 20, 20}}, ""},
	{"the target is the position", placed + "$ns_ at 0 '$n0 setdest 10 20 12'", [][3]float64{{9, 10, 20}}, ""},
	{"negative target", placed + "$ns_ at 0 '$n0 setdest 10 -3.2 9'", [][3]float64{{9, 10, -3.2}}, ""},
	{"teleport", placed + "$ns_ at 3 '$n0 setdest 90 40 1000000000'", [][3]float64{{3, 10, 20}, {3.000001, 90, 40}}, ""},
	{"a crawl never arrives", placed + "$ns_ at 0 '$n0 setdest 90 20 1e-12'", [][3]float64{{1e6, 10.000001, 20}}, ""},
	{"jump at rest", placed + "$ns_ at 9 '$n0 set X_ 70'", [][3]float64{{8.9, 10, 20}, {9, 70, 20}}, ""},
	{"jump under way", placed + "$ns_ at 0 '$n0 setdest 50 20 1'\n$ns_ at 9 '$n0 set X_ 70'", [][3]float64{{10, 69, 20}, {99, 50, 20}}, "line 3: a moving node"},
	{"placed at time 0", "$ns_ at 0 '$n0 set X_ 7'\n$ns_ at 0 '$n0 set Y_ 8'", [][3]float64{{0, 7, 8}}, ""},
	{"no start", "$ns_ at 0 '$n0 setdest 9 0 1'", [][3]float64{{2, 2, 0}}, "node 0: no start position"},
	{"ids from 1", "$n1 set X_ 1; $n1 set Y_ 1; $n3 set X_ 1; $n3 set Y_ 1", [][3]float64{{2, 0, 0}}, "nodes 0, 2: never named"},
	{"a jump in height", placed + "$ns_ at 0 '$n0 setdest 50 20 1'\n$ns_ at 9 '$n0 set Z_ 70'", [][3]float64{{8, 18, 20}}, ""},
	{"epoch times", placed + "$ns_ at 1.7e12 '$n0 setdest 1 2 3'", [][3]float64{{2, 10, 20}}, "beyond the longest run"},
	{"whole script", wholeScript, [][3]float64{{2, 12, 20}}, "lines 1, 2, 3, 4, 6, 9, 10, 12 and"},
	{"BonnMotion", "# note\n0 5 5 20 45 35 28 45 35 30 45 31\n\n6 5 5 9 8 9", [][3]float64{{10, 25, 20}, {25, 45, 35}, {29, 45, 33}, {99, 45, 31}}, ""},
	{"BonnMotion, late and repeated", "6 5 5 6 5 5 9 8 11", [][3]float64{{0, 5, 5}, {7, 6, 7}, {99, 8, 11}}, ""},
}

func TestJourneys(t *testing.T) {
	for _, c := range journeys {
		t.Run(c.name, func(t *testing.T) {
			m, warned, err := parsed(parseUnpacked, c.text)
			if err != nil || !strings.Contains(warned, c.warning) || c.warning == "" && warned != "" {
				t.Fatalf("got %v and warnings %q", err, warned)
			}
			checkTracks(t, m.Tracks)
			for _, s := range c.stations {
				at := limit.FromSeconds(s[0])
				near(t, "the error at "+at.String(), legAt(m.Tracks[0], at).At(at).Distance(point{X: s[1], Y: s[2]}), 0, 1e-9)
			}
		})
	}
}

func TestRefusedMovement(t *testing.T) {
	refuses(t, parseUnpacked, placed, map[string]string{
		`$ns_ at 1 '$n0 setdest 8 6 $v'`:                 "f:2: the speed `$v` needs Tcl",
		`$ns_ at [expr 1 + 2] '$n0 setdest 8 6 1'`:       "f:2: the time `[expr 1 + 2]` needs Tcl",
		`$ns_ at 1 '$n0 setdest 8,5 6 2'`:                "f:2: the coordinate `8,5` has a comma",
		`$ns_ at 1 '$n0 setdest 8 6 -2'`:                 "f:2: the speed `-2` is negative",
		`$ns_ at -1 '$n0 setdest 8 6 2'`:                 "f:2: the time `-1` is negative",
		`$ns_ at 1 '$n0 setdest NaN 6 2'`:                "f:2: the coordinate `NaN` is not",
		`$ns_ at 1 '$n0 setdest 1_0 6 2'`:                "f:2: the coordinate `1_0` is not",
		`$ns_ at 1 '$n0 setdest 8 6 5 2'`:                "f:2: setdest has four numbers",
		`$ns_ at 1 '$n0 setdest 8 6'`:                    "f:2: setdest takes three",
		`$ns_ at 1 '$n0 setdest 8 6`:                     "f:2: a quote is never closed",
		`$ns_ at 1 '$n0 setdst 8 6 2'`:                   "f:2: unknown command",
		`$ns_ at 1 '$n0 shutdown'`:                       "on and off",
		`$n0 random-motion 1`:                            "f:2: ns-2's own random motion",
		`$node_($i) set X_ 3`:                            "f:2: `$node_($i)` does not name a node",
		`$n1 set X_ 200000`:                              "the limit is 100000 m",
		"foreach n $all {\n $n setdest 1 2 3\n}":         "f:2: `foreach n $all { ...` cannot be read",
		"set ns [new Simulator]\nif {$a} {source $file}": "f:3: `if {$a} {source $file}` runs another file",
		"proc a {} {\n":                                  "f:2: a brace is never closed",
	})
	refuses(t, parseUnpacked, "", map[string]string{
		"# nothing":                    "f: is empty",
		"0 1 1\n4 5 5 4 9 9":           "f:2: the node is at two places at 4 s",
		"0 1 1\n4 5 5 3 9 9":           "f:2: time goes back",
		"0 1 1\n4 5 5 9":               "f:2: 4 numbers do not make triples",
		"0 5 5 2 20 45 35 6":           "come in fours",
		"#3D\n0 5 5":                   "f:2: 3 numbers do not make fours",
		"0 5 5 2 20 45 35 6 40 50 1 1": "f:1: every line could be 2D",
	})
}

func TestBonnMotionParams(t *testing.T) {
	folder := t.TempDir()
	path := writeFile(t, folder, "a.movements.gz", "0 5 5 2 20 45 35 6 40 50 1 1\n")
	if found := Companions(path); found != nil {
		t.Errorf("companions %q", found)
	}
	params := writeFile(t, folder, "A.params", "model=RandomWaypoint\nx=200.0\ny=100.0\nnn=2\nJ=2D\n")
	m, warned, err := ReadMovement(path)
	if err != nil || len(warned) != 1 || !strings.Contains(warned[0], "says 2") {
		t.Fatalf("got %v and warnings %q", err, warned)
	}
	if nodes, width, height := m.Extent(); nodes != 1 || width != 200 || height != 100 {
		t.Errorf("the extent is %d, %g, %g", nodes, width, height)
	}
	if found := Companions(path); len(found) != 1 || !strings.EqualFold(found[0], params) {
		t.Errorf("companions %q", found)
	}
	if found := Companions(writeFile(t, folder, "a.ns_movements", placed)); found != nil {
		t.Errorf("an ns-2 file has the companions %q", found)
	}
	for _, text := range []string{"J=3D", "z=30.0"} {
		writeFile(t, folder, "A.params", text)
		if m, _, err := ReadMovement(path); err != nil || m.Tracks[0][0].Z != 2 {
			t.Errorf("%s: got %v, %v", text, m, err)
		}
	}
	writeFile(t, folder, "A.params", "model=DisasterArea")
	if _, _, err := ReadMovement(path); err == nil || !strings.Contains(err.Error(), ".params:1: DisasterArea") {
		t.Errorf("got %v", err)
	}
}

func TestExtent(t *testing.T) {
	for text, want := range map[string][]float64{
		placed + "$ns_ at 1 '$n1 setdest 80.2 5 1'":           {2, 81, 20},
		"# nodes: 1, max x = 670.00, max y: 15.00\n" + placed: {1, 670, 20},
		"0 -30 0 9 50 0": {1, 80, 1},
		"0 500000 4100000 9 500300 4100200\n0 500010 4100010 # UTM": {2, 300, 200},
	} {
		m, _, err := parsed(parseUnpacked, text)
		if err != nil {
			t.Fatal(err)
		}
		if nodes, width, height := m.Extent(); !slices.Equal([]float64{float64(nodes), width, height}, want) {
			t.Errorf("%s\ngot %d, %g, %g", text, nodes, width, height)
		}
	}
}

func TestAReadErrorIsNotTheEndOfTheFile(t *testing.T) {
	path := writeFile(t, t.TempDir(), "m", strings.Repeat(placed, 5000)+"\x00")
	if _, _, err := ReadMovement(path); err == nil || !strings.Contains(err.Error(), path+": is not text") {
		t.Errorf("got %v", err)
	}
}

func FuzzMovement(f *testing.F) {
	for _, text := range spellingsOfALeg {
		f.Add(placed + text)
	}
	for _, c := range journeys {
		f.Add(c.text)
	}
	fuzzMovement(f, append(otherForms, placed+"$ns_ at 2 '$n0 switch OFF'\n$ns_ at 1 '$n0 setdest 9 9 1e9'\n$ns_ at 5 '$g(0) start'")...)
}
