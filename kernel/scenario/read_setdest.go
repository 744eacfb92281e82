package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// An order is a timed command to one node.
type order struct {
	at    time.Duration
	to    point // a jump has only its own axis
	speed float64
	line  int32
	kind  orderKind
}

type orderKind uint8

const (
	travel orderKind = iota
	jumpX
	jumpY
)

// An itinerary is what an ns-2 file says of one node.
type itinerary struct {
	named      bool
	start      point
	hasX, hasY bool
	z          float64
	zLine      int
	placedAt   time.Duration // the time of the last order, to any node, above its start position
	orders     []order
}

type ns2Movement struct {
	nodes  []itinerary
	orders int
	latest time.Duration
}

func parseNS2Movement(l *lines, header string) (*Movement, error) {
	var file ns2Movement
	s := script{lines: l, read: file.read, mine: movementWords, others: trafficWords}
	if err := s.run(); err != nil {
		return nil, err
	}
	if err := file.checkFlat(l); err != nil {
		return nil, err
	}
	return &Movement{Tracks: file.tracks(l), field: declaredField(header)}, nil
}

func (f *ns2Movement) read(c *command) error {
	switch {
	case c.is(1, "setdest"):
		return f.setdest(c)
	case c.is(0, "Antenna/OmniAntenna") && c.is(1, "set"):
		return errBeside // its X_, Y_ and Z_ are relative to a node
	case c.is(1, "set") && c.is(2, "X_", "Y_", "Z_"):
		return f.set(c)
	case c.is(1, "random-motion") && c.is(2, "0"):
		return nil
	case c.is(1, "random-motion"), c.is(1, "start") && nodeDigits(variable(c.word(0))) != "":
		return errors.New(`ns-2's own random motion is not supported; use mobility.model = "random-waypoint"`)
	case c.is(1, "start", "stop") && strings.HasPrefix(variable(c.word(0)), "g("):
		return errors.New("this is a line of SUMO's activity file; nodes that enter and leave are not supported")
	case c.is(0, "set") && nodeDigits(c.word(1)) != "" && wholeScriptWords.MatchString(c.word(2)):
		if _, err := f.node("$" + c.word(1)); err != nil {
			return err
		}
	}
	return errNotMine
}

func (f *ns2Movement) node(word string) (*itinerary, error) {
	id, err := nodeNumber(word)
	if err != nil {
		return nil, err
	}
	for len(f.nodes) <= id {
		f.nodes = append(f.nodes, itinerary{})
	}
	f.nodes[id].named = true
	return &f.nodes[id], nil
}

func (f *ns2Movement) setdest(c *command) error {
	node, errNode := f.node(c.word(0))
	x, errX := coordinate(c.word(2))
	y, errY := coordinate(c.word(3))
	speed, errSpeed := nonNegative("speed", c.word(4))
	switch {
	case len(c.words) == 6:
		return errors.New("setdest has four numbers, as in BonnMotion's 3D and DisasterArea exports; neither is supported")
	case len(c.words) != 5:
		return errors.New("setdest takes three numbers: x, y and speed")
	}
	if err := cmp.Or(errNode, errX, errY, errSpeed); err != nil {
		return err
	}
	return f.add(node, c, order{kind: travel, to: point{x, y}, speed: speed})
}

func (f *ns2Movement) set(c *command) error {
	if len(c.words) != 4 {
		return fmt.Errorf("set %s takes one number", c.word(2))
	}
	node, errNode := f.node(c.word(0))
	value, errValue := coordinate(c.word(3))
	if err := cmp.Or(errNode, errValue); err != nil {
		return err
	}
	switch timed := c.when != ""; {
	case c.is(2, "Z_"):
		at, err := c.time()
		if at > 0 && value != node.z {
			return errors.New("the node changes its height; 3D movement is not supported")
		}
		node.z, node.zLine = value, c.line
		return err
	case timed && c.is(2, "X_"):
		return f.add(node, c, order{kind: jumpX, to: point{x: value}})
	case timed:
		return f.add(node, c, order{kind: jumpY, to: point{y: value}})
	case c.is(2, "X_"):
		if len(node.orders) == 0 {
			node.placedAt = f.latest
		}
		node.start.x, node.hasX = value, true
	default:
		node.start.y, node.hasY = value, true
	}
	return nil
}

