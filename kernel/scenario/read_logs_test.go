package scenario

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"manetsweep/kernel/scenario/internal/lines"
)

// reading returns a parser that is told how to read a table.
func reading(columns string, timeUnit float64) func(*lines.Reader) (*Movement, error) {
	return func(l *lines.Reader) (*Movement, error) {
		l.Columns, l.TimeUnit = columns, timeUnit
		return parseUnpacked(l)
	}
}

// In each, node 0 goes 100 m north in the 10 s from start, and node 1 rests. That is 0.000904 degrees at the equator.
func TestTablesAsProgramsWriteThem(t *testing.T) {
	for _, c := range []struct {
		name, columns string
		unit, start   float64
		text          string
	}{
		{"NGSIM", "id=Vehicle_ID, time_ms=Global_Time, x_ft=Local_X, y_ft=4", 0, 900,
			"Vehicle_ID,Global_Time,Local_X,Local_Y\n7,900000,0,0\n7,910000,0,328.084\n8,900000,90,0\n8,910000,90,0"},
		{"units in the header", "id=who, time=when (ms), x=a [km], y=b [km]", 0, 0, "who;when (ms);a [km];b [km]\na;0;0;0\na;10000;0;0,1\nb;0;1;0"},
		{"no header", "time=1, id=2, x=3, y=4", 0.4, 0, "0.0\t1.0\t0\t0\n0.0\t2.0\t50\t0\n25.0\t1.0\t0\t100\n25.0\t2.0\t50\t0"},
		{"numbers below a header", "id=2, time=1, x=4, y=3", 0, 0, "A title\nk,l,m,n\n0,a,0,0\n10,a,100,0\n0,b,0,9"},
		{"T-Drive", "id=1, time=2, lon=3, lat=4", 0, 60, "1,1970-01-01 00:01:00,9,0\n1,1970-01-01 00:01:10,9,0.000904\n2,1970-01-01 00:01:00,9.001,0"},
		{"highD", "", 0.04, 0, "frame,id,x,y,width,height\n0,1,0,0,4,2\n250,1,0,100,4,2\n0,2,50,0,12,3"},
		{"AIS", "", 0, 60, "MMSI,BaseDateTime,LAT,LON,Name\n367,1970-01-01T00:01:00,0,9,\n368,1970-01-01T00:01:00,0,9.001,\n367,1970-01-01T00:01:05,91,181,\n367,1970-01-01T00:01:10,0.000904,9,"},
		{"OpenSky", "", 0, 60, "time,icao24,lat,lon,callsign,geoaltitude\n60,4ca7b4,0,9,A,\n60,3442c5,0,9.001,B,0\n65,4ca7b4,,,A,\n70,4ca7b4,0.000904,9,A,0"},
		{"trackintel", "id=user_id, time=tracked_at, lon_lat=geom", 0, 60,
			"id,user_id,tracked_at,geom\n0,0,1970-01-01 00:01:00+00:00,POINT (9 0)\n1,0,1970/01/01 00:01:10 UTC,POINT (9 0.000904)\n2,1,1970-01-01 00:01,POINT (9.001 0)"},
		{"an autopilot", "id=1, time_us=timestamp, lat_e7=lat, lon_e7=lon", 0, 60, "sys,timestamp,lat,lon\n1,60000000,0,90000000\n1,70000000,9040,90000000\n2,60000000,0,90010000"},
		{"a date that does not change", "", 0, 60, "id,date,time,x,y\na,01/02/2024,00:01:00,0,0\na,01/02/2024,00:01:10,0,100\nb,01/02/2024,00:01:00,9,9"},
		{"the day first", "id=MMSI, date_dmy=Timestamp, x=3, y=4", 0, 86400, "# Timestamp,MMSI,a,b,Name\n02/01/1970 00:00:00,1,0,0,\n02/01/1970 00:00:10,1,0,100,\n02/01/1970 00:00:00,2,9,9,"},
		{"the month first", "id=1, date_mdy=2, time=3, x=4, y=5", 0, 86395, "a 1/31/2024 23:59:55 0 0\na 2/1/2024 00:00:05 0 100\nb 1/31/2024 23:59:55 9 9"},
		{"midnight", "", 0, 86395, "id,date,time,x,y\na,2024-02-29,23:59:55,0,0\na,2024-03-01,00:00:05,0,100\nb,2024-02-29,23:59:55,9,9"},
		{"no fix, and a stray one", "", 0, 0,
			"time,id,lat,lon\n0,a,0,9\n1,a,0,0\n2,a,0,0\n3,a,0.0002712,9\n4,a,0.2,9\n10,a,0.000904,9\n0,b,0,9.001"},
		{"Danish AIS with no fix", "", 0, 0, "time,mmsi,lat,lon\n0,7,0,9\n5,7,91,0\n10,7,0.000904,9\n0,8,0,9.001"},
		{"a receiver that never has a fix", "", 0, 0, "time,id,lat,lon\n0,z,0,0\n9,z,0,0\n0,a,0,9\n10,a,0.000904,9\n0,b,0,9.001"},
		{"GPX", "", 0, 60, `<g:gpx xmlns:g='x'><metadata><name>no</name></metadata><trk><name>a</name>
			<trkseg><trkpt lat='0' lon='9'><name>p</name><time>1970-01-01T00:01:00Z</time></trkpt><trkpt lat='1' lon='1'/></trkseg>
			<trkseg><trkpt lon='9' lat='0.000904'><ele>0</ele><time>1970-01-01T01:01:10+01:00</time></trkpt></trkseg></trk>
			<trk><name>a</name><trkseg><trkpt lat='0' lon='9.001'><time>1970-01-01T00:01:00Z</time></trkpt></trkseg></trk></g:gpx>`},
	} {
		m, _, err := parsed(reading(c.columns, c.unit), c.text)
		if err != nil || len(m.Tracks) != 2 {
			t.Errorf("%s: got %v and %v", c.name, m, err)
			continue
		}
		from := positionAt(m, 0, c.start)
		near(t, c.name, positionAt(m, 0, c.start+4).Distance(sum(from, point{Y: 40})), 0, 0.1)
		near(t, c.name, positionAt(m, 0, c.start+10).Distance(sum(from, point{Y: 100})), 0, 0.1)
		if !m.flat() {
			t.Errorf("%s: has heights", c.name)
		}
	}
}

