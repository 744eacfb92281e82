package kernel

import (
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/internal/agenda"
	"manetsweep/kernel/internal/histogram"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/scenario"
)

// Net is the network as a protocol sees it.
type Net struct {
	// The link layer, and the state that it shares with the kernel. That includes the clock.
	link        link.Shared
	layer       link.Layer
	reach       float64
	classRanges []float64 // nil if all nodes have one power
	arp         Message
	batteries   batteries
	presence    presence
	anyOff      bool // a node has died, or nodes come and go

	attacks attacks

	// The timers.
	handlers  []handler
	untilLook int // how many more timers may be set before the next check of the watchdog
	watchdog  watchdog

	// The protocol, and what it has declared.
	protocol       Protocol
	overhearer     Overhearer
	arrivalWatcher ArrivalWatcher
	motionWatcher  MotionWatcher
	ackWatcher     AckWatcher
	declared       declarations
	tables         []anyTable
	packets        packetPool
	streams        []random.Stream // by node
	floods         Flood
	path           []int32

	// The scenario, and the counts that make the result.
	config                             Config
	classes                            []scenario.Class // the ordinary nodes, and then config.Classes
	names                              []string         // of each node, from the movement files
	scenario                           scenario.Instance
	delayedSend, nextMessage, nextTurn Timer
	sources                            []source
	tcp                                connections
	journeys                           pool[journey]
	counters                           counters
	ledger                             ledger
	trace                              func(Event)
	traceAll                           bool // the trace wants more than data
	flat                               bool
	seed                               int64
	replication                        int

	timers     agenda.Wheel
	delays     histogram.Histogram
	roundTrips *histogram.Histogram
	fates      fates
}

func (net *Net) mustBeBuilding(action string) {
	if net.protocol != nil {
		panic(action + " may only be called while the protocol is being built")
	}
}

// Now returns the time since the replication began.
func (net *Net) Now() time.Duration { return net.link.Now }

// Nodes returns how many nodes there are.
func (net *Net) Nodes() int { return len(net.link.Off) }

// Quirks reports whether the protocol should have the outright bugs of its ns-2 version.
func (net *Net) Quirks() bool { return net.config.NS2Quirks }

// NS3Quirks reports whether the protocol should depart from its specification where its ns-3 version does.
func (net *Net) NS3Quirks() bool { return net.config.NS3Quirks }

// Range returns how far an ordinary node's data frame carries without fading or interference, in metres.
// A class may have another power, so use [Net.LinkRange] to judge a link.
func (net *Net) Range() float64 { return net.reach }

// LinkRange returns up to what distance the link between two nodes works both ways, as a unicast and its
// ACK need. That is the range of the weaker one; LinkRange(n, n) is node n's own. It holds from Reset on.
func (net *Net) LinkRange(a, b Node) float64 {
	if net.classRanges == nil {
		return net.reach
	}
	return min(net.classRanges[net.scenario.Class[a]], net.classRanges[net.scenario.Class[b]])
}

// DataRate returns the bits per second of a unicast.
func (net *Net) DataRate() float64 { return net.config.MAC.DataRate }

// Random returns a number in [0, 1) from node n's own stream.
func (net *Net) Random(n Node) float64 { return net.streams[n].Float() }

// Jitter returns a time in [0, limit) from node n's own stream.
func (net *Net) Jitter(n Node, limit time.Duration) time.Duration {
	return time.Duration(net.streams[n].Below(int64(limit)))
}

// CountDiscovery counts a route search, at its first request.
func (net *Net) CountDiscovery() { net.counters.discoveries++ }

// ShortestPath appends to path the nodes of a path of fewest hops that exists now, both ends
// included, or nothing if there is none. No real node could know this: it is for yardsticks only.
func (net *Net) ShortestPath(from, to Node, path []Node) []Node {
	net.path = net.link.Field.ShortestPath(int32(from), int32(to), net.link.Now, net.path[:0])
	for _, n := range net.path {
		path = append(path, Node(n))
	}
	return path
}

// InRange reports whether two nodes are present, alive and each in range of the other. Like [Net.ShortestPath],
// it is for yardsticks only.
func (net *Net) InRange(a, b Node) bool {
	return net.link.Field.InRange(int32(a), int32(b), net.link.Now)
}
