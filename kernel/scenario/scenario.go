// Package scenario decides what a replication is given before any packet is sent: how the nodes
// move, which flows they carry and how full their batteries are.
//
// A scenario depends on its settings, the seed and the replication alone, so every protocol meets
// the same one.
//
// A model of movement or traffic is one file of this package, and one line at the end of [Mobility]
// or [Traffic]. The file direction.go is a short example.
package scenario

import (
	"time"

	"manetsweep/kernel/scenario/parts"
)

// Settings describe a scenario. The tags declare the grid keys.
type Settings struct {
	Duration time.Duration `key:"duration" default:"600" min:"0.001" max:"1e6" doc:"simulated time"`
	Nodes    int           `key:"nodes" default:"50" min:"2" max:"50000" doc:"number of nodes; with a movement file, taken from the file unless given"`
	Width    float64       `key:"width" unit:"m" default:"1000" min:"1" max:"1e5" title:"Field width" doc:"width of the field; with a movement file, taken from the file unless given"`
	Height   float64       `key:"height" unit:"m" default:"1000" min:"1" max:"1e5" title:"Field height" doc:"height of the field; with a movement file, taken from the file unless given"`

	Mobility  Mobility  `key:"mobility"`
	Traffic   Traffic   `key:"traffic"`
	Batteries Batteries `key:"energy"`

	Depth float64 `key:"depth" unit:"m" default:"0" min:"0" max:"1e5" title:"Field depth" doc:"the field's third side, upwards; 0 is flat"`

	// Classes are the nodes that differ from the ordinary ones. Nodes does not count those that they add.
	Classes []Class
}

// Batteries says how much energy the nodes start with.
type Batteries struct {
	InitialMin float64 `key:"initial_min" unit:"J" default:"inf" min:"0" max:"inf" title:"Smallest battery" doc:"smallest battery; each is uniform up to initial_max"`
	InitialMax float64 `key:"initial_max" unit:"J" default:"inf" min:"0" max:"inf" title:"Largest battery" doc:"largest battery"`
	File       string  `key:"file" title:"Battery file" doc:"CSV with the columns node, joules; with *, a file for each replication"`

	// Given holds each node's joules. A node that it lacks, or gives NaN, draws its battery as if
	// there were no file. It is only read.
	Given []float64
}

// The parts of a scenario. Package parts explains their fields.
type (
	Leg     = parts.Leg
	Spell   = parts.Spell
	Flow    = parts.Flow
	Spacing = parts.Spacing
	TCP     = parts.TCP
)

// The spacings.
const (
	Even     = parts.Even
	Jittered = parts.Jittered
	Poisson  = parts.Poisson
)

// Movement is where every node is at every time.
type Movement struct {
	// Tracks has each node's legs. The first starts at 0, and starts strictly increase. A leg need
	// not begin where the one before ended: that is a jump.
	Tracks [][]Leg

	// Presence has the spells in which each node takes part, in order, with time between them. A node
	// with none never does. If Presence is nil, all do throughout.
	Presence [][]Spell

	file     *survey // nil unless a file gave the movement
	windows  *windows
	unlisted int // the nodes that an activity file leaves out
}

// An Instance is the scenario of one replication. Drawing again reuses its memory. Its slices may
// be those that the settings gave, so they are only to be read.
type Instance struct {
	Tracks    [][]Leg
	Presence  [][]Spell // as in [Movement]; an absent node's track means nothing
	Flows     []Flow
	Joules    []float64 // each node's battery; +Inf is unlimited
	MeanSpeed float64   // over nodes and the time that they are present, in metres per second

	Class []uint8 // each node's class: 0 if it is ordinary, and otherwise 1 more than its index in Settings.Classes

	classes classMemory
	pacers  []pacer
	view    view

	// Memory for what is drawn and not given.
	tracks  [][]Leg
	walker  walker
	flows   []Flow
	spells  []Spell
	pairs   pairSet
	meeting meeting
}