func TestARefusalShowsWhatToAdd(t *testing.T) {
	const path = "0,0\n5,0\n9,0"
	refuses(t, parseUnpacked, "", map[string]string{
		"Vehicle_ID,Global_Time,Local_X,Local_Y\n1,0,0,0":                           `mobility.columns = "id=Vehicle_ID, time=Global_Time, x=?, y=?"`,
		"wer,wann,a,b\n1,0,0,0":                                                     "the header `wer, wann, a, b` needs the columns",
		"7,2008-02-02 15:36:08,116.5,39.9":                                          "whose columns are `1: 7, 2: 2008-02-02 15:36:08, 3: 116.5, 4: 39.9`",
		"t,traj_id,geometry\n0,1,POINT (1 2)":                                       "lon_lat=geometry",
		"frame,id,x,y\n0,a,1,1\n1,a,2,2":                                            "mobility.time_unit = 0.04",
		"time,id,x,y\n01/02/2024 10:00,a,1,1":                                       "date_dmy",
		"id,x,y\na,1,1\nb,9,9\nTotal,10,10":                                         "f:4: the row `Total`",
		"time,lat,lon\n0,1,1":                                                       "mobility.node_files",
		"GPSTimeOfWeek,x,y\n0,0,0\n1,5,0":                                           "each row would be a node",
		"id,time,x,y\n" + rowsOf(101, "%[1]d,%[1]d,%[1]d,0"):                        "each row has its own id",
		"id,who,time,x,y\n1,a,0,0,0\n2,b,0,9,0\n3,a,1,1,0\n4,b,1,9,1":               "each row has its own id",
		"Timestamp,Callsign,Position,Altitude\n0,a,\"47.5,8.5\",90":                 "lat_lon=Position, alt=Altitude",
		"id,date,time,Local_X,Local_Y,z,Location\n1,2024-03-01,10:00:00,0,0,0,i-80": "time=time, date=date, x=?, y=?, z=z",
		"time,id,x,y\n23:59:50,a,0,0\n23:59:55,a,5,0\n00:00:00,a,9,0":               "f:4: the time goes back by most of a day",
		"date,time,id,x,y\n01/02/24,23:59:50,a,0,0\n02/02/24,00:00:00,a,9,0":        "f:3: the date `02/02/24` is not written as YYYY-MM-DD",
		"<gpx>\n<trk><trkseg>\n<trkpt lat='1' lon='1'/></trkseg></trk></gpx>":       "has a <time>",
		"<gpx>\n<trk><trkseg>\n<trkpt lat='1' lon='1'>":                             "f:3: the XML is broken or cut short",
		"<gpx>\n<wpt lat='1' lon='1'/></gpx>":                                       "has no track",
		"<gpx>\n<trk><trkpt lat='a' lon='1'><time>0</time></trkpt></trk></gpx>":     "f:2: the latitude `a`",
	})
	for columns, want := range map[string]string{
		"x=a, y=c":        "has no column `c`; its columns are `a, b`",
		"x=a, y=3":        "has no column `3`",
		"x=a, y=0":        "numbered from 1",
		"x=a, y=1":        "is chosen twice",
		"x=a, x_ft=b":     "x is given twice",
		"x=a, y_miles=b":  "`y_miles` is not known",
		"x=a, y":          "`y` must be a pair",
		"x=a, latitude=b": "mobility.columns needs the columns lat and lon",
	} {
		refuses(t, reading(columns, 0), "a,b\n", map[string]string{path: want})
	}
	refuses(t, reading("", 2), "", map[string]string{
		steps("ab"):                   "is no table of positions",
		"x,y\n" + path:                "needs a column time, for mobility.time_unit",
		"time,id,x,y\n00:00:01,a,0,0": "mobility.time_unit cannot apply",
	})
}

