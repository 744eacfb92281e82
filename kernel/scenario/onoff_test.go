package scenario

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"manetsweep/kernel/scenario/parts"
)

const exponentialSource = `set udp [new Agent/UDP]
$ns_ attach-agent $node_(0) $udp
set null [new Agent/Null]
$ns_ attach-agent $node_(1) $null
$ns_ connect $udp $null
Application/Traffic/Exponential set packetSize_ 100
set app [new Application/Traffic/Exponential]
$app set rate_ 80k
$app set burst_time_ %s
$app set idle_time_ %s
$app attach-agent $udp
$ns_ at 1 "$app start"
`

// The counts are those of ns-2.35 on this source, over a wired link, in 4000 s.
func TestExponentialSourcesSendAsInNS2(t *testing.T) {
	for _, c := range []struct {
		burst, idle     string
		packets, bursts float64
	}{
		{"100ms", "100ms", 201791, 20012},
		{"12ms", "50ms", 93150, 61884},
		{"0", "100ms", 36650, 36646},
		{"100ms", "0", 399999, 0},
	} {
		in := draw(t, mustLoad(t, "traffic.file", fmt.Sprintf(exponentialSource, c.burst, c.idle)), 0)
		var packets, bursts float64
		for at := in.BeginSpell(0, 0); at < 4001*time.Second; packets++ {
			gap := in.Gap(0)
			if gap > 10*time.Millisecond {
				bursts++
			}
			at += gap
		}
		if math.Abs(packets-c.packets) > 0.02*c.packets || math.Abs(bursts-c.bursts) > 0.02*c.bursts {
			t.Errorf("%+v: got %g packets in %g bursts", c, packets, bursts)
		}
	}
}

func TestOnAndOffTimesCountInAFilesContent(t *testing.T) {
	contents := map[string]bool{}
	for _, text := range []string{
		fmt.Sprintf(exponentialSource, "1", "1"), fmt.Sprintf(exponentialSource, "1", "2"), fmt.Sprintf(exponentialSource, "2", "1"),
		"src,dst,model\n0,1,cbr", "src,dst,model\n0,1,echo", "src,dst,model\n0,1,on-off",
	} {
		file, err := new(Loader).Load("traffic.file", writeFile(t, t.TempDir(), "flows", text))
		if err != nil || contents[file.Content] {
			t.Fatalf("%s\nhas the content of another file, or the error %v", text, err)
		}
		contents[file.Content] = true
	}
}

func TestATableNamesModels(t *testing.T) {
	s := mustLoad(t, "traffic.file", "source,destination,model,rate\n0,1,On-Off,10\n1,0,echo,")
	s.Traffic.OnTime, s.Traffic.OffDistribution, s.Traffic.Jitter = 3*time.Second, "exponential", true
	flows := draw(t, s, 0).Flows
	if f := flows[0]; f.Model != "on-off" || f.Interval != time.Second/10 || f.Spacing != Even ||
		f.OnOff != (parts.OnOff{On: 3 * time.Second, Off: time.Second, ExponentialOff: true}) {
		t.Errorf("got %+v", f)
	}
	if f := flows[1]; f.Model != "echo" || f.Interval != time.Second/4 || f.Spacing != Jittered {
		t.Errorf("got %+v", f)
	}
	if !s.Applies("traffic.on_time") || !s.Applies("traffic.jitter") {
		t.Error("the keys of a table's models must apply")
	}
	s = mustLoad(t, "traffic.file", "source,destination,model\n0,1,on-off")
	if s.Applies("traffic.jitter") {
		t.Error("jitter applies to an on-off flow")
	}
	s = mustLoad(t, "traffic.file", fmt.Sprintf(exponentialSource, "1", "1"))
	if s.Applies("traffic.on_time") {
		t.Error("on_time applies although the file gives it")
	}
	refuses(t, parseTraffic, "source,destination,model\n0,1,cbr\n", map[string]string{
		"1,0,pareto": "f:3: the flow has the model `pareto`, which is none of cbr, poisson, on-off, echo, tcp, newreno",
		"1,0,file":   "f:3: the flow has the model `file`",
	})
}

func TestFlowsThatDoNotFitTheirModel(t *testing.T) {
	for want, change := range map[string]func(*Flow){
		"an on time above 0":  func(f *Flow) { f.Model = "on-off" },
		"but not the model":   func(f *Flow) { f.OnOff.Off = time.Second },
		"would switch on":     func(f *Flow) { f.Model, f.OnOff.On = "on-off", 1 },
		"echo flow and one":   func(f *Flow) { f.Model, f.TCP.Variant = "echo", "reno" },
		"has the model `ftp`": func(f *Flow) { f.Model = "ftp" },
	} {
		err := settings(func(s *Settings) { given(s); change(&s.Traffic.Given[0]) }).Validate()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
