package kernel

import (
	"math"
	"slices"

	"manetsweep/internal/keys"
	"manetsweep/kernel/scenario"
)

// AddNodes adds a class of new nodes, which are numbered after all that are there so far. The class starts
// with the settings that the ordinary nodes have now, and the caller changes those that differ. The result
// is valid until the next class is added.
func (c *Config) AddNodes(name string, count int) *scenario.Class {
	class := c.ordinary()
	class.Name, class.Added, class.Count = name, true, count
	// What belongs to the ordinary nodes themselves is not passed on.
	m := &class.Mobility
	m.File, m.NodeFiles, m.ActivityFile, m.Given = "", "", "", nil
	m.Columns, m.TimeUnit, m.GroundStation = "", 0, "none"
	return c.addClass(class)
}

// TakeShare is like [Config.AddNodes], but the class takes a share of the ordinary nodes.
func (c *Config) TakeShare(name string, share float64) *scenario.Class {
	class := c.ordinary()
	class.Name, class.Share = name, share
	return c.addClass(class)
}

func (c *Config) addClass(class scenario.Class) *scenario.Class {
	c.Classes = append(slices.Clip(c.Classes), class) // a copy of the Config keeps its own list
	return &c.Classes[len(c.Classes)-1]
}

// ordinary describes the ordinary nodes as a class with no name.
func (c *Config) ordinary() scenario.Class {
	return scenario.Class{
		LeaveAt: math.Inf(1), TxDBm: c.Radio.TxDBm, Mobility: c.Mobility,
		Energy: scenario.ClassEnergy{
			InitialMin: c.Batteries.InitialMin, InitialMax: c.Batteries.InitialMax,
			Transmit: c.Power.Transmit, Receive: c.Power.Receive, Idle: c.Power.Idle,
		},
	}
}

// allClasses lists the ordinary nodes and then the classes, as [scenario.Instance.Class] numbers them.
func (c *Config) allClasses() []scenario.Class {
	all := append([]scenario.Class{c.ordinary()}, c.Classes...)
	for i := range all {
		if !all[i].Added {
			all[i].Mobility = c.Mobility
		}
	}
	return all
}

// ownClasses gives the settings a list of classes that nobody else can change.
func (c *Config) ownClasses() {
	c.Classes = slices.Clone(c.Classes)
	for i := range c.Classes {
		keys.FillZeros(&c.Classes[i])
	}
}

// findClass returns the first class that has nodes and meets a condition, or nil.
func (c *Config) findClass(meets func(*scenario.Class) bool) *scenario.Class {
	for i := range c.Classes {
		if class := &c.Classes[i]; c.NodesOf(class) > 0 && meets(class) {
			return class
		}
	}
	return nil
}

// classOf returns the settings of node n in this replication.
func (net *Net) classOf(n Node) *scenario.Class { return &net.classes[net.scenario.Class[n]] }

// Class returns the name of node n's class, or "" if the node is ordinary. Shares are drawn anew in each
// replication, so ask from Reset on. No real node knows another's class: a defence may use it to score its
// own detection, but not to detect.
func (net *Net) Class(n Node) string { return net.classOf(n).Name }

// Attack returns how node n misbehaves. Like [Net.Class], it holds from Reset on.
func (net *Net) Attack(n Node) scenario.Attack { return net.classOf(n).Attack }
