package kernel_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

// heard counts the calls of the optional interfaces.
type heard struct{ arrivals, overheard, turns int }

func listening(net *kernel.Net, h *heard) *direct {
	d := newDirect(net)
	d.moved = func(kernel.Node) { h.turns++ }
	d.arrived = func(kernel.Node, *kernel.Packet) { h.arrivals++ }
	d.overhear = func(kernel.Node, *kernel.Packet) { h.overheard++ }
	d.originate = func(n kernel.Node, p *kernel.Packet) {
		p.Overhearable = true
		d.Forward(n, p)
	}
	return d
}

type (
	hidden     interface{ kernel.Protocol }
	embedder   struct{ kernel.Protocol }
	twoDeep    struct{ embedder }
	unexported struct{ hidden }
	counter    struct {
		kernel.Protocol
		arrivals *int
	}
)

func (c counter) Arrived(kernel.Node, *kernel.Packet) { *c.arrivals++ }

func threeInRange(t *testing.T, protocol kernel.Definition) *simtest.Scene {
	return simtest.New(t, protocol, simtest.Point{0, 0}, simtest.Point{100, 0}, simtest.Point{50, 50}).Flow(0, 1, 1, 2, 5).Move(2, 1, 1, 0)
}

func TestEmbeddingKeepsTheOptionalInterfaces(t *testing.T) {
	for name, embed := range map[string]func(kernel.Protocol) kernel.Protocol{
		"a value":            func(p kernel.Protocol) kernel.Protocol { return embedder{p} },
		"a pointer":          func(p kernel.Protocol) kernel.Protocol { return &embedder{p} },
		"two deep":           func(p kernel.Protocol) kernel.Protocol { return &twoDeep{embedder{p}} },
		"an unexported type": func(p kernel.Protocol) kernel.Protocol { return unexported{p} },
	} {
		var h heard
		threeInRange(t, kernel.Define("outer", "", func(net *kernel.Net, _ *struct{}) kernel.Protocol { return embed(listening(net, &h)) })).Run(3)
		equal(t, name, h, heard{5, 5, 1})
	}
}

func TestEachLayerIsToldOnce(t *testing.T) {
	var h heard
	var arrivals int
	protocol := kernel.Define("inner", "", func(net *kernel.Net, _ *struct{}) kernel.Protocol { return listening(net, &h) })
	for _, wrap := range []func(kernel.Protocol) kernel.Protocol{
		func(p kernel.Protocol) kernel.Protocol { return counter{p, &arrivals} },
		func(p kernel.Protocol) kernel.Protocol { return p },
		func(p kernel.Protocol) kernel.Protocol { return embedder{p} },
	} {
		protocol = kernel.Wrap("outer", "", protocol, func(_ *kernel.Net, _ *struct{}, inner kernel.Protocol) kernel.Protocol { return wrap(inner) })
	}
	threeInRange(t, protocol).Run(3)
	equal(t, "what the innermost heard", h, heard{5, 5, 1})
	equal(t, "the wrapper's arrivals", arrivals, 5)
}

type innerKeys struct {
	Low  int `key:"low" default:"1" min:"0" max:"9"`
	High int `key:"high" default:"2" min:"0" max:"9"`
}

func (k *innerKeys) Validate() error {
	if k.Low > k.High {
		return errors.New("low is above high")
	}
	return nil
}

type outerKeys struct {
	Share float64 `key:"share" default:"0.5" min:"0" max:"1"`
}

func TestAWrapperHasTheKeysOfBoth(t *testing.T) {
	var got string
	inner := kernel.Define("inner", "", func(net *kernel.Net, k *innerKeys) kernel.Protocol {
		got = fmt.Sprint(*k)
		return listening(net, new(heard))
	})
	wrap := func(_ *kernel.Net, k *outerKeys, inner kernel.Protocol) kernel.Protocol {
		got += fmt.Sprint(*k)
		return inner
	}
	outer := kernel.Wrap("outer", "", inner, wrap)
	threeInRange(t, outer).Set("high", 7).Set("share", 0.25).Run(1)
	equal(t, "the parameters", got, "{1 7}{0.25}")

	params := outer.Params()
	kernel.ParamsOf[innerKeys](params).Low = 3
	_, err := kernel.New(kernel.DefaultConfig(), outer, params)
	equal(t, "the inner protocol's refusal", fmt.Sprint(err), "outer: low is above high")
	equal(t, "parameters that are not there", kernel.ParamsOf[heard](params), nil)
	_, err = kernel.New(kernel.DefaultConfig(), kernel.Wrap("twice", "", outer, wrap), nil)
	equal(t, "a clash", fmt.Sprint(err), "twice: two keys are named share")
}

func wantPanic(t *testing.T, want string, run func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
			t.Errorf("the panic is %q, want %q", got, want)
		}
	}()
	run()
}

type forgetful struct{ kernel.Protocol }

func (forgetful) Reset() {}

func TestAWrapperMustPassResetOn(t *testing.T) {
	protocol := kernel.Wrap("outer", "", oneHop, func(_ *kernel.Net, _ *struct{}, inner kernel.Protocol) kernel.Protocol { return forgetful{inner} })
	wantPanic(t, "the Reset of outer must call", func() { threeInRange(t, protocol).Run(1) })
}

type deaf struct{ kernel.Protocol }

func (deaf) AdmitMessage(n kernel.Node, p *kernel.Packet) bool { return n != 2 || p.Kind() != "note" }

func TestAFilterKeepsMessagesFromTheirHandler(t *testing.T) {
	var got string
	inner := scripted(func(d *direct) {
		receive := func(n kernel.Node, p *kernel.Packet) { got += fmt.Sprint(p.Kind(), n, " ") }
		note, other := d.net.NewMessage("note", receive), d.net.NewMessage("other", receive)
		d.start = func() {
			d.net.Send(0, kernel.Broadcast, note.New(0, kernel.Broadcast, 30))
			d.net.Send(0, 2, other.New(0, 2, 30))
		}
	})
	threeInRange(t, kernel.Wrap("deaf", "", inner, func(_ *kernel.Net, _ *struct{}, inner kernel.Protocol) kernel.Protocol { return deaf{inner} })).Run(1)
	equal(t, "what was received", got, "note1 other2 ")
}

func TestAStreamDependsOnItsNameAlone(t *testing.T) {
	draw := func(replication int, names ...string) (last float64) {
		sim, err := kernel.New(kernel.DefaultConfig(), scripted(func(d *direct) {
			var stream *kernel.Stream
			for _, name := range names {
				stream = d.net.NewStream(name)
			}
			d.start = func() { last = stream.Random(3) }
		}), nil)
		if err != nil {
			t.Fatal(err)
		}
		sim.Start(1, 5)
		sim.Start(1, replication)
		return last
	}
	equal(t, "the draw after another stream's declaration", draw(0, "b", "a"), draw(0, "a"))
	if a := draw(0, "a"); a == draw(0, "b") || a == draw(1, "a") {
		t.Error("two names, or two replications, give the same draw")
	}
}
