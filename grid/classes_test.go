package grid_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"manetsweep/grid"
	"manetsweep/internal/testkit/gridtest"
)

func TestAClassFollowsTheOrdinaryKeys(t *testing.T) {
	g := gridtest.Load(t, `protocol = "aodv"
nodes = { expr = "30 - class.drone.count" }
mobility = { model = "static", max_speed = [5, 20] }
energy.tx_power = { expr = "nodes / 10" }
class.drone = { count = 10, mobility.model = "random-waypoint", energy.rx_power = { expr = "2 * mobility.min_speed" } }`)
	if len(g.Study.Points) != 2 || len(g.Warnings) > 0 {
		t.Fatalf("the points are %q, and the warnings %q", labels(g), g.Warnings)
	}
	config := g.Point(1).Config
	if drone := config.Classes[0]; config.AllNodes() != 30 || drone.Mobility.MaxSpeed != 20 || drone.Energy.Transmit != 2 || drone.Energy.Receive != 2 {
		t.Errorf("among %d nodes, the class is %+v", config.AllNodes(), drone)
	}
	runs := g.Study.Tables[0]
	if runs.Column("class_drone_energy_rx_power") == nil || runs.Column("class_drone_energy_tx_power") != nil || runs.Column("class_drone_share") != nil {
		t.Error("a class should have a column for a key that it gives, and none for one that it follows or cannot have")
	}
}

func TestTheResolvedGridKeepsTheOrderOfClasses(t *testing.T) {
	const zebra, ant = "class.zebra.count = 1\n", "class.ant.count = [2, 3]\nclass.ant.leave_at = { min = 5, max = 9 }\nsample.points = 2\n"
	g := gridtest.Load(t, "protocol = 'aodv'\n"+zebra+ant)
	if again := gridtest.Load(t, g.Study.Grid); !slices.Equal(ids(again), ids(g)) || again.Point(0).Config.Classes[0].Name != "zebra" {
		t.Errorf("the resolved grid gives another study:\n%s", g.Study.Grid)
	}
	if swapped := gridtest.Load(t, "protocol = 'aodv'\n"+ant+zebra); ids(swapped)[0] == ids(g)[0] {
		t.Error("classes in another order number their nodes otherwise, but the points have the same ID")
	}
}

func TestFixedUnitsJoinATraceInDegrees(t *testing.T) {
	dir := t.TempDir()
	gridtest.Write(t, dir, "cars.csv", "id,lat,lon\na,50,8\nb,50.002,8.002\n")
	gridtest.Write(t, dir, "metres.csv", "id,x,y\nu,70,110\n")
	gridtest.Write(t, dir, "degrees.csv", "id,lat,lon\nu,50.001,8.001\n")
	load := func(units string) (*grid.Grid, error) {
		text := "protocol = 'aodv'\ntraffic.flows = 1\nmobility.file = 'cars.csv'\nclass.unit.mobility.file = '" + units + "'"
		return grid.Load(gridtest.Write(t, dir, "grid.toml", text), grid.Options{})
	}
	g, err := load("metres.csv")
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(strings.Join(g.Warnings, "\n"), "south-west corner of cars.csv") {
		t.Errorf("no warning names the origin: %q", g.Warnings)
	}
	_, err = load("degrees.csv")
	if err == nil || !strings.Contains(err.Error(), "give its positions in the metres of the other nodes") {
		t.Fatalf("a second file in degrees gives %v", err)
	}
	// At 50 degrees north, WGS 84 has 71.7 km to a degree of longitude, and 111.2 km to one of latitude.
	if !regexp.MustCompile(`x = \(lon -8.000000\) \* 71[67]\d\d and y = \(lat -50.000000\) \* 1112\d\d`).MatchString(err.Error()) {
		t.Errorf("the refusal does not say how to convert: %v", err)
	}
	if read := g.FilesRead()[0]; !strings.Contains(read, "origin at latitude 50.000000, longitude 8.000000") {
		t.Errorf("the summary does not give the origin: %s", read)
	}
}

