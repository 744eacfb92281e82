package scenario

import (
	"reflect"
	"strings"
	"testing"
	"time"
)

const (
	fromCbrgen = `set tcp_(0) [$ns_ create-connection  TCP $node_(2) TCPSink $node_(5) 0]
$tcp_(0) set window_ 32
$tcp_(0) set packetSize_ 512
set ftp_(0) [$tcp_(0) attach-source FTP]
$ns_ at 1.5 '$ftp_(0) start'
`
	byHand = `set tcp [new Agent/TCP/Newreno]; set sink [new Agent/TCPSink/DelAck]
$ns_ attach-agent $node_(2) $tcp; $ns_ attach-agent $node_(5) $sink; $ns_ connect $tcp $sink
`
	withFTP = byHand + "set ftp [new Application/FTP]; $ftp attach-agent $tcp\n"
	begun   = "$ns_ at 1.5 '$ftp start'\n"
)

func TestTCPForms(t *testing.T) {
	cbrgen := func(f *Flow) { f.Size, f.TCP = 512, TCP{Variant: "tahoe", Window: 32, Threshold: 20} }
	for text, change := range map[string]func(*Flow){
		fromCbrgen:                               cbrgen,
		fromCbrgen + "$ftp_(0) set maxpkts_ 900": func(f *Flow) { cbrgen(f); f.Limit = 900 },
		withFTP + begun + "$tcp set class_ 2; $ftp set type_ FTP; $tcp set tcpTick_ 0.010; $tcp set syn_ true": func(*Flow) {},
		withFTP + begun + "$ftp set maxpkts_ 9; $tcp set maxpkts_ 9; $tcp attach $file; $tcp trace cwnd_":      func(*Flow) {},
		byHand + "set ftp [$tcp attach-app FTP]\n" + begun + "$ns_ at 9 {$ftp stop}":                           func(f *Flow) { f.Spells[0].Stop = 9e9 },
		"Agent/TCP/Newreno set window_ 8; Agent/TCP set window_ 4; Agent/TCP/Reno set ecn_ 1; Agent/TCP set packetSize_ 64\n" + withFTP + begun: func(f *Flow) {
			f.Size, f.TCP.Window, f.TCP.Threshold = 64, 8, 8
		},
		withFTP + begun + "$tcp set maxcwnd_ 4; $tcp set ssthresh_ 6; $tcp set windowInit_ 1; $tcp set minrto_ 1; $tcp set maxrto_ 8; $sink set interval_ 50ms; $sink set packetSize_ 60": func(f *Flow) {
			f.TCP = TCP{Variant: "newreno", Window: 20, Threshold: 6, InitialWindow: 1, MaxCongestion: 4, MinRTO: time.Second, MaxRTO: 8 * time.Second, AckDelay: 50 * time.Millisecond, AckSize: 60, Batches: nil}
		},
		withFTP + "$ns_ at 1.5 '$ftp produce 900'; $ns_ at 4 '$ftp send 2001'; $ns_ at 4 '$ftp producemore 2'": func(f *Flow) {
			f.Spells, f.TCP.Batches = []Spell{{Start: 1.5e9, Stop: 4e9}, {Start: 4e9, Stop: never}}, []int{900, 5}
		},
		byHand + "set ftp [new Application/Traffic/CBR]; $ftp attach-agent $tcp\n" + begun: func(f *Flow) {
			f.Size, f.Segment, f.Interval = 210, 1000, 3750*time.Microsecond
		},
	} {
		want := Flow{Source: 2, Destination: 5, Size: 1000, Spells: []Spell{{Start: 1.5e9, Stop: never}}}
		want.TCP = TCP{Variant: "newreno", Window: 20, Threshold: 20, AckDelay: 100 * time.Millisecond}
		change(&want)
		flows, _, err := parsed(parseTraffic, text+"\n"+connected)
		if err != nil || len(flows) != 2 || flows[1].TCP.Variant != "" {
			t.Fatalf("%s\ngot %+v, %v", text, flows, err)
		}
		flows[0].Line = 0
		if !reflect.DeepEqual(flows[0], want) {
			t.Errorf("%s\ngot %+v", text, flows[0])
		}
	}
	if _, warned, _ := parsed(parseTraffic, withFTP+begun+"$ftp set maxpkts_ 9"); !strings.Contains(warned, "line 5: this setting has no effect") {
		t.Errorf("warned %q", warned)
	}
}

