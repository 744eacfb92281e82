package aodvns3

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
	"manetsweep/protocols/search"
	"manetsweep/protocols/toolkit"
)

// A Router is ns-3's AODV at every node, as a [kernel.Protocol].
type Router struct {
	net    *kernel.Net
	params Params
	hooks  aodv.Hooks

	nodes      []node
	routes     *table
	neighbours *kernel.Table[kernel.Node, neighbour]
	awaited    *kernel.Table[kernel.Node, kernel.Flood] // by destination: the request whose reply a node waits for
	seen       *toolkit.Floods[struct{}]
	buffer     *toolkit.Buffer[kernel.Node]
	hellos     *toolkit.Hellos

	request, reply, ack, routeError, hello, icmp *kernel.Message
	fields                                       kernel.Header[fields]

	loopback, delayed                         *delayLine
	waitOver, requestDue, checkDue, dropNoted kernel.Timer

	lost []kernel.Node // room to list the destinations of an error
}

// A node has what one node keeps beside its tables.
type node struct {
	sequence         uint32
	requests, errors rateLimit
	nextCheck        time.Duration // of its neighbours
	checking         bool          // the timer for that is set
}

// fields are what messages carry. A request's Src is its origin and its Dst the node sought. A reply has
// them the other way round, even if a relay gave it. Hops is the hop count. An error has the lost
// destinations in its Path.
type fields struct {
	sender, addressee kernel.Node // in a unicast: the addresses in its IP header

	srcSequence uint32        // of the node that the message gives a route to
	dstSequence uint32        // in a request: the least that a relay's route must have
	dstKnown    bool          // dstSequence is given
	wantsAck    bool          // in a reply
	lifetime    time.Duration // in a reply
}

// New builds ns-3's AODV, changed by the hooks that are not nil. They mean what they do in package aodv,
// except that:
//
//   - a message that a hook refuses still gives the route to the neighbour that sent it;
//   - Relay should send with [Router.Rebroadcast], or else the node's next hello is not put off;
//   - a gratuitous reply passes FillReply and AcceptReply too, and its Dst is the node sought;
//   - a reply's From may be a node that only carried it, so use the next hop of the offered route;
//   - if Repair is nil, no route is ever repaired.
func New(net *kernel.Net, params Params, hooks aodv.Hooks) *Router {
	limits := search.BufferParams{BufferSize: params.MaxQueueLen, BufferTimeout: params.MaxQueueTime}
	r := &Router{
		net:        net,
		params:     params,
		hooks:      hooks,
		nodes:      make([]node, net.Nodes()),
		routes:     newTable(net),
		neighbours: kernel.NewTable[kernel.Node, neighbour](net),
		awaited:    kernel.NewTable[kernel.Node, kernel.Flood](net),
		seen:       toolkit.NewForgetfulFloods[struct{}](net, requestMemory),
		buffer:     toolkit.NewQuietBuffer[kernel.Node](net, limits),
		fields:     kernel.NewHeader[fields](net),
	}
	r.request = net.NewMessage("RREQ", r.onRequest)
	r.reply = net.NewMessage("RREP", r.onReply)
	r.ack = net.NewMessage("RREP-ACK", r.onAck)
	r.routeError = net.NewMessage("RERR", r.onError)
	r.hello = net.NewHello("HELLO", r.onHello)
	r.icmp = net.NewUncountedMessage("ICMP", r.onICMP)

	r.hellos = r.newHellos()
	r.loopback, r.delayed = newDelayLine(net, r.waitForRoute), newDelayLine(net, r.sendOwn)
	r.waitOver, r.requestDue = net.NewTimer(r.onWaitOver), net.NewTimer(r.onRequestDue)
	r.checkDue, r.dropNoted = net.NewTimer(r.onCheckDue), net.NewTimer(r.onMACDrop)
	// The timer lets the MAC give the packet back first, so that a variant can repair its route.
	net.OnMACDrop(func(n, neighbour kernel.Node) { r.dropNoted.At(n, net.Now(), int64(neighbour)) })
	net.SupportLure()
	return r
}

// Reset starts a replication.
func (r *Router) Reset() {
	clear(r.nodes)
	r.routes.reset()
	r.buffer.Reset()
	if r.params.Hellos {
		r.hellos.StartAll()
	}
}

// jitter draws 0 to 10 ms. Quirk: it is a whole number of them, so two nodes often draw the same and collide.
func (r *Router) jitter(n kernel.Node) time.Duration { return r.wholeMilliseconds(n, 10) }

func (r *Router) wholeMilliseconds(n kernel.Node, most time.Duration) time.Duration {
	return r.net.Jitter(n, most+1) * time.Millisecond
}

// A rateLimit counts messages in the present whole second of the clock.
type rateLimit struct {
	second time.Duration
	count  int
}

// used returns how many messages have been counted in the present second.
func (l rateLimit) used(now time.Duration) int {
	if now.Truncate(time.Second) != l.second {
		return 0
	}
	return l.count
}

func (l *rateLimit) add(now time.Duration) {
	*l = rateLimit{now.Truncate(time.Second), l.used(now) + 1}
}
