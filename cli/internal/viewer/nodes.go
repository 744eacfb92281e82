package viewer

import (
	"math"

	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// nodes is the part of a [description] that tells one node from another.
type nodes struct {
	Nodes         int             `json:"nodes"`
	Names         map[int]string  `json:"names"`
	Batteries     map[int]float64 `json:"batteries"` // the limited ones
	GroundStation *int            `json:"groundStation"`
	Classes       []class         `json:"classes"`
	ClassOf       map[int]int     `json:"classOf"` // a place in Classes; ordinary nodes have none
}

type class struct {
	Name  string  `json:"name"`
	Range float64 `json:"range"`
}

func describeNodes(config *kernel.Config, drawn *scenario.Instance) nodes {
	d := nodes{Nodes: config.AllNodes(), Names: map[int]string{}, Batteries: map[int]float64{}, Classes: []class{}, ClassOf: map[int]int{}}
	for node, name := range config.Names() {
		if name != "" {
			d.Names[node] = name
		}
	}
	for _, c := range config.Classes {
		alike := *config
		alike.Radio.TxDBm = c.TxDBm
		d.Classes = append(d.Classes, class{c.Name, alike.Range()})
	}
	for node, joules := range drawn.Joules {
		if !math.IsInf(joules, 1) {
			d.Batteries[node] = joules
		}
		if number := int(drawn.Class[node]); number > 0 {
			d.ClassOf[node] = number - 1
		}
	}
	if config.Applies("mobility.ground_station") && config.Mobility.GroundStation != "none" {
		d.GroundStation = new(0)
	}
	return d
}
