// Package aomdv is Ad hoc On-demand Multipath Distance Vector routing (Marina and Das, "On-demand
// multipath distance vector routing in ad hoc networks"), with ns-2's rules and constants. One
// search finds several loop-free, disjoint paths; data takes the oldest, and the others stand by.
//
// The mechanisms, which AOMR-LM and ZD-AOMDV share, are in protocols/internal/multipath.
package aomdv

import (
	"manetsweep/kernel"
	"manetsweep/protocols/internal/multipath"
)

// Definition is the protocol "aomdv".
var Definition = kernel.Define("aomdv", "AODV with several loop-free, disjoint paths to each destination, as in ns-2",
	func(net *kernel.Net, params *Params) kernel.Protocol {
		return multipath.New(net, &params.Params, multipath.Variant{LinkDisjoint: params.Disjoint == "link"})
	})

// Params are AOMDV's constants, with ns-2's values as defaults.
type Params struct {
	Disjoint string `key:"disjoint" default:"node" choices:"node,link" doc:"what the paths to one destination may not share"`
	multipath.Params
}
