package location_test

import (
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/location"
	"manetsweep/protocols/oracle"
)

type answer struct {
	at    location.Position
	found bool
}

// asker looks up each packet's destination.
type asker struct {
	kernel.Protocol
	ask func(dst kernel.Node)
}

func (a asker) Originate(n kernel.Node, p *kernel.Packet) {
	a.ask(p.Dst)
	a.Protocol.Originate(n, p)
}

// answers asks for a climbing node at 2 s, and again when it is away.
func answers(t *testing.T, positionError float64) (got []answer) {
	definition := kernel.Wrap("asker", "", oracle.Definition, func(net *kernel.Net, _ *struct{}, inner kernel.Protocol) kernel.Protocol {
		return asker{inner, func(dst kernel.Node) {
			at, found := location.Lookup(net, dst)
			got = append(got, answer{at, found})
			if found && at != location.Own(net, dst) {
				t.Errorf("the service says %v, the node itself %v", at, location.Own(net, dst))
			}
		}}
	})
	s := simtest.New(t, definition, simtest.Point{0, 0}, simtest.Point{1000, 40}).Move(1, 0, 10, 0).Lift(1, 30, 5).Away(1, 3, 10)
	s.Config.Mobility.PositionError = positionError
	s.Flow(0, 1, 2, 5, 0.5).Run(5)
	return got
}

func TestLookup(t *testing.T) {
	truth := location.Position{X: 1020, Y: 40, Z: 40}
	if got := answers(t, 0); len(got) != 2 || got[0] != (answer{truth, true}) || got[1].found {
		t.Errorf("got %v", got)
	}
	if off := answers(t, 10)[0].at.SquaredDistance(truth); off == 0 || off > 60*60 {
		t.Errorf("with an error of 10 m, the square of the distance from the truth is %g", off)
	}
}
