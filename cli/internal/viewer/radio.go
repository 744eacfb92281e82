package viewer

import "manetsweep/kernel"

// radio records routing packets, and the links that fail under any packet.
type radio struct {
	words *words
	// A signal is a broadcast at node, or a unicast that has reached it from peer. The peer of a flood's
	// broadcast is whom the node first had it from; that of any other is the node itself.
	signals, breaks *table
	// flowBetween has a flow for each pair of nodes that are the ends of one, in either order.
	flowBetween map[[2]kernel.Node]int

	// Who first had which flood from whom, since the last turnover and in the period before.
	heard, heardBefore map[hearing]kernel.Node
	turnover           float64
}

type hearing struct {
	flood kernel.Flood
	node  kernel.Node
}

// floodMemory is the least time, in seconds, for which a flood's way to a node is known.
const floodMemory = 10

func newRadio(f *Film) *radio {
	flowBetween := map[[2]kernel.Node]int{}
	for i, flow := range f.scenario.Flows {
		a, b := kernel.Node(flow.Source), kernel.Node(flow.Destination)
		flowBetween[[2]kernel.Node{a, b}], flowBetween[[2]kernel.Node{b, a}] = i, i
	}
	return &radio{
		words: &f.words, flowBetween: flowBetween,
		signals: f.store.newTable("signals",
			changing("time", perSecond), whole("node"), whole("peer"), whole("kind"), whole("broadcast"), whole("flow")),
		breaks: f.store.newTable("breaks",
			changing("time", perSecond), whole("node"), whole("peer"), whole("kind"), whole("neighbour"), scaled("distance", perMetre),
			whole("flow"), whole("number")),
	}
}

func (r *radio) see(e *kernel.Event) {
	switch {
	case e.Action == "link_failed":
		r.breaks.add(e.Time, float64(e.Node), float64(e.To), r.words.number(e.Kind), r.words.number(e.Neighbour), e.Distance,
			float64(e.Flow), float64(e.Number))
	case e.Flow >= 0:
	case e.Frame == "BROADCAST":
		peer, _ := r.informant(e)
		r.signals.add(e.Time, float64(e.Node), float64(peer), r.words.number(e.Kind), 1, r.flowOf(e))
	case e.Action != "receive":
	case e.To != kernel.Broadcast:
		r.signals.add(e.Time, float64(e.Node), float64(e.From), r.words.number(e.Kind), 0, r.flowOf(e))
	case e.Flood != 0:
		r.hear(e)
	}
}

// flowOf returns a flow between whose ends a routing packet travels, or -1.
func (r *radio) flowOf(e *kernel.Event) float64 {
	if flow, found := r.flowBetween[[2]kernel.Node{e.Src, e.Dst}]; found {
		return float64(flow)
	}
	return -1
}

func (r *radio) hear(e *kernel.Event) {
	if e.Time >= r.turnover {
		r.heard, r.heardBefore, r.turnover = map[hearing]kernel.Node{}, r.heard, e.Time+floodMemory
	}
	if _, known := r.informant(e); !known {
		r.heard[hearing{e.Flood, e.Node}] = e.From
	}
}

// informant returns whom the event's node first had its flood from, or else that node.
func (r *radio) informant(e *kernel.Event) (from kernel.Node, known bool) {
	key := hearing{e.Flood, e.Node}
	from, known = r.heard[key]
	if !known {
		from, known = r.heardBefore[key]
	}
	if !known {
		from = e.Node
	}
	return from, known
}