func TestCommonSense(t *testing.T) {
	const header = "time,id,x,y\n0,b,50,50\n"
	for text, want := range map[string]string{
		header + "0,a,0,0\n10000,a,100,0":                                              "no node is faster than 0.01 m/s",
		header + "0,a,0,0\n10,a,5000,0":                                                "move at 500 m/s on average",
		header + "0,a,0,0\n1,a,2000,0\n100,a,2100,0":                                   "node 1 reaches 2000 m/s at 0 s",
		header + "5,a,0,0\n6,a,1,0\n7,a,2,0\n8,a,3,0\n1,a,4,0":                         "line 7: a node's time goes backwards",
		"id,time,x,y\n1,0,0,0\n2,1,5,0\n3,2,9,0":                                       "each row has its own id",
		header + "0,a,0,0\n10,a,5000,0\n1000,a,6000,0":                                 "node 1 reaches 500 m/s",
		header + "0,a,0,0\n100,a,9,0\n10000,a,200,0":                                   "1e-3 for milliseconds",
		"date,time,id,x,y\n2024-03-01,5,a,0,0\n2024-03-02,9,a,9,0\n2024-03-01,5,b,9,9": "the dates in `date` differ",
		"lat,lon\n9,9\n9,9.001\n9,9.002":                                               "each row is a node at rest",
		"time,id,x,y\n1893456000000000,a,0,0\n1893456000000000,b,9,9":                  "Unix time in microseconds",
	} {
		file, err := new(Loader).Load("mobility.file", writeFile(t, t.TempDir(), "f", text))
		if err != nil {
			t.Fatal(err)
		}
		warned := append(file.Warnings, mustLoad(t, "mobility.file", text).Warnings()...)
		if !strings.Contains(strings.Join(warned, "\n"), want) {
			t.Errorf("%s\ngot %q, want %q", text, warned, want)
		}
	}
	for height, want := range map[string]int{"z=-2": 1, "z=0": 0, "z=100": 0, "z=400": 1, "alt=5": 0, "alt=100": 1} {
		column, value, _ := strings.Cut(height, "=")
		s := mustLoad(t, "mobility.file", fmt.Sprintf("x,y,%s\n0,0,%s\n90,0,%[2]s", column, value))
		if got := s.WarningsOfHeight(1.5); len(got) != want {
			t.Errorf("%s: got %q", height, got)
		}
	}
}

// The taxis are 0.001 degrees apart on the equator, first at one place and later a quarter of the globe away.
func TestAWideLogIsCutToEachRun(t *testing.T) {
	text := "time,id,lat,lon\n"
	for _, start := range []int{0, 90000} {
		for _, at := range []int{start, start + 100} {
			text += fmt.Sprintf("%d,a,0,%g\n%[1]d,b,0,%[3]g\n", at, 5+float64(start)/1000, 5.001+float64(start)/1000+float64(at-start)/1e5)
		}
	}
	file, err := new(Loader).Load("mobility.file", writeFile(t, t.TempDir(), "f", text))
	if err != nil {
		t.Fatal(err)
	}
	for _, start := range []time.Duration{50 * time.Second, 90050 * time.Second} {
		s := settings(nil)
		s.Nodes, s.Traffic.Flows, s.Duration, s.Mobility.Model, s.Mobility.FileStart = 2, 0, 10*time.Second, fromFile, start
		if err := file.Give(s); err != nil {
			t.Fatal(err)
		}
		run := &Movement{Tracks: draw(t, s, 0).Tracks}
		near(t, "at the start", positionAt(run, 0, 0).Distance(positionAt(run, 1, 0)), 1.5*111.32, 0.1)
		near(t, "at the end", positionAt(run, 0, 10).Distance(positionAt(run, 1, 10)), 1.6*111.32, 0.1)
		if _, width, _ := s.Mobility.Given.Extent(); math.Abs(width-179) > 1 {
			t.Errorf("the field is %g m wide", width)
		}
	}
}

