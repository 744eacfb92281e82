package scenario

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"manetsweep/kernel/scenario/internal/limit"
)

const connected = `set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(2) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(5) $null_(0)
$ns_ connect $udp_(0) $null_(0)
set c [new Application/Traffic/CBR]
$c attach-agent $udp_(0)
$ns_ at 1.5 '$c start'
`

var flowForms = map[string]func(*Flow){
	"": func(*Flow) {},
	"$c set packetSize_ 512.0; $c set interval_ 0.2":                        func(f *Flow) { f.Size, f.Interval = 512, 200*time.Millisecond },
	"$c set interval_ 200ms; $c set packet_size_ 420":                       func(f *Flow) { f.Size, f.Interval = 420, 400*time.Millisecond },
	"$c set interval_ 9; $c set rate_ 24000":                                func(f *Flow) { f.Interval = 70 * time.Millisecond },
	"$c set rate_ 48kb":                                                     func(f *Flow) { f.Interval = 35 * time.Millisecond },
	"$c set rate_ 6KB":                                                      func(f *Flow) { f.Interval = 35 * time.Millisecond },
	"$c set rate_ 0.048mb":                                                  func(f *Flow) { f.Interval = 35 * time.Millisecond },
	"$c set packetSize_ 2800":                                               func(f *Flow) { f.Size, f.Segment, f.Interval = 2800, 1000, 50*time.Millisecond },
	"$udp_(0) set packetSize_ 64; $udp_(0) set fid_ 2":                      func(f *Flow) { f.Segment = 64 },
	"$c set random_ 1; $c set maxpkts_ 900":                                 func(f *Flow) { f.Spacing, f.Limit = Jittered, 900 },
	"$c set random_ 1; $c set random_ false":                                func(*Flow) {},
	"$ns_ at 9 '$c start'; $ns_ at 7 {$c stop}":                             func(f *Flow) { f.Spells = []Spell{{Start: 1.5e9, Stop: 7e9}, {Start: 9e9, Stop: never}} },
	"$ns_ at 9 '$c start'":                                                  func(f *Flow) { f.Spells = []Spell{{Start: 1.5e9, Stop: 9e9}, {Start: 9e9, Stop: never}} },
	"$ns_ at 1.5 '$c stop'":                                                 func(f *Flow) { f.Spells[0].Stop = 1.5e9 + 1 },
	"set k [new Agent/LossMonitor]\n$n1 attach $k\n$ns connect $k $udp_(0)": func(f *Flow) { f.Destination, f.Line = 1, 2 },
}

func TestFlowForms(t *testing.T) {
	for text, change := range flowForms {
		want := Flow{Source: 2, Destination: 5, Size: 210, Interval: 3750 * time.Microsecond, Spells: []Spell{{Start: 1.5e9, Stop: never}}, Line: 4}
		change(&want)
		if flows, warned, err := parsed(parseTraffic, connected+text); err != nil || warned != "" || !reflect.DeepEqual(flows, []Flow{want}) {
			t.Errorf("%s\ngot %+v, %q, %v", text, flows, warned, err)
		}
	}
}

func TestVariablesAndClassDefaults(t *testing.T) {
	text := connected + "$ns_ at 3 '$c stop'; $ns_ at 4 {$c stop}\nApplication/Traffic/CBR set packetSize_ 64\n" + connected
	flows, _, err := parsed(parseTraffic, text)
	if err != nil || len(flows) != 2 || flows[0].Size != 210 || flows[1].Size != 64 || flows[0].Spells[0].Stop != 3e9 || flows[1].Spells[0].Stop != 4e9 {
		t.Errorf("got %+v, %v", flows, err)
	}
}

func TestTrafficOfAWholeScript(t *testing.T) {
	want := []Flow{{Destination: 1, Size: 1250, Interval: 10 * time.Millisecond, Spells: []Spell{{Start: 1e9, Stop: 2e9}}, Line: 15}}
	if flows, warned, err := parsed(parseTraffic, wholeScript); err != nil || !reflect.DeepEqual(flows, want) || !strings.Contains(warned, "not read") {
		t.Errorf("got %+v, %q, %v", flows, warned, err)
	}
}

func TestTrafficWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"$c set random_ true":                 "line 9: ns-2 reads `random_ true` as off",
		"set d [new Application/Traffic/CBR]": "line 9: the flow made here never starts",
		"$ns_ at 1 '$n0 setdest 1 2 3'":       "line 9: not read",
	} {
		if flows, warned, err := parsed(parseTraffic, connected+text); err != nil || len(flows) != 1 || flows[0].Spacing != Even || !strings.Contains(warned, want) {
			t.Errorf("%s\ngot %+v, %q, %v", text, flows, warned, err)
		}
	}
}

func TestRefusedTraffic(t *testing.T) {
	refuses(t, parseTraffic, connected, map[string]string{
		"set e [new Application/Traffic/Pareto]":                 "f:9: `Application/Traffic/Pareto` is not supported",
		"$ns_ at 6 '$node_(2) shutdown'":                         "on and off",
		"$ns_ at 6 '$node_(2) join 0xE000007'":                   "multicast",
		"foreach s $list {$ns_ at 9 '$s stop'}":                  "loops",
		"$ns_ at 6 '$c set rate_ 1Mb'":                           "f:9: `$c set rate_ 1Mb` is timed",
		"$ns_ at $end '$c stop'":                                 "f:9: the time `$end` needs Tcl",
		"$ns_ at 6 '$d stop'":                                    "f:9: `$d` has not been set",
		"$ns_ at 6 {$d stop}":                                    "f:9: `$d` has not been set",
		"$d set rate_ 1Mb":                                       "f:9: `$d` has not been set",
		"$c set rate_ 5furlongs":                                 "f:9: the rate `5furlongs`",
		"$c set interval_ 0":                                     "f:9: the interval `0` must be above 0",
		"$c set interval_ 0,25":                                  "f:9: the interval `0,25` has a comma",
		"$c set packetsize 9":                                    "f:9: the setting `packetsize`",
		"$c set packetSize_ 9.5":                                 "f:9: the packet size `9.5` must be a whole number",
		"$c attach-agent $null_(0)":                              "f:9: `$null_(0)` is an Agent/Null",
		"$ns_ attach-agent $node_(3) $udp_(0)":                   "f:9: `$udp_(0)` is already attached",
		"$ns_ connect $udp_(0) $udp_(0)":                         "f:6: the flow `c` leads from node 2 to itself",
		"$c set packetSize_ 3000; $udp_(0) set packetSize_ 3000": "more than 2304 B",
		"set u [new Agent/UDP]; $c attach-agent $u":              "f:6: the flow `c` has no destination",
		"set k [new Agent/Null]; $ns connect $udp_(0) $k":        "`k`, which is attached to no node",
	})
	refuses(t, parseTraffic, "", map[string]string{placed: "f: starts no CBR, Exponential or FTP flow"})
}

func TestAFlowToAMissingNodeIsBlamedOnItsLine(t *testing.T) {
	flows, _, _ := parsed(parseTraffic, connected)
	err := settings(func(s *Settings) { s.Nodes, s.Traffic = 5, Traffic{Model: "file", File: "cbr.tcl", Given: flows} }).Validate()
	if err == nil || !strings.Contains(err.Error(), "cbr.tcl:4: flow 0 names node 5") {
		t.Errorf("got %v", err)
	}
}

func FuzzTraffic(f *testing.F) {
	f.Add(wholeScript)
	f.Add(fromCbrgen + withFTP + "$ns_ at 2 '$ftp send 9'; $ns_ at 3 '$ftp stop'")
	for text := range flowForms {
		f.Add(connected + text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		flows, _, _ := parsed(parseTraffic, text)
		for _, flow := range flows {
			var stop time.Duration
			for _, spell := range flow.Spells {
				if spell.Start < stop || spell.Stop <= spell.Start {
					t.Fatalf("bad spells in %+v", flow)
				}
				stop = spell.Stop
			}
			if stop == 0 || flow.Open == 0 && checkFlow(flow, limit.Nodes) != nil {
				t.Fatalf("bad flow %+v", flow)
			}
		}
	})
}