func TestRefusedTCP(t *testing.T) {
	refuses(t, parseTraffic, withFTP+begun, map[string]string{
		"set t [new Agent/TCP/Vegas]":                                      "f:5: `Agent/TCP/Vegas` is not supported",
		"set t [$ns_ create-connection TCP/Sack1 $n1 TCPSink/Sack1 $n2 0]": "f:5: `Agent/TCP/Sack1` is not supported",
		"set t [$ns_ create-connection TCP $n1 TCPSink/Sack1 $n2 0]":       "f:5: `Agent/TCPSink/Sack1` is not supported",
		"set t [$tcp attach-source Telnet]":                                "f:5: `Source/Telnet` is not supported",
		"$tcp set ecn_ 1":                                                  "f:5: the setting `ecn_`",
		"Agent/TCP set ecn_ 1\nset t [new Agent/TCP/Reno]":                 "f:6: the setting `ecn_` of an Agent/TCP/Reno is not supported (a default from line 5)",
		"$tcp set window_ 0":                                               "f:5: the window `0`",
		"$tcp set packetSize_ 9000":                                        "f:5: the packet size `9000`",
		"$ns_ at 3 '$tcp set window_ 4'":                                   "is timed",
		"$ns_ at 3 '$ftp produce 4'":                                       "`produce` on line 5 after another order",
		"foreach t $all {$t set window_ 4}":                                "loops",
		"set u [new Agent/UDP]; $ftp attach-agent $u":                      "f:5: `$u` is an Agent/UDP",
		"set k [new Agent/Null]; $n1 attach $k; $ns connect $tcp $k":       "where an Agent/TCPSink is needed",
		"set t [new Agent/TCP]; $ns connect $t $sink":                      "f:3: the flow `ftp` gets no ACKs",
		"set g [$tcp attach-app FTP]; $g start":                            "f:5: the flow `g` shares `tcp`",
	})
}

func TestTCPInATable(t *testing.T) {
	s := mustLoad(t, "traffic.file", "source,destination,model,rate\n0,1,TCP,\n1,0,reno,\n0,2,tahoe,2\n2,0,cbr,")
	s.Traffic.TCP, s.Traffic.TCPWindow, s.Traffic.Packets = "tahoe", 7, 90
	for i, f := range draw(t, s, 0).Flows {
		if f.TCP.Variant != []string{"tahoe", "reno", "tahoe", ""}[i] || f.Bulk() != (i < 2) || (f.TCP.Window == 7) != (i < 3) || f.Limit != 90 {
			t.Errorf("flow %d is %+v", i, f)
		}
	}
	if !s.Applies("traffic.tcp") || !s.Applies("traffic.tcp_declared_rate") || s.Applies("traffic.tcp_flows") {
		t.Error("the wrong keys apply")
	}
}

func TestTCPSettingsAreInTheFingerprint(t *testing.T) {
	seen := map[string]bool{}
	for _, extra := range []string{"", "$tcp set window_ 4", "$sink set interval_ 0.2", "$tcp set minrto_ 1", "$ns_ at 1.5 '$ftp send 9'"} {
		flows, _, err := parsed(parseTraffic, withFTP+begun+extra)
		if sum := (&File{flows: flows}).fingerprint(); err != nil || seen[sum] {
			t.Errorf("%q leaves the fingerprint as it was (%v)", extra, err)
		} else {
			seen[sum] = true
		}
	}
}

func TestDrawnTCPFlows(t *testing.T) {
	alone := draw(t, settings(nil), 0).Flows
	mixed := draw(t, settings(func(s *Settings) { s.Traffic.TCPFlows = 2 }), 0).Flows
	if len(mixed) != 12 || !reflect.DeepEqual(mixed[:10], alone) || !mixed[10].Bulk() || mixed[11].TCP.Variant != "newreno" {
		t.Errorf("got %+v", mixed)
	}
	all := settings(func(s *Settings) { s.Traffic.Model, s.Traffic.TCPFlows = "tcp", 2 })
	if flows := draw(t, all, 0).Flows; len(flows) != 10 || !flows[9].Bulk() || flows[9].Source != alone[9].Source {
		t.Errorf("got %+v", flows)
	}
	if all.Applies("traffic.rate") || !all.Applies("traffic.tcp_window") || settings(nil).Applies("traffic.tcp") {
		t.Error("the wrong keys apply")
	}
	err := settings(func(s *Settings) { s.Nodes, s.Traffic.TCPFlows = 4, 3 }).Validate()
	if err == nil || !strings.Contains(err.Error(), "must be at most 2") {
		t.Errorf("got %v", err)
	}
}