func TestAPlacementKeepsItsFingerprint(t *testing.T) {
	content := func(text string) string {
		file, err := new(Loader).Load("mobility.file", writeFile(t, t.TempDir(), "f", text))
		if err != nil {
			t.Fatal(err)
		}
		return file.Content
	}
	for _, text := range []string{
		"uid,x,y\n1,0,0\n0,90,0\n2,50,0",
		"x,y,lifetime\n0,0,20\n90,0,30\n50,0,10",
		"mmsi,x,y\n367,0,0\n368,90,0\n369,50,0",
		"x,y,lifetime\n0,0,20\n90,0,20\n50,0,22",
		"x,y,candidate\n0,0,1\n90,0,1\n50,0,1",
		"id,time,x,y\n0,5,0,0\n1,7,90,0\n2,9,50,0",
		"id,x,y,date\n0,0,0,2024-03-01 10:00\n1,90,0,2024-03-02 10:00\n2,50,0,2024-03-03 10:00",
	} {
		if content(text) != content("x,y\n0,0\n90,0\n50,0") {
			t.Errorf("%s\nhas another fingerprint", text)
		}
	}
}

func TestShipsGoByTheirNamesIfEachHasItsOwn(t *testing.T) {
	for names, want := range map[string]string{"Ada Ada Bea": "Ada Bea", "Ada Ada Ada": "367 368", "Ada Eve Bea": "367 368"} {
		name := strings.Fields(names)
		m, _, err := parsed(parseUnpacked, fmt.Sprintf("time,mmsi,Name,x,y\n0,367,%s,0,0\n9,367,%s,9,0\n0,368,%s,9,9", name[0], name[1], name[2]))
		if err != nil || strings.Join(m.file.Names, " ") != want {
			t.Errorf("%s: got %v and %v", names, m, err)
		}
	}
}

// rowsOf writes some rows, each with its number.
func rowsOf(count int, format string) (rows string) {
	for row := range count {
		rows += fmt.Sprintf(format+"\n", row)
	}
	return rows
}

// Each letter is a row: a dot is on the node's path, N is 20 km off it, and F is far beyond any field.
func TestStrayFixes(t *testing.T) {
	for rows, want := range map[string]string{
		"...NNN......":           "3 rows",
		"...FNF......":           "3 rows",
		"..N.N.......":           "2 rows",
		"FF...................N": "3 rows",
		"......NNNNNN":           "", // it was moved
		"....NNNNNNNNNNNN.....":  "",
	} {
		text := "time,id,lat,lon\n"
		for at, letter := range rows {
			text += fmt.Sprintf("%d,a,%f,8\n", at, map[rune]float64{'.': 47, 'N': 47.2, 'F': 12}[letter]+float64(at)/1e4)
		}
		_, warned, err := parsed(parseUnpacked, text)
		if err != nil || !strings.Contains(warned, want) || strings.Contains(warned, "stray") != (want != "") {
			t.Errorf("%s: got %q and %v", rows, warned, err)
		}
	}
	_, warnings, err := parsed(parseUnpacked, "time,id,lat,lon\n0,jet,47,8\n50,jet,47.2,8\n55,jet,47.22,8\n60,jet,47.24,8")
	if err != nil || strings.Contains(warnings, "stray") {
		t.Errorf("faster than sound: got %q and %v", warnings, err)
	}
}

func TestSpreadsheetDatesGiveUnixTime(t *testing.T) {
	m, _, err := parsed(reading("", 86400), "time,id,x,y\n47484.5,a,0,0\n47484.50011574,a,9,0")
	if err != nil {
		t.Fatal(err)
	}
	noon := time.Duration(time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC).UnixNano())
	if m.file.Begins != noon || m.file.Last != noon+10*time.Second {
		t.Errorf("its times are from %v to %v", m.file.Begins, m.file.Last)
	}
}

func TestALogOnItsOwnClockIsDoubted(t *testing.T) {
	folder := t.TempDir()
	writeFile(t, folder, "a.csv", "timestamp,TimeUS,Lat,Lng\n1700000000,132000000,47,8\n1700000001,133000000,47.0001,8")
	file, err := new(Loader).LoadNodeFiles(folder, []string{"a.csv"}, &Mobility{NodeFiles: "*.csv"})
	if err != nil || !strings.Contains(strings.Join(file.Warnings, "\n"), "name `timestamp` as the time") {
		t.Errorf("got %v and %v", file, err)
	}
}

func FuzzGPX(f *testing.F) {
	fuzzMovement(f, "<gpx><trk><trkseg><trkpt lat='1' lon='2'><ele>3</ele><time>2024-03-01T12:00:00Z</time></trkpt></trkseg></trk></gpx>")
}
