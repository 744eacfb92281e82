package scenario

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"manetsweep/kernel/scenario/internal/limit"
)

func mustParse(t *testing.T, text string) (*Movement, string) {
	t.Helper()
	m, warned, err := parsed(parseUnpacked, text)
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	checkTracks(t, m.Tracks)
	return m, warned
}

func positionAt(m *Movement, node int, seconds float64) point {
	at := limit.FromSeconds(seconds)
	return legAt(m.Tracks[node], at).At(at)
}

// presenceOf writes each node's spells in seconds, as in "0-4 9-; 2-".
func presenceOf(m *Movement) string {
	var nodes []string
	for _, stays := range m.Presence {
		var texts []string
		for _, stay := range stays {
			texts = append(texts, seconds(stay.Start)+"-"+strings.TrimPrefix(seconds(stay.Stop), seconds(never)))
		}
		nodes = append(nodes, strings.Join(texts, " "))
	}
	return strings.Join(nodes, "; ")
}

// In each, one node rests at (5, 6, 7), and another goes from (10, 20, 30) to (50, 0, 31) in 4 s.
var (
	tableForms = []string{
		"time,id,x,y,z\n0,0,5,6,7\n0,1,10,20,30\n4,0,5,6,7\n4,1,50,0,31",
		"Flight 7: node x and y over time\n\nTimestamp (s);Vehicle ID;X [m];Y [m];Z [m];\n;;;;\n0,0;a;5;6;7\n4,0;a;5;6;7\n0;b;10;20;30\n4;b;50;0;31,0\n",
		"'uav_id','alt','y_km','x_cm','time_ms','speed'\n'a, ''1''',7,0.006,500,0,0\nb,31,0,5000,4000,1\nb,30,0.02,1000,0,1",
		"\ttime\tnode\tposX\tposY\tposZ\n0\t0\t1\t10\t20\t30\n1\t0\t0.0\t5\t6\t7\n2\t4\t1\t50\t0\t31",
		"#model=RandomWaypoint\n#Node Time X Y Z\n0 0.0 5 6 7\n1 0.0 10 20 30\n1 4.0 50 0 31",
		"seed=4\nTime Node PositionX PositionY PositionZ Direction Angle\n0 a 5 6 7 0\n0 b 10 20 30 0\n4 b 50 0 31 0",
		"t|id|x|y|z\n00:00:00|a|5|6|7\nt|id|x|y|z\n1970-01-01T01:00:00+01:00|b|10|20|30\n1970-01-01 00:00:04.000|b|50|0|31",
	}
	oneForms = []string{
		"100 104 -5 90 0 90 0 50\n100 a 0 6 7\n100 b 5 20 30\n\n# later\n104 a 0 6 7\n104 b 45 0 31",
	}
	courseForms = []string{
		"now=+0ns node=1 pos=10:20:30 vel=10:-5:0.25\nnow=+0.0ns node=0 pos=5.000:6.000:7.000 vel=0:0:0\nnow=+4e+09ns node=1 pos=50:0:31 vel=0:0:0",
		"now=+0s node=0 pos=0:0:0 vel=0:0:0\nnow=+0s node=0 pos=5:6:7 vel=0:0:0\nnow=+0s node=1 pos=10:20:30 vel=10:-5:0.25",
	}
	xmlForms = []string{
		`<?xml version='1.0'?><!-- <?xml?> <a b='> --><fcd-export><timestep time='0'><vehicle id='a>' x='5' y='6' z='7'/>
		<vehicle z = '30' id='b&amp;' y='20'
		 x='10'></vehicle></timestep><timestep time='00:00:04'><!-- ' --><vehicle id='b&#38;' x='50' y='0' z='31'/></timestep></fcd-export>`,
	}
	csvForms = []string{
		"timestep_time;vehicle_id;vehicle_x;vehicle_y;vehicle_z;vehicle_lane\n0.00;a;5;6;7;e\n0.00;b;10;20;30;e\n4.00;b;50;0;31;e\n8.00;;;;;",
	}
	otherForms = []string{
		"#3D\n0 5 6 7\n0 10 20 30 4 50 0 31",
		"$node_(a) set X_ 5; $node_(a) set Y_ 6; $node_(a) set Z_ 7\n$n(b.0) set X_ 10; $n(b.0) set Y_ 20; $n(b.0) set Z_ 30\n" +
			fmt.Sprintf("$ns_ at 0 '$n(b.0) setdest3d 50 0 31 %v'", math.Sqrt(2001)/4),
	}
)

