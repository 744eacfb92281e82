// Package policy is geographic routing whose choice of the next hop can be learnt. It is GPSR, but for
// the greedy step: a node describes each candidate neighbour by some [Features], and a policy picks one.
//
// The candidates are the destination, if it is a neighbour, and the neighbours that are nearer to it
// than the node itself. So no policy can send a packet in circles while positions are true. A node with
// no candidate falls back on GPSR's perimeter mode.
//
// The policy is a small neural network from a file, which scores each candidate. Without a file the
// score is the progress towards the destination, which is GPSR's own rule. While a policy is being
// trained, an [Agent] chooses in its place.
package policy

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/gpsr"
)

// Definition is the protocol "policy".
var Definition = WithAgent(nil)

// Params are the keys of policy.
type Params struct {
	File       kernel.File `key:"file" doc:"a network in the safetensors format, which scores the candidates; without one, the score is progress"`
	Candidates int         `key:"candidates" unit:"nodes" default:"16" min:"1" max:"1000" doc:"most candidates for a next hop; those with the most progress are kept"`
	gpsr.Params
}

// An Agent makes a decision. It returns the index of one of the candidates.
type Agent func(*Decision) int

// A Decision is the choice of a data packet's next hop at one node. It is lent for the call, and read-only.
type Decision struct {
	Time   time.Duration
	Node   kernel.Node
	Packet *kernel.Packet
	// Candidates has at least one node, in order of falling progress.
	Candidates []kernel.Node
	// Rows has the [Features] of each candidate in turn.
	Rows []float32
}

// WithAgent is [Definition] with an agent that makes every decision, unless it is nil.
func WithAgent(agent Agent) kernel.Definition {
	return kernel.DefineChecked("policy", "GPSR with a learnt choice of the next hop",
		func(net *kernel.Net, params *Params) (kernel.Protocol, error) {
			if agent != nil || params.File.Name() == "" {
				return newRouter(net, params, agent), nil
			}
			saved, err := readNetwork(params.File.Bytes())
			if err != nil {
				return nil, kernel.KeyErrorf("file", "%s: %v", params.File.Name(), err)
			}
			return newRouter(net, params, saved.choose), nil
		}).Titled("Learnt policy")
}

// router runs the protocol at every node.
type router struct {
	*gpsr.Router[note]
	net    *kernel.Net
	status kernel.Header[status]
	agent  Agent // nil for greedy forwarding

	// Room for one decision.
	candidates []candidate
	decision   Decision
}

func newRouter(net *kernel.Net, params *Params, agent Agent) *router {
	r := &router{
		net: net, status: kernel.NewHeader[status](net), agent: agent,
		candidates: make([]candidate, 0, params.Candidates),
	}
	r.Router = gpsr.New(net, params.Params, gpsr.Hooks[note]{FillBeacon: r.fillBeacon, HearBeacon: r.hearBeacon, NextHop: r.nextHop})
	return r
}

func (r *router) nextHop(n kernel.Node, p *kernel.Packet, choice *gpsr.Choice[note]) kernel.Node {
	if r.agent == nil || choice.Greedy == gpsr.DeadEnd {
		return choice.Greedy
	}
	r.findCandidates(p.Dst, choice)
	r.describe(n, p, choice)
	return r.decision.Candidates[r.agent(&r.decision)]
}
