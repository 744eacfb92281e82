// Package setdest reads ns-2's movement files, as setdest, SUMO's trace exporter, BonnMotion's NSFile
// and NSG2 write them, and with the commands that patches add for a third dimension and for presence.
package setdest

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/script"
	"manetsweep/kernel/scenario/internal/track"
)

// Format is ns-2's movement.
var Format = format.Format[*track.Movement]{Name: "ns-2 movement", Example: "$node_(0) set X_ 5", Matches: script.Matches, Read: read}

func read(l *lines.Reader) (*track.Movement, error) {
	var f file
	if err := script.Run(l, f.read, script.MovementWords, script.TrafficWords); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(f.nodes, itinerary.placed) {
		if f.switches > 0 {
			return nil, l.ErrorAt(0, "places no node, and only says when they come and go; give it as mobility.activity_file, beside the movement")
		}
		return nil, l.ErrorAt(0, "places no node; expected lines such as `$node_(0) set X_ 5`")
	}
	m := &track.Movement{Field: declaredField(l.Header), Names: f.number(l)}
	for node := range f.nodes {
		slices.SortStableFunc(f.nodes[node].orders, func(a, b order) int { return cmp.Compare(a.at, b.at) })
	}
	f.level(l)
	f.warnOfStandstill(l)
	m.Begins = f.begins()
	if f.switches == 0 {
		m.Lingering = f.lingering(l)
	}
	m.Tracks = f.tracks(l)
	if f.switches > 0 {
		f.addPresence(m)
	}
	return m, nil
}

// number sorts the nodes by their ids if all are numbers. Otherwise they keep their order, and it returns their names.
func (f *file) number(l *lines.Reader) (names []string) {
	numbers := f.Numbers()
	if numbers == nil {
		return f.Names(l)
	}
	nodes := make([]itinerary, slices.Max(numbers)+1)
	for place, number := range numbers {
		nodes[number] = f.nodes[place]
	}
	f.nodes = nodes
	return nil
}

// level puts the nodes on the ground if all keep to one height, which then changes no distance.
func (f *file) level(l *lines.Reader) {
	height := f.nodes[slices.IndexFunc(f.nodes, func(node itinerary) bool { return node.named })].start.Z
	for _, node := range f.nodes {
		if node.named && node.start.Z != height ||
			slices.ContainsFunc(node.orders, func(o order) bool { return (o.kind == fly || o.kind == jumpZ) && o.to.Z != height }) {
			return
		}
	}
	for i := range f.nodes {
		node := &f.nodes[i]
		node.start.Z, node.orders = 0, slices.DeleteFunc(node.orders, func(o order) bool { return o.kind == jumpZ })
		for j := range node.orders {
			node.orders[j].to.Z = 0
		}
	}
	if height != 0 {
		l.WarnAt(0, "every node has Z_ %g, which is ignored; ns-2 adds it to the antenna's height and so reaches farther, "+
			"which radio.range, or radio.antenna_height under an 802.11 standard, would do here", height)
	}
}

func (f *file) tracks(l *lines.Reader) [][]track.Leg {
	var unnamed, unplaced, tooLate, jumpsUnderWay lines.Tally
	tracks := make([][]track.Leg, len(f.nodes))
	var scratch []track.Leg
	for id := range f.nodes {
		node := &f.nodes[id]
		switch {
		case !node.named:
			unnamed.Add(id)
		case !node.hasX || !node.hasY:
			unplaced.Add(id)
		}
		if last := len(node.orders) - 1; last >= 0 && node.orders[last].at == limit.Never {
			tooLate.Add(id)
		}
		scratch = node.follow(scratch[:0], &jumpsUnderWay)
		tracks[id], node.orders = slices.Clone(scratch), nil
	}
	l.WarnOf(&unnamed, "node", "never named, and so left at (0, 0); nodes are numbered from 0")
	l.WarnOf(&unplaced, "node", "no start position; a missing X_ or Y_ is 0")
	l.WarnOf(&tooLate, "node", track.TooLate)
	l.WarnOf(&jumpsUnderWay, "line", "a moving node is put elsewhere; it heads on for its target, where ns-2 would keep its direction")
	return tracks
}

func (f *file) addPresence(m *track.Movement) {
	m.Presence = make([][]track.Stay, len(f.nodes))
	anywhere := m.Tracks[0][:1]
	for node := range f.nodes {
		m.Presence[node] = track.Stays(f.nodes[node].switches)
		m.Tracks[node] = slices.Clip(track.During(nil, m.Tracks[node], m.Presence[node]))
		if m.Tracks[node] != nil {
			anywhere = m.Tracks[node]
		}
	}
	for node, legs := range m.Tracks {
		if legs == nil {
			m.Tracks[node] = []track.Leg{track.Resting(0, anywhere[0].From())}
		}
	}
}

var setdestField = regexp.MustCompile(`max x\s*[:=]\s*([\d.]+),?\s*max y\s*[:=]\s*([\d.]+)`)

// declaredField returns the field in the header that setdest writes, or zero.
func declaredField(header string) (field track.Point) {
	if found := setdestField.FindStringSubmatch(header); found != nil {
		field.X, _ = strconv.ParseFloat(found[1], 64)
		field.Y, _ = strconv.ParseFloat(found[2], 64)
	}
	return field
}