func TestEveryFormatGivesTheSameFlight(t *testing.T) {
	for _, forms := range [][]string{tableForms, oneForms, courseForms, xmlForms, csvForms, otherForms} {
		for _, text := range forms {
			m, warned := mustParse(t, text)
			if len(m.Tracks) != 2 || warned != "" || m.flat() {
				t.Errorf("%s\ngot %d nodes and warnings %q", text, len(m.Tracks), warned)
				continue
			}
			near(t, text, positionAt(m, 0, 3).Distance(point{X: 5, Y: 6, Z: 7}), 0, 1e-6)
			near(t, text, positionAt(m, 1, 3).Distance(point{X: 40, Y: 5, Z: 30.75}), 0, 1e-6)
		}
	}
}

// steps writes floating car data with a step each second, and a vehicle for each letter in it.
func steps(letters ...string) string {
	var text strings.Builder
	for time, step := range letters {
		fmt.Fprintf(&text, "<timestep time='%d'>\n", time)
		for _, id := range step {
			fmt.Fprintf(&text, "<vehicle id='%c' x='%d' y='%d'/>\n", id, 10*time, id)
		}
		text.WriteString("</timestep>\n")
	}
	return "<fcd-export>\n" + text.String() + "</fcd-export>"
}

// rows writes a table in which each node has a row at each of its times.
func rows(times ...[]float64) string {
	text := "time,id,x,y\n"
	for node, times := range times {
		for _, time := range times {
			text += fmt.Sprintf("%v,%d,%v,%d\n", time, node, 10*time, 100*node)
		}
	}
	return text
}

func TestPresence(t *testing.T) {
	whole := []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}
	for _, c := range []struct{ name, text, want, warning string }{
		{"a vehicle leaves at the first step without it, and comes back", steps("a", "ab", "b", "", "ba", "a"), "0-2 4-6; 1-3 4-5", ""},
		{"a single step is a placement", steps("az"), "0-; 0-", ""},
		{"steps between the samples", steps("a", "b", "a", "b", "a", "b", "a", "", "a"), "0-; 0-7", ""},
		{"a person may have a vehicle's id", strings.Replace(steps("aa"), "vehicle", "person", 1), "0-; 0-", "node 0: persons"},
		{"rows throughout", rows(whole, []float64{0, 9}, []float64{0.02, 4, 4.5, 8.9}), "", ""},
		{"a ground station has one row", rows([]float64{0}, whole), "", ""},
		{"a row is lost", rows(whole, []float64{0, 1, 2, 3, 5, 6, 7, 8, 9}), "", ""},
		{"regular rows", rows(whole, []float64{2, 3, 4}, []float64{0, 1, 2, 7, 8, 9}, []float64{0}), "0-; 2-5; 0-3 7-; 0-", "node 3: listed only at the first time"},
		{"uneven rows", rows(whole, []float64{2, 3, 6}), "0-; 2-6", "node 1: absent"},
		{"a late clock", rows([]float64{50, 51}, []float64{50, 51}), "50-; 50-", ""},
		{"switches", placed + "$ns_ at 9 '$n0 switch off'\n$ns_ at 2 '$n0 switch OFF'\n$ns_ at 5 '$n0 switch ON'\n$ns_ at 9 '$n0 switch ON'", "0-2 5-", ""},
		{"activity lines", placed + "$n1 set X_ 99; $n1 set Y_ 9\n$ns_ at 3 '$g(1) start'; # SUMO-ID: b\n$ns_ at 8 '$g(1) stop'", "0-; 3-8", ""},
		{"a node that ns-3 does not log", "now=+0ns node=1 pos=9:9:0 vel=0:0:0", "; 0-", "node 0: never logged"},
	} {
		m, warned := mustParse(t, c.text)
		if got := presenceOf(m); got != c.want || !strings.Contains(warned, c.warning) || c.warning == "" && warned != "" {
			t.Errorf("%s: got %q and warnings %q, want %q", c.name, got, warned, c.want)
		}
	}
}

func TestAVehicleDoesNotCrossItsAbsence(t *testing.T) {
	m, _ := mustParse(t, steps("a", "a", "", "", "a", "a"))
	if want := []Leg{{Y: 'a', VX: 10}, {Start: 1e9, X: 10, Y: 'a'}, {Start: 4e9, X: 40, Y: 'a', VX: 10}, {Start: 5e9, X: 50, Y: 'a'}}; !reflect.DeepEqual(m.Tracks[0], want) {
		t.Errorf("got %v", m.Tracks[0])
	}
}

