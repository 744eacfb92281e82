package setdest

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"manetsweep/kernel/scenario/internal/format/activity"
	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/script"
	"manetsweep/kernel/scenario/internal/track"
)

// A file collects the commands to each node.
type file struct {
	roster.Roster
	nodes            []itinerary
	orders, switches int
	latest           time.Duration
}

func (f *file) read(c *script.Command) error {
	switch {
	case c.Is(1, "setdest") && len(c.Words) == 6:
		return errors.New("setdest has four numbers, as in BonnMotion's exports of 3D movement, whose speeds are wrong, and of DisasterArea; " +
			"give the .movements file, or if the numbers are x, y, z and a right speed, write setdest3d")
	case c.Is(1, "setdest") && len(c.Words) != 5:
		return errors.New("setdest takes three numbers: x, y and speed")
	case c.Is(1, "setdest3d") && len(c.Words) != 6:
		return errors.New("setdest3d takes four numbers: x, y, z and speed")
	case c.Is(1, "setdest", "setdest3d"):
		return f.setdest(c)
	case c.Is(0, "Antenna/OmniAntenna") && c.Is(1, "set"):
		return script.ErrBeside // its X_, Y_ and Z_ are relative to a node
	case c.Is(1, "set") && c.Is(2, "X_", "Y_", "Z_"):
		return f.set(c)
	case c.Is(1, "random-motion") && c.Is(2, "0"):
		return nil
	case c.Is(1, "random-motion"), c.Is(1, "start") && script.IsNode(c.Word(0)):
		return errors.New(`ns-2's own random motion is not supported; use mobility.model = "random-waypoint"`)
	case c.Is(0, "$time") && len(c.Words) == 3:
		return errors.New("this is NetSim's way to move a node, which is not read; give the positions as a table with the header time,id,x,y,z")
	case c.Is(0, "set") && script.IsNode("$"+c.Word(1)) && script.WholeScriptWords.MatchString(c.Word(2)):
		if _, err := f.node("$" + c.Word(1)); err != nil {
			return err
		}
	}
	return f.enterOrLeave(c)
}

func (f *file) node(word string) (*itinerary, error) {
	id, err := script.NodeID(word)
	if err != nil {
		return nil, err
	}
	return f.named(id)
}

func (f *file) named(id string) (*itinerary, error) {
	place, isNew, err := f.Place(id)
	if err != nil {
		return nil, err
	}
	if isNew {
		f.nodes = append(f.nodes, itinerary{named: true})
	}
	return &f.nodes[place], nil
}

func (f *file) enterOrLeave(c *script.Command) error {
	id, s, err := activity.Switch(c)
	if err != nil {
		return err
	}
	f.switches++
	if f.switches > limit.Switches {
		return fmt.Errorf("the file has more than the limit of %d starts and stops", limit.Switches)
	}
	node, err := f.named(id)
	if err == nil {
		node.switches = append(node.switches, s)
	}
	return err
}

func (f *file) setdest(c *script.Command) error {
	var o order
	var errX, errY, errZ, errSpeed error
	node, errNode := f.node(c.Word(0))
	o.to.X, errX = coordinate(c.Word(2))
	o.to.Y, errY = coordinate(c.Word(3))
	if c.Is(1, "setdest3d") {
		o.kind = fly
		o.to.Z, errZ = coordinate(c.Word(4))
	}
	o.speed, errSpeed = lines.NonNegative("speed", c.Word(len(c.Words)-1))
	if err := cmp.Or(errNode, errX, errY, errZ, errSpeed); err != nil {
		return err
	}
	return f.add(node, c, o)
}

func (f *file) set(c *script.Command) error {
	if len(c.Words) != 4 {
		return fmt.Errorf("set %s takes one number", c.Word(2))
	}
	node, errNode := f.node(c.Word(0))
	value, errValue := coordinate(c.Word(3))
	at, errTime := c.Time()
	if err := cmp.Or(errNode, errValue, errTime); err != nil {
		return err
	}
	switch timed := c.When != ""; {
	case c.Is(2, "Z_") && at > 0:
		return f.add(node, c, order{kind: jumpZ, to: track.Point{Z: value}})
	case c.Is(2, "Z_"):
		node.start.Z = value
	case timed && c.Is(2, "X_"):
		return f.add(node, c, order{kind: jumpX, to: track.Point{X: value}})
	case timed:
		return f.add(node, c, order{kind: jumpY, to: track.Point{Y: value}})
	case c.Is(2, "X_"):
		if len(node.orders) == 0 {
			node.placedAt = f.latest
		}
		node.start.X, node.hasX = value, true
	default:
		node.start.Y, node.hasY = value, true
	}
	return nil
}

func (f *file) add(node *itinerary, c *script.Command, o order) (err error) {
	if o.at, err = c.Time(); err != nil {
		return err
	}
	f.orders++
	if f.orders > limit.Moves {
		return fmt.Errorf("the file has more than the limit of %d moves", limit.Moves)
	}
	if o.at == 0 {
		node.hasX, node.hasY = node.hasX || o.kind == jumpX, node.hasY || o.kind == jumpY
	}
	o.line, f.latest = int32(c.Line), o.at
	node.orders = append(node.orders, o)
	return nil
}

func coordinate(text string) (float64, error) {
	value, err := lines.Number("coordinate", text)
	return value, cmp.Or(err, track.CheckCoordinate(value))
}
