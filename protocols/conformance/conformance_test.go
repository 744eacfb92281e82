package conformance

import (
	"slices"
	"strings"
	"testing"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
	"manetsweep/protocols/aodvns3"
)

// A faulty protocol sends data along shortest paths, and has one fault.
type faulty struct {
	net    *kernel.Net
	fault  string
	sent   int
	notice *kernel.Message
	search kernel.Timer
}

type params struct {
	Fault string
}

var shared int

var definition = kernel.Define("faulty", "", func(net *kernel.Net, p *params) kernel.Protocol {
	f := &faulty{net: net, fault: p.Fault}
	f.notice = net.NewMessage("NOTICE", f.onNotice)
	f.search = net.NewTimer(func(n kernel.Node, _ int64) {
		net.CountDiscovery()
		f.search.After(n, 5*time.Second, 0)
	})
	return f
})

func (f *faulty) Reset() {
	shared = 0
	if f.fault != "no reset" {
		f.sent = 0
	}
}

func (f *faulty) Originate(n kernel.Node, p *kernel.Packet) {
	switch f.fault {
	case "leaks and searches for ever":
		f.notice.New(n, kernel.Broadcast, 28)
		f.search.After(n, time.Second, 0)
	case "tiny message":
		f.net.Send(n, kernel.Broadcast, f.notice.New(n, kernel.Broadcast, 8))
	case "sends a lent packet", "breaks its mute":
		notice := f.notice.New(n, kernel.Broadcast, 28)
		notice.Flood = 1
		f.net.Send(n, kernel.Broadcast, notice)
	}
	f.Forward(n, p)
}

func (f *faulty) onNotice(n kernel.Node, p *kernel.Packet) {
	switch f.fault {
	case "sends a lent packet":
		f.net.Send(n, kernel.Broadcast, p)
	case "breaks its mute":
		f.net.MuteFlood(n, p.Flood, kernel.Forever)
		f.sent++
	}
}

func (f *faulty) Forward(n kernel.Node, p *kernel.Packet) {
	f.sent++
	shared++
	delay := f.sent
	switch f.fault {
	case "global":
		delay = shared
	case "map":
		for delay = range map[int]bool{1: true, 2: true, 3: true, 4: true} {
			break
		}
	case "knows no classes":
		_ = map[string][]int{"": {1}}[f.net.Class(n)][0]
	}
	path := f.net.ShortestPath(n, p.Dst, nil)
	if len(path) == 0 || p.Hops > 30 || f.fault == "never relays" && n != p.Src {
		f.net.Drop(p, kernel.NoRoute)
		return
	}
	f.net.SendAfter(n, path[1], p, time.Duration(delay%97)*time.Microsecond)
}

func (f *faulty) LinkFailed(_ kernel.Node, p *kernel.Packet) {
	if f.fault != "leak" {
		f.net.Drop(p, kernel.LinkBroken)
	}
}

func TestEachFaultIsExplained(t *testing.T) {
	for _, c := range []struct{ fault, subtest, says string }{
		{"tiny message", "accounting", "must include kernel.IPHeader"},
		{"sends a lent packet", "accounting", "(*faulty).onNotice"},
		{"map", "repeatability", "a Go map"},
		{"global", "repeatability", "all simulators share"},
		{"no reset", "reset", "Reset must clear"},
		{"breaks its mute", "tracing", "MuteFlood"},
		{"leak", "leaks", "LinkFailed own"},
		{"leaks and searches for ever", "leaks", "still owns"},
		{"never relays", "delivery", "only 0 of 240"},
		{"knows no classes", "classes", "attackers"},
	} {
		t.Run(c.fault, func(t *testing.T) {
			var err error
			first := slices.IndexFunc(checks, func(each check) bool {
				err = each.run(subject{protocol: definition, params: &params{c.fault}})
				return err != nil
			})
			if first < 0 || checks[first].name != c.subtest || !strings.Contains(err.Error(), c.says) {
				t.Fatalf("want %s to say %q, but subtest %d said: %v", c.subtest, c.says, first, err)
			}
			t.Log(err)
		})
	}
}

func TestASoundProtocolPasses(t *testing.T) { Check(t, definition) }

func TestOptions(t *testing.T) {
	Check(t, definition, WithParams(&params{"leak"}), Skip("leaks"))
	if err := checks[0].run(subject{protocol: definition, params: new(int)}); err == nil || !strings.Contains(err.Error(), "could not be built") {
		t.Errorf("parameters of the wrong type gave: %v", err)
	}
}

func TestOnlyNS3sAODVMayKeepSearching(t *testing.T) {
	type variantParams struct{ aodvns3.Params }
	variant := kernel.Define("variant", "", func(net *kernel.Net, p *variantParams) kernel.Protocol {
		return aodvns3.New(net, p.Params, aodv.Hooks{})
	})
	if !isNS3AODV(aodvns3.Definition) || !isNS3AODV(variant) || isNS3AODV(aodv.Definition) {
		t.Error("the exception must hold for aodv-ns3 and its variants alone")
	}
}
