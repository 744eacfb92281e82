package aomdv

import (
	"errors"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// Sizes in bytes, with the IP header.
const (
	requestSize    = 52
	replySize      = 52
	helloSize      = 44
	errorSize      = 24
	errorEntrySize = 8
)

// maxErrorEntries is how many routes one error lists; more take another.
const maxErrorEntries = 100

// A Router runs AOMDV, or a variant of it, at every node. To add state, timers or messages, embed it
// in a type of your own. A method that you override, such as Reset, must call the embedded one.
type Router struct {
	net          *kernel.Net
	params       Params
	hooks        Hooks
	linkDisjoint bool

	nodes     []node
	routes    table
	searches  *kernel.Table[kernel.Node, search]
	answered  *toolkit.Floods[struct{}]                // the requests to which a node has given or relayed a reply
	relayed   *toolkit.Floods[struct{}]                // the same under TargetOnly, which need not forget as ns-2 does
	inquired  *kernel.Table[kernel.Node, kernel.Flood] // at a target: each origin's latest request
	inquiries inquiries
	buffer    *toolkit.Buffer[kernel.Node]

	helloLives                               helloLives
	hellos                                   *toolkit.Hellos
	neighbourCheck, endOfPause, endOfInquiry kernel.Timer

	request, reply, hello, routeError *kernel.Message
	fields                            kernel.Header[fields]
}

type node struct {
	sequence   uint32   // always even; a lost route's is odd
	live       []*route // every route that is up, and some that were
	neighbours []*route
}

// fields are what packets carry. A request's Src is its origin and its Dst the node sought; a reply
// has them the other way round, even if a relay gave it, and the request's Flood. So every message
// offers a path to its Src. A sender sets Hops to its advertised count, and the hop adds one.
type fields struct {
	sequence uint32        // of Src
	wanted   uint32        // in a request: the least number that a route to Dst must have
	lastHop  kernel.Node   // the neighbour of Src that the path ends through
	salvages int32         // in data
	lifetime time.Duration // in a reply
}

// New builds a router; with zero hooks, it is AOMDV's own. Call it from the build function given to
// [kernel.Define]. It panics if the params fail [Params.Validate], or a hook is out of its range.
func New(net *kernel.Net, params Params, hooks Hooks) *Router {
	if err := errors.Join(params.Validate(), hooks.check()); err != nil {
		panic("aomdv.New: " + err.Error())
	}
	r := &Router{
		net:          net,
		params:       params,
		hooks:        hooks,
		linkDisjoint: params.Disjoint == "link",
		nodes:        make([]node, net.Nodes()),
		routes:       newTable(net),
		searches:     kernel.NewTable[kernel.Node, search](net),
		answered:     toolkit.NewForgetfulFloods[struct{}](net, params.RequestMemory),
		relayed:      toolkit.NewFloods[struct{}](net, params.RequestMemory),
		inquired:     kernel.NewTable[kernel.Node, kernel.Flood](net),
		helloLives:   newHelloLives(&params),
		fields:       kernel.NewHeader[fields](net),
	}
	room := min(net.Nodes(), 128) // seldom outgrown, so that new replications seldom allocate
	slots := make([]*route, 2*room*net.Nodes())
	for n := range r.nodes {
		r.nodes[n].live, r.nodes[n].neighbours, slots = slots[:0:room], slots[room:room:2*room], slots[2*room:]
	}
	NewNotes[struct{}](r)
	net.SupportLure()
	r.buffer = toolkit.NewBuffer(net, params.BufferParams, toolkit.Every(net, params.SweepInterval), r.retry)
	r.hellos = toolkit.NewHellos(net, params.HelloInterval, r.sayHello)
	r.hellos.First = r.hellos.Gap
	r.neighbourCheck = net.NewTimer(r.checkNeighbours)
	r.endOfPause = net.NewTimer(r.endPause)
	r.endOfInquiry = net.NewTimer(r.answerAll)
	r.request = net.NewMessage("RREQ", r.onRequest)
	r.reply = net.NewMessage("RREP", r.onReply)
	r.routeError = net.NewMessage("RERR", r.onError)
	r.hello = net.NewHello("HELLO", r.onHello)
	return r
}

// Reset is part of [kernel.Protocol].
func (r *Router) Reset() {
	r.routes.reset()
	r.buffer.Reset()
	for n := range kernel.Node(len(r.nodes)) {
		r.nodes[n] = node{sequence: 2, live: r.nodes[n].live[:0], neighbours: r.nodes[n].neighbours[:0]}
		r.hellos.Start(n)
		r.checkNeighbours(n, 0)
	}
}