func TestCarsThatWaitFarAwayAreNoPartOfTheField(t *testing.T) {
	m, _ := mustParse(t, `$n0 set X_ 0; $n0 set Y_ 0; $ns_ at 0 '$n0 switch OFF'
		$ns_ at 5 '$n0 switch ON'; $ns_ at 5 '$n0 setdest 680000 240000 1e9'; $ns_ at 6 '$n0 setdest 680100 240000 10'
		$ns_ at 9 '$n0 switch OFF'; $ns_ at 9 '$n0 setdest 0 0 1e9'; $n1 set X_ 0; $n1 set Y_ 0; $n1 switch OFF`)
	if _, width, height := m.Extent(); width != 30 || height != 1 || presenceOf(m) != "5-9; " || positionAt(m, 0, 5) != (point{X: 680000, Y: 240000}) {
		t.Errorf("got %g by %g m, %s and %v", width, height, presenceOf(m), m.Tracks)
	}
}

func TestNumbering(t *testing.T) {
	for _, c := range []struct {
		ids     string
		first   float64 // the x of node 0, which is 10 times the place of its row
		warning string
	}{{"2 0 1", 10, ""}, {"3 1 2", 0, "the id 3 is node 0"}, {"5 0 9", 0, "the id 5 is node 0"}, {"b a c", 0, ""}} {
		text := "id,x,y\n"
		for row, id := range strings.Fields(c.ids) {
			text += fmt.Sprintf("%s,%d,0\n", id, 10*row)
		}
		if m, warned := mustParse(t, text); m.Tracks[0][0].X != c.first || !strings.Contains(warned, c.warning) || c.warning == "" && warned != "" {
			t.Errorf("%s: got %v and warnings %q", c.ids, m.Tracks, warned)
		}
	}
}

// The distances are geodesics on WGS 84, from GeographicLib.
func TestDegreesBecomeMetres(t *testing.T) {
	for _, c := range []struct{ lat1, lon1, lat2, lon2, metres float64 }{
		{0, 0, 0.001, 0.002, 248.5856},
		{61.40359, 8.201872, 61.40359, 8.205615, 199.9497},
		{-33.9, 151.1, -33.4, 151.7, 78570.1025},
		{40.7, -74.0, 40.2, -74.01, 55528.1269},
		{-16.8, 179.999, -16.801, -179.998, 338.4008},
		{89.5, 10, 89.6, 40, 28165.6669},
	} {
		for _, text := range []string{
			fmt.Sprintf("id,lat,lon\na,%v,%v\nb,%v,%v", c.lat1, c.lon1, c.lat2, c.lon2),
			fmt.Sprintf("<!-- <fcd-output.geo value='true'/> --><fcd-export><timestep time='0'><vehicle id='a' y='%v' x='%v'/><vehicle id='b' y='%v' x='%v'/></timestep></fcd-export>",
				c.lat1, c.lon1, c.lat2, c.lon2),
		} {
			m, _ := mustParse(t, text)
			near(t, text, positionAt(m, 0, 0).Distance(positionAt(m, 1, 0))/c.metres, 1, 2e-5)
		}
	}
}

// The bits must be the same on every CPU.
func TestTheProjectionIsPinned(t *testing.T) {
	m, _ := mustParse(t, "id,lat,lon,alt\na,61.40359,8.201872,3\nb,61.5,8.3,4")
	if got := fmt.Sprint(m.Tracks[1][0].X, m.Tracks[1][0].Y, m.Tracks[1][0].Z); got != "5233.879411262354 10744.583484890405 4" {
		t.Errorf("got %s", got)
	}
}

