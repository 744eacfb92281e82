package main

import (
	"manetsweep/kernel"
	"manetsweep/protocols/gpsr"
	"manetsweep/protocols/location"
)

// aheadGPSR is a variant of GPSR. Beacons also carry the sender's velocity, so a node can work out where
// its neighbours are by now. It does not send to one that has left its range.
var aheadGPSR = kernel.Define("ahead-gpsr", "GPSR that predicts its neighbours' positions", buildAhead)

type aheadParams struct {
	Reach float64 `key:"reach" default:"0.95" min:"0.01" max:"100" doc:"a neighbour must be within this share of the radio's range"`
	gpsr.Params
}

// A velocity is in metres per second. It is both the header of a beacon and a node's note of a neighbour.
type velocity struct{ x, y, z float64 }

type ahead struct {
	net    *kernel.Net
	params *aheadParams
	header kernel.Header[velocity]
}

func buildAhead(net *kernel.Net, p *aheadParams) kernel.Protocol {
	a := &ahead{net: net, params: p, header: kernel.NewHeader[velocity](net)}
	return gpsr.New(net, p.Params, gpsr.Hooks[velocity]{FillBeacon: a.fill, HearBeacon: a.hear, NextHop: a.nextHop})
}

func (a *ahead) fill(n kernel.Node, p *kernel.Packet) {
	motion := a.net.Motion(n)
	*a.header.Of(p) = velocity{motion.VX, motion.VY, motion.VZ}
	p.Size += 4 * a.net.Dimensions() // bytes on the air
}

func (a *ahead) hear(_ kernel.Node, p *kernel.Packet, note *velocity) { *note = *a.header.Of(p) }

// nextHop is greedy forwarding on the predicted positions. If no neighbour is nearer to the destination,
// GPSR takes the packet round the void in perimeter mode.
func (a *ahead) nextHop(n kernel.Node, p *kernel.Packet, choice *gpsr.Choice[velocity]) kernel.Node {
	best, least := gpsr.DeadEnd, choice.Here.SquaredDistance(choice.Target)
	for _, neighbour := range choice.Neighbours {
		at, reach := a.predict(neighbour), a.params.Reach*a.net.LinkRange(n, neighbour.Node)
		if at.SquaredDistance(choice.Here) > reach*reach {
			continue
		}
		if neighbour.Node == p.Dst {
			return p.Dst
		}
		if distance := at.SquaredDistance(choice.Target); distance < least {
			best, least = neighbour.Node, distance
		}
	}
	return best
}

// predict returns where a neighbour is, if it has kept its velocity.
func (a *ahead) predict(neighbour gpsr.Neighbour[velocity]) location.Position {
	at, v := neighbour.Position, neighbour.Note
	seconds := (a.net.Now() - neighbour.Heard).Seconds()
	// The conversions keep Go from fusing a product and a sum, which only some CPUs would do.
	at.X += float64(v.x * seconds)
	at.Y += float64(v.y * seconds)
	at.Z += float64(v.z * seconds)
	return at
}
