package dsdv

import (
	"time"

	"manetsweep/kernel"
)

// A departure is a node's leaving the network.
type departure struct {
	node kernel.Node
	at   time.Duration
}

// enter starts a node, with the table that it had if it was not away for long.
func (r *router) enter(n kernel.Node) {
	r.reclaimTables()
	self := &r.nodes[n]
	self.left = never
	if self.table == nil {
		self.table = r.tables.take()
		r.addRow(self.table, n, 0)
	} else {
		r.trigger.set(n, r.net.Now())
		r.onSilence(n)
	}
	r.periodic.set(n, r.net.Now()+r.net.Jitter(n, startSpread))
}

func (r *router) leave(n kernel.Node) {
	r.stopAlarms(n)
	r.nodes[n].left = r.net.Now()
	r.departures = append(r.departures, departure{n, r.net.Now()})
}

func (r *router) stopAlarms(n kernel.Node) {
	r.periodic.due[n], r.trigger.due[n], r.silence.due[n] = never, never, never
}

// reclaimTables takes the tables of nodes that have been away for so long that all their neighbours have
// given them up. No route leads through such a node, so it can start afresh without making a loop.
func (r *router) reclaimTables() {
	for ; r.reclaimed < len(r.departures); r.reclaimed++ {
		d := r.departures[r.reclaimed]
		if r.net.Now() <= d.at+r.neighbourLife() {
			return
		}
		if away := &r.nodes[d.node]; away.left == d.at {
			r.tables.give(away.table)
			away.table = nil
		}
	}
}
