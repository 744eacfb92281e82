package simtest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"manetsweep/kernel"
)

// A Run is what came of a [Scene].
type Run struct {
	*kernel.Result
	Events Events
}

// Events is a trace, or a selection from one.
type Events []kernel.Event

// Where selects the events that pass a test.
func (events Events) Where(keep func(kernel.Event) bool) Events {
	return slices.DeleteFunc(slices.Clone(events), func(e kernel.Event) bool { return !keep(e) })
}

// Did selects one action on one kind of packet.
func (events Events) Did(action, kind string) Events {
	return events.Where(func(e kernel.Event) bool { return e.Action == action && e.Kind == kind })
}

// By selects the events at one node.
func (events Events) By(n kernel.Node) Events {
	return events.Where(func(e kernel.Event) bool { return e.Node == n })
}

// Between selects the events from one time until before another.
func (events Events) Between(from, until float64) Events {
	return events.Where(func(e kernel.Event) bool { return e.Time >= from && e.Time < until })
}

// Sends selects the packets of one kind that protocols handed to the link layer.
func (r *Run) Sends(kind string) Events { return r.Events.Did("send", kind) }

// Route returns the nodes that a flow's first packet generated at or after some time came through,
// from its source on. It is nil if there is no such packet.
func (r *Run) Route(flow int, at float64) (route []kernel.Node) {
	number := -1
	for _, e := range r.Events {
		switch {
		case e.Flow != flow:
		case number < 0 && e.Action == "generate" && e.Time >= at:
			number, route = e.Number, append(route, e.Node)
		case e.Number == number && e.Action == "receive":
			route = append(route, e.Node)
		}
	}
	return route
}

// WantRoute fails the test unless [Run.Route] is as given.
func (r *Run) WantRoute(t testing.TB, flow int, at float64, want ...kernel.Node) {
	t.Helper()
	if got := r.Route(flow, at); !slices.Equal(got, want) {
		t.Errorf("at %g s flow %d took %v, want %v", at, flow, got, want)
	}
}

// CheckAccounts fails the test if [Audit] finds a fault.
func CheckAccounts(t testing.TB, r *kernel.Result) {
	t.Helper()
	if err := Audit(r); err != nil {
		t.Error(err)
	}
}

// Audit says how a result contradicts itself. In a sound one every packet has one fate, the tables add up
// to the totals, and no battery is overdrawn.
func Audit(r *kernel.Result) error {
	lost := r.DropNoRoute + r.DropLink + r.DropQueue + r.DropARP + r.DropBuffer + r.DropTimeout + r.DropLoop + r.DropNodeDead + r.DropAttack + r.DropNodeAbsent + r.DropQueueLifetime
	if r.Sent != r.Delivered+r.InFlight+lost || r.Sent > r.Generated {
		return fmt.Errorf("generated %d and sent %d, but delivered %d, lost %d and have %d in flight", r.Generated, r.Sent, r.Delivered, lost, r.InFlight)
	}
	for _, node := range r.Nodes {
		if node.EnergyLeft < 0 || node.EnergyUsed < 0 {
			return fmt.Errorf("node %d used %g J and has %g J left", node.Node, node.EnergyUsed, node.EnergyLeft)
		}
	}
	return cmp.Or(auditFlows(r), auditMessages(r))
}

func auditFlows(r *kernel.Result) error {
	var delivered int64
	var goodput float64
	for _, flow := range r.Flows {
		delivered += flow.Delivered
		goodput += flow.Goodput
		if flow.Delivered > flow.Sent || flow.Sent > flow.Generated {
			return fmt.Errorf("flow %d generated %d, sent %d and delivered %d", flow.Flow, flow.Generated, flow.Sent, flow.Delivered)
		}
		if flow.Retransmissions > flow.Generated || flow.Transport == "udp" && flow.Retransmissions+flow.Timeouts > 0 {
			return fmt.Errorf("flow %d, of %s, offered %d packets, %d of them again", flow.Flow, flow.Transport, flow.Generated, flow.Retransmissions)
		}
	}
	switch {
	case delivered != r.Delivered:
		return fmt.Errorf("the flows delivered %d, but the run %d", delivered, r.Delivered)
	case delivered > 0 && !(r.HopsMean >= 1 && r.DelayMean > 0):
		return fmt.Errorf("packets arrived in %g hops and %g s; is the Hops of data changed, which the kernel counts?", r.HopsMean, r.DelayMean)
	case math.Abs(goodput-r.Throughput) > 1e-9*goodput:
		return fmt.Errorf("the flows' goodput is %g, but the run's throughput %g", goodput, r.Throughput)
	}
	return nil
}

func auditMessages(r *kernel.Result) error {
	var tx, bytes int64
	for _, kind := range r.Messages {
		tx, bytes = tx+kind.Tx, bytes+kind.Bytes
		if kind.Bytes < kernel.IPHeader*kind.Tx {
			return fmt.Errorf("%d %s messages have %d bytes in all, but the size of each must include kernel.IPHeader", kind.Tx, kind.Kind, kind.Bytes)
		}
	}
	switch {
	case tx != r.ControlTx || bytes != r.ControlBytes || r.HelloTx > tx:
		return fmt.Errorf("the messages are %v, but %d of %d B in all, with %d hellos", r.Messages, r.ControlTx, r.ControlBytes, r.HelloTx)
	case r.FalseBreaks > r.LinkBreaks:
		return fmt.Errorf("%d of %d link breaks are false", r.FalseBreaks, r.LinkBreaks)
	}
	return nil
}
