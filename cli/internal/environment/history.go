package environment

import (
	"slices"

	"manetsweep/kernel"
	"manetsweep/protocols/policy"
)

// A history finds out how decisions end, by reading the run's trace.
//
// A decision has two outcomes. The first is that of its hop: reached or failed. The second is that of its
// packet: delivered or lost. Those that the end of the run cuts off are never reported.
type history struct {
	steps    int64
	unsent   decision // the latest, until the trace shows its packet being sent
	isUnsent bool

	kinds    []string // of the packets seen so far, such as "data" and "tcp-ack"
	underWay map[packetKey][]decision
	spare    [][]decision
	// A lost ACK leaves two copies of a packet, and one may be routed after the other has arrived. So
	// there is a bit for each packet that has arrived. An entry holds 64 packets of one flow.
	arrived map[packetKey]uint64

	// Since the last report.
	outcomes []outcome
	reward   int64
}

// A packetKey names a data packet as the trace does: by its kind, its flow and its number, which are
// packed in this order into 4, 28 and 32 bits. Maps are fastest with such a key.
type packetKey uint64

func (h *history) keyOf(e *kernel.Event) packetKey {
	kind := slices.Index(h.kinds, e.Kind)
	if kind < 0 {
		kind, h.kinds = len(h.kinds), append(h.kinds, e.Kind)
	}
	return packetKey(kind)<<60 | packetKey(e.Flow)<<32 | packetKey(e.Number)
}

type decision struct {
	step, packet  int64
	node, nextHop kernel.Node
	time          float64
	hopEnded      bool
}

type outcome struct {
	decision
	kind  outcomeKind
	after float64 // seconds since the decision
}

type outcomeKind int

const (
	reached outcomeKind = iota
	failed
	delivered
	lost
)

func (h *history) reset() {
	*h = history{underWay: map[packetKey][]decision{}, arrived: map[packetKey]uint64{}, spare: h.spare, outcomes: h.outcomes[:0]}
}

// take returns what has happened since the last call. The list is valid until the run goes on.
func (h *history) take() (outcomes []outcome, reward int64) {
	outcomes, reward = h.outcomes, h.reward
	h.outcomes, h.reward = h.outcomes[:0], 0
	return outcomes, reward
}

func (h *history) decided(d *policy.Decision, nextHop kernel.Node) {
	h.unsent = decision{step: h.steps, packet: packetNumber(d.Packet), node: d.Node, nextHop: nextHop, time: d.Time.Seconds()}
	h.isUnsent = true
	h.steps++
}

// follow takes an event of a data packet.
func (h *history) follow(e kernel.Event) {
	key := h.keyOf(&e)
	switch e.Action {
	case "send":
		h.endHop(key, e.Node, failed, e.Time) // the node may have taken the packet back from its queue
		if h.isUnsent {
			h.isUnsent = false
			h.begin(key)
		}
	case "receive":
		h.endHop(key, e.From, reached, e.Time)
	case "link_failed", "drop":
		h.endHop(key, e.Node, failed, e.Time)
	case "deliver":
		word, bit := key.bit()
		h.arrived[word] |= bit
		h.endJourney(key, delivered, e.Time)
	case "lost":
		h.endJourney(key, lost, e.Time)
	}
}

func (key packetKey) bit() (word packetKey, bit uint64) {
	return key / 64, 1 << (key % 64)
}

func (h *history) hasArrived(key packetKey) bool {
	word, bit := key.bit()
	return h.arrived[word]&bit != 0
}

// begin adds the latest decision to those of its packet.
func (h *history) begin(key packetKey) {
	decisions := h.underWay[key]
	if decisions == nil && len(h.spare) > 0 {
		last := len(h.spare) - 1
		decisions, h.spare = h.spare[last], h.spare[:last]
	}
	h.underWay[key] = append(decisions, h.unsent)
}

// endHop ends the hop that a packet is taking from a node, if a decision chose it.
func (h *history) endHop(key packetKey, from kernel.Node, kind outcomeKind, now float64) {
	decisions := h.underWay[key]
	for i := range decisions {
		d := &decisions[i]
		if d.hopEnded || d.node != from {
			continue
		}
		d.hopEnded = true
		h.add(d, kind, now)
		if h.hasArrived(key) {
			h.settle(key, delivered, now)
		}
		return
	}
}

// endJourney takes a packet's fate.
func (h *history) endJourney(key packetKey, kind outcomeKind, now float64) {
	decisions := h.underWay[key]
	if decisions == nil {
		return
	}
	if kind == delivered {
		h.reward++
	} else {
		h.reward--
		for _, d := range decisions {
			h.endHop(key, d.node, failed, now)
		}
	}
	h.settle(key, kind, now)
}

// settle gives a packet's fate to each of its decisions whose hop has ended, and forgets those.
func (h *history) settle(key packetKey, kind outcomeKind, now float64) {
	decisions := h.underWay[key]
	open := decisions[:0]
	for _, d := range decisions {
		if d.hopEnded {
			h.add(&d, kind, now)
		} else {
			open = append(open, d)
		}
	}
	if len(open) > 0 {
		h.underWay[key] = open
		return
	}
	delete(h.underWay, key)
	h.spare = append(h.spare, open)
}

func (h *history) add(d *decision, kind outcomeKind, now float64) {
	h.outcomes = append(h.outcomes, outcome{*d, kind, now - d.time})
}