func TestDoubtsAreNamed(t *testing.T) {
	const geo = "<!-- <fcd-output.geo value='true'/> -->"
	const two = "$n0 set X_ 0; $n0 set Y_ 0; $n1 set X_ 90; $n1 set Y_ 0\n"
	stepped := two
	for time := range 6 {
		stepped += fmt.Sprintf("$ns_ at %d '$n0 setdest 0 %[1]d 1'\n", time)
		if time < 3 {
			stepped += fmt.Sprintf("$ns_ at %d '$n1 setdest 90 %[1]d 1'\n", time)
		}
	}
	for text, want := range map[string]string{
		"time,id,x,y\n0,a,8.2,61.4\n0,b,8.21,61.4":                              "if these are degrees",
		"0 116.3 39.9 9 116.31 39.92\n0 116.4 39.9":                             "if these are degrees",
		"timestep_time,vehicle_id,vehicle_x,vehicle_y\n0,a,8.2,61\n0,b,8.21,61": "are read as degrees",
		geo + steps("ab"):                     "read as metres",
		two + "$ns_ at 1 '$n0 setdest 5 5 0'": "every setdest has speed 0",
		two + "$n0 set Z_ 80; $n1 set Z_ 80":  "every node has Z_ 80",
		stepped:                               "node 1: moved for only part of the time",
		two + "$ns_ at 0 '$n0 setdest 5 5 1'\n$ns_ at 7 '$n1 setdest 90 0 0'": "mobility.activity_file",
		"time;id;x;y\n0;a;900;1\n9;a;1.000;1":                                 "line 3: the point in a number",
		"time,id,x,y,zz\n0,a,1,1,5":                                           "f:1: these columns are not read: `zz`",
		"time,id,x,y\n0,a,1,1\n0,a,50,50":                                     "line 3: a node is at two places",
		"0 9 0 99 0 99\n0 a 1 1\n9 a 9 9\n9 b 5 5":                            "such as `b`, are not there at the first time",
		"1 0 9 0 99 0 99\n0 0,1,1 9,9,9\n1 0,1,1 1,5,5 2,9,9":                 "stay on as relays",
		strings.Replace(steps("ab"), "vehicle", "drone", 1):                   "line 3: an element",
	} {
		if _, warned := mustParse(t, text); !strings.Contains(warned, want) {
			t.Errorf("%s\ngot %q, want %q", text, warned, want)
		}
	}
}

func TestTheONEsPathsDoNotJoin(t *testing.T) {
	m, _ := mustParse(t, "0 0 99 0 99 0 99\n0 0,0,0 5,50,0\n0 20,90,90 30,90,0")
	if positionAt(m, 0, 19) != (point{X: 50}) || positionAt(m, 0, 25) != (point{X: 90, Y: 45}) {
		t.Errorf("got %v", m.Tracks)
	}
}

func TestATableWithNoHeaderIsNotBonnMotion(t *testing.T) {
	messages := map[string]string{}
	for _, text := range []string{
		"0 0 100 400 0 90\n0 1 300 400 0 90\n10 0 100 400 20 90\n10 1 300 400 20 90", // by time
		"7 0 100 400 9 90\n7 1 110 400 9 90\n9 0 300 400 9 90",                       // by node
		"0 17 100 400 50 90\n0 40 300 400 50 90\n2 17 100 400 50 90\n2 40 300 400 50 90",
		"0 100 400\n1 300 400", "0 100 400\n0.5 110 400", "0 1 100 400\n0 2 300 400", "0 1 100 400 5\n0 2 300 400 5",
		"0 1 100 400 0 90 1 1 1 1 1 1\n0 2 300 400 0 90 1 1 1 1 1 1", "0.00,1,100.00,400.00", "0;1;100,5;400", "0 car 1 2\n1 car 3 4",
		"car0\t2026-12-20 00:00:00\t287.7\t601.6\t70\t0.000",
	} {
		messages[text] = "no header"
	}
	refuses(t, parseUnpacked, "", messages)
	mustParse(t, "0 100 400 40 100 400\n0 300 400 40 300 400\n10 400 400 40 800 400")
	mustParse(t, "# time x y\n0 100 400\n0 300 400")
}

