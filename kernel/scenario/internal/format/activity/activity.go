// Package activity reads the files that say when nodes enter and leave: SUMO's, and the ONE's.
package activity

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/script"
	"manetsweep/kernel/scenario/internal/track"
)

// A Node holds the spells in which one node is present.
type Node struct {
	ID    string // as the movement file has it
	Line  int    // where it first stands
	Stays []track.Stay
}

// The formats.
var (
	SUMO = format.Format[[]Node]{Name: "SUMO's activity file", Example: `$ns_ at 3 "$g(0) start"`, Matches: script.Matches, Read: readSUMO}
	ONE  = format.Format[[]Node]{Name: "the ONE's rows of id, start and end", Matches: isRow, Read: readRows}
)

type file struct {
	roster.Roster
	nodes []Node
	count int
}

func (f *file) place(id string, line int) (int, error) {
	f.count++
	if f.count > limit.Switches {
		return 0, fmt.Errorf("the file has more than the limit of %d starts and stops", limit.Switches)
	}
	place, isNew, err := f.Place(id)
	if isNew {
		f.nodes = append(f.nodes, Node{ID: f.IDs[place], Line: line})
	}
	return place, err
}

// Switch reads `$g(3) start` and `stop`, and `$node_(3) switch ON` and `OFF`. It returns
// [script.ErrNotMine] for any other command.
func Switch(c *script.Command) (id string, s track.Switch, err error) {
	name := script.Variable(c.Word(0))
	switch {
	case c.Is(1, "start", "stop") && len(c.Words) == 2 && strings.HasPrefix(strings.ToLower(name), "g("):
		s.On = c.Is(1, "start")
		id, err = script.NodeID("$node" + name[1:])
	case c.Is(1, "switch") && c.Is(2, "on", "off") && len(c.Words) == 3:
		s.On = c.Is(2, "on")
		id, err = script.NodeID(c.Word(0))
	default:
		return "", s, script.ErrNotMine
	}
	at, errTime := c.Time()
	s.At = at
	return id, s, cmp.Or(err, errTime)
}

func readSUMO(l *lines.Reader) ([]Node, error) {
	var f file
	switches := map[int][]track.Switch{}
	err := script.Run(l, func(c *script.Command) error {
		id, s, err := Switch(c)
		if errors.Is(err, script.ErrNotMine) && c.Is(1, "setdest") {
			return errors.New("this is a line of a movement file; an activity file has lines such as `$ns_ at 3 \"$g(0) start\"`")
		} else if err != nil {
			return err
		}
		place, err := f.place(id, c.Line)
		switches[place] = append(switches[place], s)
		return err
	}, script.ActivityWords, script.MovementWords)
	if err != nil {
		return nil, err
	}
	if f.nodes == nil {
		return nil, l.ErrorAt(0, "starts no node; expected lines such as `$ns_ at 3 \"$g(0) start\"`")
	}
	for place := range f.nodes {
		f.nodes[place].Stays = track.Stays(switches[place])
	}
	return f.nodes, nil
}

func isRow(l *lines.Reader) bool {
	_, _, err := parseRow(l.Text)
	return err == nil
}

func parseRow(line string) (id string, stay track.Stay, err error) {
	fields := strings.Fields(line)
	if len(fields) != 3 {
		return "", stay, fmt.Errorf("the row has %d values, where id, start and end are three", len(fields))
	}
	start, errStart := lines.Clock(fields[1])
	stop, errStop := lines.Clock(fields[2])
	if err = cmp.Or(errStart, errStop); err == nil && stop < start {
		err = fmt.Errorf("the end %s is before the start %s", fields[2], fields[1])
	}
	return roster.Plain(fields[0]), track.Stay{Start: start, Stop: stop}, err
}

func readRows(l *lines.Reader) ([]Node, error) {
	var f file
	for l.Next() {
		if l.IsComment() {
			continue
		}
		id, stay, errRow := parseRow(l.Text)
		place, err := f.place(id, l.Number)
		if err := cmp.Or(errRow, err); err != nil {
			return nil, l.ErrorAt(l.Number, "%v", err)
		}
		f.nodes[place].Stays = append(f.nodes[place].Stays, stay)
	}
	for place := range f.nodes {
		node := &f.nodes[place]
		listed := node.Stays
		slices.SortFunc(listed, func(a, b track.Stay) int { return cmp.Compare(a.Start, b.Start) })
		node.Stays = nil
		for _, stay := range listed {
			node.Stays = track.WithStay(node.Stays, stay)
		}
	}
	return f.nodes, nil
}
