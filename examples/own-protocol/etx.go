package main

import (
	"math"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr"
)

// etxOLSR is a variant of OLSR. A link costs its expected transmission count: the inverse of the chance
// that a frame crosses it and the acknowledgement comes back.
var etxOLSR = kernel.Define("etx-olsr", "OLSR over the paths that need the fewest transmissions", buildETX)

type etxParams struct {
	Memory float64 `key:"memory" default:"0.9" min:"0" max:"0.999" doc:"the weight of the past in a link's share of HELLOs heard"`
	olsr.Params
}

func buildETX(net *kernel.Net, p *etxParams) kernel.Protocol {
	return olsr.New(net, p.Params, olsr.Hooks{LinkCost: p.cost, ChooseMPRs: addCheapestRelays})
}

// cost measures the share of a neighbour's HELLOs that arrive. The neighbour reports that of the other way.
func (p *etxParams) cost(_ kernel.Node, link olsr.Link, _ *kernel.Packet) (cost, heard float64) {
	heard = link.Measured
	if link.New {
		heard = 1
	}
	for range link.Missed {
		heard *= p.Memory
	}
	heard = float64(heard*p.Memory) + (1 - p.Memory)
	return 1 / (heard * link.Reported), heard
}

// addCheapestRelays also chooses the neighbour on the cheapest way to each node that is two hops off.
func addCheapestRelays(_ kernel.Node, neighbours []olsr.Neighbour) {
	for _, neighbour := range neighbours {
		for _, cover := range neighbour.Covers {
			neighbours[cheapestRelay(neighbours, cover.Node)].MPR = true
		}
	}
}

func cheapestRelay(neighbours []olsr.Neighbour, target kernel.Node) (best int) {
	least := math.Inf(1)
	for i, neighbour := range neighbours {
		for _, cover := range neighbour.Covers {
			if cost := neighbour.Cost + cover.Cost; cover.Node == target && cost < least {
				best, least = i, cost
			}
		}
	}
	return best
}