func TestBadClasses(t *testing.T) {
	dir := t.TempDir()
	gridtest.Write(t, dir, "flows.csv", "source,destination\n0,1\n2,10\n")
	gridtest.Write(t, dir, "cars.csv", "id,x,y\na,0,0\nb,100,0\n")
	gridtest.Write(t, dir, "far.csv", "id,x,y\nu,500000,0\n")
	for text, want := range map[string]string{
		"class.a.share = 0.6\nclass.b.share = 0.5":                                                  ":4: class.b.share: brings the classes' shares to 1.1",
		"class.a.share = 0.55\nclass.b.share = 0.45":                                                ":4: class.b.share: once each share is rounded, the classes take 11 of the 10",
		"class.a.share = 0.1\nclass.a.count = 2":                                                    ":4: class.a.count: cannot go with class.a.share",
		"class.a.share = 0.1\nclass.a.mobility.pause = 2":                                           ":4: class.a.mobility.pause: cannot go with class.a.share",
		"class.a.leave_at = 5":                                                                      ":3: class.a: needs count or mobility.file",
		"[class.a]":                                                                                 ":3: class.a: needs count or mobility.file",
		"class.share = 0.1":                                                                         ":3: class.share: a class is a table with a name",
		"class.a.shar = 0.1":                                                                        ":3: class.a.shar: unknown key; did you mean class.a.share?",
		"class.a.count = 1\nclass.a.mac.queue = 5":                                                  ":4: class.a.mac.queue: is the same for all nodes",
		"class.a-b.count = 1\nclass.a_b.count = 1":                                                  ":4: class.a_b.count: key class.a_b.count would share the column class_a_b_count",
		"class.'my own'.count = 1":                                                                  ":3: class.my own.count: the name of a class has",
		"class.ordinary.count = 1":                                                                  ":3: class.ordinary.count: \"ordinary\" stands for",
		"class.a = { count = 1, enter_at = 9, leave_at = 9 }":                                       ":3: class.a.leave_at: must be after class.a.enter_at",
		"class.a.count = 1\nclass.a.energy.initial_min = 5":                                         ":4: class.a.energy.initial_min: needs a finite class.a.energy.initial_max",
		"class.a.count = 1\nclass.a.mobility.min_speed = 50":                                        ":4: class.a.mobility.max_speed: must be 0 or at least class.a.mobility.min_speed",
		"class.a.count = 1\nclass.a.radio.tx_dbm = 30":                                              ":4: class.a.radio.tx_dbm: ",
		"class.unit.count = 1\ntraffic.to = 'units'":                                                ":4: traffic.to: there is no class \"units\"; did you mean unit?",
		"class.a.share = [0, 0.5]\n[traffic]\nto = 'a'":                                             ":5: traffic.to: leaves 10 possible sources and 0 destinations",
		"class.a = { share = 0.5, attack.drop = 1 }\ntraffic.from = 'a'":                            ":4: traffic.from: the class a has an attack",
		"class.a.count = 1\ntraffic = { to = 'a', pattern = 'sink' }":                               ":4: traffic.to: cannot go with traffic.pattern",
		"class.a = { share = 0.8, attack.drop = 1 }":                                                ":3: class.a.share: leaves 2 honest nodes",
		"class.a.share = 0.2\nclass.a.attack.lure = true":                                           ":4: class.a.attack.lure: the protocol dsdv has no such attack",
		"class.a = { count = 1, attack.drop = 1 }\ntraffic.file = 'flows.csv'":                      "flows.csv:3: flow 1 names node 10, of the class a",
		"class.a = { share = 0.8, attack.drop = 1 }\nclass.b.count = 1\ntraffic.file = 'flows.csv'": ":3: class.a.share: needs 8 attackers, but only 7",
		"class.a.mobility.file = 'far.csv'":                                                         "do they have the same origin?",
		"class.a.mobility.file = 'cars.csv'\nclass.a.count = 3":                                     ":4: class.a.count: is 3, but cars.csv has only 2",
		"class.a.mobility = { file = 'cars.csv', model = 'grid' }":                                  ":3: class.a.mobility.file: is not read where",
	} {
		_, err := grid.Load(gridtest.Write(t, dir, "grid.toml", "protocol = 'dsdv'\nnodes = 10\n"+text), grid.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v\nwant %s", text, err, want)
		}
	}
}