func (f *ns2Movement) add(node *itinerary, c *command, o order) (err error) {
	if o.at, err = c.time(); err != nil {
		return err
	}
	if f.orders++; f.orders > maxWaypoints {
		return fmt.Errorf("the file has more than the limit of %d moves", maxWaypoints)
	}
	if o.at == 0 {
		node.hasX, node.hasY = node.hasX || o.kind == jumpX, node.hasY || o.kind == jumpY
	}
	o.line, f.latest = int32(c.line), o.at
	node.orders = append(node.orders, o)
	return nil
}

// checkFlat refuses nodes at different heights, which ns-2 counts in its distances.
func (f *ns2Movement) checkFlat(l *lines) error {
	first := slices.IndexFunc(f.nodes, func(node itinerary) bool { return node.named })
	for id, node := range f.nodes {
		if other := &f.nodes[first]; node.named && node.z != other.z {
			return l.errorAt(max(node.zLine, other.zLine), "node %d has Z_ %g, but node %d has %g; 3D movement is not supported", id, node.z, first, other.z)
		}
	}
	return nil
}

func (f *ns2Movement) tracks(l *lines) [][]Leg {
	var unnamed, unplaced, entering, tooLate, jumpsUnderWay tally
	tracks := make([][]Leg, len(f.nodes))
	var scratch []Leg
	for id := range f.nodes {
		node := &f.nodes[id]
		slices.SortStableFunc(node.orders, func(a, b order) int { return cmp.Compare(a.at, b.at) })
		switch {
		case !node.named:
			unnamed.add(id)
		case !node.hasX || !node.hasY:
			unplaced.add(id)
		case node.entersLate():
			entering.add(id)
		}
		if last := len(node.orders) - 1; last >= 0 && node.orders[last].at == never {
			tooLate.add(id)
		}
		scratch = node.follow(scratch[:0], &jumpsUnderWay)
		tracks[id], node.orders = slices.Clone(scratch), nil
	}
	l.warnOf(&unnamed, "node", "never named, and so left at (0, 0); nodes are numbered from 0")
	l.warnOf(&unplaced, "node", "no start position; a missing X_ or Y_ is 0")
	l.warnOf(&entering, "node", "first seen after time 0; every node takes part for the whole run, parked before its first move and after its last")
	l.warnOf(&tooLate, "node", tooLateWarning)
	l.warnOf(&jumpsUnderWay, "line", "a moving node is put elsewhere; it heads on for its target, where ns-2 would keep its direction")
	return tracks
}

const tooLateWarning = "times after 1e6 s are beyond the longest run"

// entersLate recognises a vehicle that SUMO adds during the run. Its start position stands amid the
// orders of that time, or its first order leads to where it is.
func (node *itinerary) entersLate() bool {
	if len(node.orders) == 0 || node.orders[0].at == 0 {
		return false
	}
	first := node.orders[0]
	return first.to == node.start || node.placedAt > 0 && node.placedAt <= first.at
}

// follow appends the track that the sorted orders give.
func (node *itinerary) follow(track []Leg, jumpsUnderWay *tally) []Leg {
	track = append(track, resting(0, node.start))
	var trip order // the travel under way, if its speed is not 0
	var arrival time.Duration
	arriveBy := func(now time.Duration) {
		if trip.speed > 0 && arrival <= now {
			track, trip.speed = extended(track, resting(arrival, trip.to)), 0
		}
	}
	for _, o := range node.orders {
		if o.at == never {
			break
		}
		arriveBy(o.at)
		current := track[len(track)-1]
		here := current.at(o.at)
		switch o.kind {
		case travel:
			trip = o
		case jumpX:
			here.x = o.to.x
		case jumpY:
			here.y = o.to.y
		}
		leg := resting(o.at, here)
		if trip.speed > 0 {
			leg, arrival = heading(o.at, here, trip.to, trip.speed)
			if o.kind != travel && current.Start < o.at {
				jumpsUnderWay.add(int(o.line))
			}
		}
		track = extended(track, leg)
	}
	arriveBy(maxDuration)
	return track
}
