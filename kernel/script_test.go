package kernel_test

import (
	"math"
	"testing"

	"manetsweep/kernel"
)

// direct sends data straight to its destination. Tests set its hooks to do more.
type direct struct {
	net       *kernel.Net
	start     func()
	originate func(kernel.Node, *kernel.Packet)
	arrived   func(kernel.Node, *kernel.Packet)
	overhear  func(kernel.Node, *kernel.Packet)
	moved     func(kernel.Node)
}

func newDirect(net *kernel.Net) *direct {
	ignore := func(kernel.Node, *kernel.Packet) {}
	d := &direct{net: net, start: func() {}, arrived: ignore, overhear: ignore, moved: func(kernel.Node) {}}
	d.originate = d.Forward
	return d
}

func scripted(setUp func(*direct)) kernel.Definition {
	return kernel.Define("direct", "", func(net *kernel.Net, _ *struct{}) kernel.Protocol {
		d := newDirect(net)
		setUp(d)
		return d
	})
}

var oneHop = scripted(func(*direct) {})

func (d *direct) Reset()                                     { d.start() }
func (d *direct) Originate(n kernel.Node, p *kernel.Packet)  { d.originate(n, p) }
func (d *direct) Forward(n kernel.Node, p *kernel.Packet)    { d.net.Send(n, p.Dst, p) }
func (d *direct) LinkFailed(_ kernel.Node, p *kernel.Packet) { d.net.Drop(p, kernel.LinkBroken) }
func (d *direct) Arrived(n kernel.Node, p *kernel.Packet)    { d.arrived(n, p) }
func (d *direct) Overhear(listeners []kernel.Node, p *kernel.Packet) {
	for _, n := range listeners {
		d.overhear(n, p)
	}
}
func (d *direct) MotionChanged(n kernel.Node) { d.moved(n) }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func isFrame(frame string) func(kernel.Event) bool {
	return func(e kernel.Event) bool { return e.Frame == frame }
}

// microseconds is a frame's air time at the default rates.
func microseconds(e kernel.Event) float64 {
	return 192 + map[string]float64{
		"RTS": 160, "CTS": 112, "ACK": 112, "DATA": 4 * float64(e.Size+34), "BROADCAST": 8 * float64(e.Size+34),
	}[e.Frame]
}