func TestRefusedSamples(t *testing.T) {
	const header, step = "time,id,x,y\n", "<fcd-export>\n<timestep time='0'>\n"
	var crowd strings.Builder
	for node := range limit.Nodes + 1 {
		fmt.Fprintf(&crowd, "0,v%d,0,0\n", node)
	}
	refuses(t, parseUnpacked, "", map[string]string{
		`{'nodes': []}`:                               "f:1: unknown format, which begins with",
		"Dear reader":                                 "the ONE's external movement; BonnMotion's",
		"<?xml version='1.0'?>\n<routes>":             "unknown format",
		"<fcd-export/>":                               "f: lists no position",
		step + "<vehicle id='a' x='1' y='2'/>":        "f:3: the file ends before </fcd-export>",
		step + "<vehicle id='a' speed='1'/>":          "f:3: the vehicle `a` has no x and y",
		step + "<vehicle x='1' y='1'/>":               "f:3: a vehicle has no id",
		step + "<vehicle id='a' x='1,5' y='1'/>":      "f:3: the coordinate `1,5` has a comma",
		step + "<vehicle id=a x='1' y='1'/>":          "f:3: the attribute `id` needs",
		step + "</timestep><vehicle/>":                "f:3: a vehicle stands outside",
		steps("a") + steps("a"):                       "goes on after",
		strings.Replace(steps("a", "a"), "0", "5", 1): "f:5: time goes back from 5 to 1 s",
		header:                                    "f: lists no position",
		header + crowd.String():                   "f:50002: the file has more than the limit of 50000 nodes",
		header + "0,a,1,5,2,5":                    "f:2: the row has 6 values",
		header + "0,a,1":                          "f:2: the row `0,a,1` has no coordinate",
		header + "0,,1,1":                         "f:2: a node needs an id",
		header + "#DIV/0!,a,1,1":                  "f:2: the time `#DIV/0!`",
		header + "0,a,nan,1":                      "f:2: the coordinate `nan`",
		header + "0,a,1e12,1":                     "f:2: the coordinate 1e+12 is beyond",
		header + "0,a,0,0\n1,a,2e5,0":             "the limit is 100000 m",
		header + "-1,a,1,1":                       "f:2: the time -1 is negative",
		header + "1.7e13,a,1,1":                   "f:2: the time 1.7e+13 is beyond the limit",
		header + "01/02/2024 10:00,a,1,1":         "f:2: the time `01/02/2024 10:00` is not",
		header + "0,a,1,1\n1,a,2,2\n0,a,9,9":      "f:4: time goes back, and `a` is at two places",
		"0,0,1,1\n" + header + "1,0,1,1":          "f:1: this row stands above the header",
		"time;id;x;y\n0;a;1,234;5":                "f:2: the coordinate `1,234` has a comma",
		"time;id;x;y\n0;a;1.234;5,5":              "f:2: the coordinate `1.234` has a point",
		"time,id,x,y,x\n0,a,1,1,2":                "f:1: the column `x` is there twice",
		"time,id,x,north_mi\n0,a,1,1":             "f:1: the header `time, id, x, north_mi` needs the columns x and y",
		"time,x,y\n0,1,1":                         "needs a column id",
		"when,id,x,y\n0,a,1,1\n1,a,2,2":           "f:3: `a` has a second row",
		"id,lat,lon\na,473977418,85455938":        "f:2: latitude 4.73977418e+08 and",
		"id,lat,lon\na,47.3,8.5\nb,0,0":           "for want of a fix",
		"0 9 0 99 0 99\n5 a 1 1\n0 a 2 2":         "f:3: time goes back",
		"5 9 0 99 0 99\n0 a 1 1":                  "f:2: the time 0 is before",
		"1 0 9 0 99 0 99\n0 0,1,1 5,1":            "f:2: `5,1` is not a point",
		"now=+5 node=0 pos=1:1:0 vel=0:0:0":       "f:1: the time `+5` needs a unit",
		"now=+0ns node=0 pos=1:1 vel=0:0:0":       "f:1: expected a line such as",
		"now=+0ns node=50000 pos=1:1:0 vel=0:0:0": "f:1: the node `50000` must be",
		"$ns_ at 3 '$g(0) start'":                 "give it as mobility.activity_file",
		placed + "$time 3 '$node_(0) 1 2 0'":      "f:2: this is NetSim's",
	})
}

func fuzzMovement(f *testing.F, seeds ...string) {
	for _, text := range seeds {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, _, err := parsed(parseUnpacked, text)
		if err != nil {
			return
		}
		checkTracks(t, m.Tracks)
		if _, width, height := m.Extent(); !(min(width, height) >= 1 && max(width, height) <= maxSpan) {
			t.Errorf("the field is %g by %g", width, height)
		}
		if err := m.check(); err != nil {
			t.Error(err)
		}
	})
}

func FuzzFloatingCarXML(f *testing.F) {
	fuzzMovement(f, append(xmlForms, steps("a", "ab", "", "b"))...)
}
func FuzzFloatingCarCSV(f *testing.F) { fuzzMovement(f, csvForms...) }
func FuzzCourseLog(f *testing.F)      { fuzzMovement(f, courseForms...) }

func FuzzPositionTable(f *testing.F) {
	fuzzMovement(f, append(tableForms, "t,id,lat,lon\n0,a,61.4,8.2\n9,a,61.41,8.2", rows([]float64{0, 1, 2, 7, 8, 9}, []float64{3}))...)
}

func FuzzONE(f *testing.F) {
	fuzzMovement(f, append(oneForms, "0 0 99 0 99 0 99\n0 0,0,0 5,50,0\n0 20,90,90 30,90,0")...)
}
