package scenario

import (
	"math"
	"slices"
	"strings"
	"time"
)

// Ordinary stands for the nodes of no class, in traffic.from and traffic.to. No class may have this name.
const Ordinary = "ordinary"

// A Class is a set of nodes whose settings differ from those of the ordinary nodes. It either adds nodes,
// which are numbered after the ordinary ones, or takes a share of the ordinary nodes.
//
// Make one with AddNodes or TakeShare of the kernel's Config, which start it as a copy of the ordinary
// nodes. The tags declare the keys of the table class.NAME.
type Class struct {
	Name  string
	Added bool // it adds Count nodes; otherwise it takes a Share

	Count int     `key:"count" default:"0" min:"0" max:"50000" doc:"nodes that the class adds; with its own mobility.file, taken from the file unless given"`
	Share float64 `key:"share" default:"0" min:"0" max:"1" doc:"the share of the ordinary nodes that the class takes, drawn in each replication"`

	EnterAt float64 `key:"enter_at" unit:"s" default:"0" min:"0" max:"1e6" doc:"its nodes are absent before this time"`
	LeaveAt float64 `key:"leave_at" unit:"s" default:"inf" min:"0" max:"inf" doc:"its nodes are absent from this time on"`

	Attack Attack `key:"attack"`

	// The rest have the meaning of the ordinary nodes' keys of the same name.

	TxDBm  float64     `key:"radio.tx_dbm" unit:"dBm" default:"16.0206" min:"-60" max:"60" doc:"802.11: the power sent"`
	Energy ClassEnergy `key:"energy"`

	// Mobility is read only if the class adds nodes.
	Mobility Mobility `key:"mobility"`
}

// Attack says how the nodes of a class misbehave.
type Attack struct {
	Drop    float64 `key:"drop" default:"0" min:"0" max:"1" doc:"the chance that a node drops a data packet that it should relay: 1 is a black hole, and less a grey hole"`
	Lure    bool    `key:"lure" default:"false" doc:"a node advertises better routes, links or positions than it has"`
	Selfish bool    `key:"selfish" default:"false" doc:"a node relays no routing message"`
}

// Any reports whether the nodes misbehave at all.
func (a Attack) Any() bool { return a != Attack{} }

// ClassEnergy holds the batteries of a class, and their drain.
type ClassEnergy struct {
	InitialMin float64 `key:"initial_min" unit:"J" default:"inf" min:"0" max:"inf" doc:"smallest battery; each is uniform up to initial_max"`
	InitialMax float64 `key:"initial_max" unit:"J" default:"inf" min:"0" max:"inf" doc:"largest battery"`
	Transmit   float64 `key:"tx_power" unit:"W" default:"0.660" min:"0" max:"1000" doc:"drain while sending; it does not change the range"`
	Receive    float64 `key:"rx_power" unit:"W" default:"0.395" min:"0" max:"1000" doc:"drain while receiving"`
	Idle       float64 `key:"idle_power" unit:"W" default:"0" min:"0" max:"1000" doc:"drain between frames"`
}

// NodesOf returns how many nodes a class has.
func (s *Settings) NodesOf(c *Class) int {
	if c.Added {
		return c.Count
	}
	return int(math.Round(c.Share * float64(s.Nodes)))
}

// AllNodes returns how many nodes a replication has: Nodes, and those that classes add.
func (s *Settings) AllNodes() int {
	return s.Nodes + s.nodesIn(func(c *Class) bool { return c.Added })
}

// nodesIn counts the nodes of the classes that meet a condition. It does not ask about an empty class, which
// need not have a movement.
func (s *Settings) nodesIn(meets func(*Class) bool) (nodes int) {
	for i := range s.Classes {
		if c := &s.Classes[i]; s.NodesOf(c) > 0 && meets(c) {
			nodes += s.NodesOf(c)
		}
	}
	return nodes
}

// honestNodes counts the nodes that may be an end of a flow.
func (s *Settings) honestNodes() int {
	return s.AllNodes() - s.nodesIn(func(c *Class) bool { return c.Attack.Any() })
}

// class returns the class that has a name, or nil.
func (s *Settings) class(name string) *Class {
	if i := slices.IndexFunc(s.Classes, func(c Class) bool { return c.Name == name }); i >= 0 {
		return &s.Classes[i]
	}
	return nil
}

// addedBy returns the class that adds a node, or nil for a node below Nodes.
func (s *Settings) addedBy(node int) *Class {
	end := s.Nodes
	for i := range s.Classes {
		if c := &s.Classes[i]; c.Added && node >= end {
			end += c.Count
			if node < end {
				return c
			}
		}
	}
	return nil
}

// alone returns the scenario that the nodes of an added class would have by themselves.
func (s *Settings) alone(c *Class) Settings {
	own := *s
	own.Nodes, own.Mobility, own.Classes = c.Count, c.Mobility, nil
	return own
}

// anyMovement reports whether a condition holds for the movement of the ordinary nodes, or of any added ones.
func (s *Settings) anyMovement(holds func(*Mobility) bool) bool {
	return holds(&s.Mobility) || s.nodesIn(func(c *Class) bool { return c.Added && holds(&c.Mobility) }) > 0
}

// classReads reports whether a key, given as NAME.key, bears on the class of that name.
func (s *Settings) classReads(nameAndKey string) bool {
	name, key, _ := strings.Cut(nameAndKey, ".")
	c := s.class(name)
	switch {
	case c == nil:
		return false
	case key == "count":
		return c.Added
	case key == "share":
		return !c.Added
	case strings.HasPrefix(key, "mobility."):
		own := s.alone(c)
		return c.Added && own.Applies(key)
	case strings.HasPrefix(key, "energy.initial_"):
		return s.drawnBatteries() > 0
	}
	return true
}

// stay returns the time during which a class lets its nodes be present.
func (c *Class) stay() Spell {
	clock := func(seconds float64) time.Duration {
		if seconds > maxDuration.Seconds() {
			return never
		}
		return time.Duration(math.Round(seconds * 1e9))
	}
	return Spell{Start: clock(c.EnterAt), Stop: clock(c.LeaveAt)}
}

// ClassOf returns the class of a node in this replication, or nil if the node is ordinary.
func (in *Instance) ClassOf(s *Settings, node int) *Class {
	if in.Class[node] == 0 {
		return nil
	}
	return &s.Classes[in.Class[node]-1]
}
