package setdest

import (
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
)

// The signs that a file does not give the movement that its author has in mind. Orders are sorted.

// rounded is how far, in metres, two printings of one position may be apart.
const rounded = 0.01

func (f *file) warnOfStandstill(l *lines.Reader) {
	var elsewhere bool
	for _, node := range f.nodes {
		for _, o := range node.orders {
			if o.speed > 0 || o.isJump() && o.at > 0 {
				return
			}
			if o.kind == travel {
				o.to.Z = node.start.Z
			}
			elsewhere = elsewhere || !o.isJump() && o.to.Distance(node.start) > rounded
		}
	}
	if elsewhere {
		l.WarnAt(0, "every setdest has speed 0, so nobody moves, as in ns-2; write the speeds, or give the positions as a table with the header time,id,x,y")
	}
}

// begins returns the time of the file's first order, or 0 if it has none.
func (f *file) begins() time.Duration {
	first := limit.Never
	for _, node := range f.nodes {
		if len(node.orders) > 0 {
			first = min(first, node.orders[0].at)
		}
	}
	if first == limit.Never {
		return 0
	}
	return first
}

// lingering returns a warning if the file looks like SUMO's export of vehicles that enter or leave.
func (f *file) lingering(l *lines.Reader) string {
	begins := f.begins()
	step, ends := f.step()
	var transient lines.Tally
	for id, node := range f.nodes {
		if len(node.orders) == 0 {
			continue
		}
		first, last := node.orders[0], node.orders[len(node.orders)-1]
		first.to.Z = node.start.Z
		// A vehicle's first order leads to where it is, and its start position stands amid the orders of
		// that time.
		inPlace := first.to.Distance(node.start) <= rounded
		if first.at > begins && (inPlace || node.placedAt > 0 && node.placedAt <= first.at) || step > 0 && inPlace && ends-last.at > step/2 {
			transient.Add(id)
		}
	}
	return l.Warning(&transient, "node", "moved for only part of the time, like vehicles that enter or leave, but parked as relays before and after; "+
		"give SUMO's activity file (--ns2activity-output) as mobility.activity_file, or its floating car data as mobility.file")
}

// step returns the time between a node's orders, if that is nearly always the same, and the time of the
// last order.
func (f *file) step() (step, ends time.Duration) {
	var gaps, even int
	for _, node := range f.nodes {
		for i, o := range node.orders {
			ends = max(ends, o.at)
			if i == 0 {
				continue
			}
			gap := o.at - node.orders[i-1].at
			gaps++
			if step == 0 {
				step = gap
			}
			if (gap - step).Abs() <= time.Millisecond {
				even++
			}
		}
	}
	if gaps < 2 || 10*even < 9*gaps {
		return 0, ends
	}
	return step, ends
}
