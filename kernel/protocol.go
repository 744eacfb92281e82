package kernel

import (
	"cmp"
	"fmt"
	"time"

	"manetsweep/internal/keys"
)

// A Protocol routes packets at every node of a network. It owns the packets that it is given here.
// No method is called for a node whose battery has run out, or that is absent. A protocol need not know
// that nodes come and go: see [Timer.After] and [Net.OnLeave].
//
// A protocol may also implement the optional interfaces [Overhearer], [AckWatcher], [ArrivalWatcher],
// [MotionWatcher], [MessageFilter] and [EndWatcher]. One that embeds another has those of the other
// that it does not replace, even if the embedded field's type is only Protocol.
type Protocol interface {
	// Reset starts a replication, with the clock at 0. The kernel has already emptied every [Table],
	// cancelled every timer and taken back every packet.
	Reset()
	// Originate takes a new data packet from the application at its source.
	Originate(n Node, p *Packet)
	// Forward takes a data packet that has reached a node other than its destination.
	Forward(n Node, p *Packet)
	// LinkFailed takes back a unicast, data or message, that the neighbour p.To never acknowledged.
	LinkFailed(n Node, p *Packet)
}

// An Overhearer is a [Protocol] that listens to unicasts between other nodes.
type Overhearer interface {
	// Overhear lends a packet whose Overhearable field is set, each time that it is on the air, with
	// the nodes that decoded it, but for its addressee. The protocol may overwrite the list.
	Overhear(listeners []Node, p *Packet)
}

// An AckWatcher is a [Protocol] that is told which unicasts got through. LinkFailed tells of those that did not.
type AckWatcher interface {
	// Acknowledged lends a unicast of node n, data or message, that the neighbour p.To has acknowledged.
	// Attempts counts from 1, and includes those that failed at their RTS. The delay is the time since the
	// link layer took the packet, so it includes ARP and the queue. The ideal link layer has no ACK: there
	// the call comes as the frame ends.
	Acknowledged(n Node, p *Packet, attempts int, delay time.Duration)
}

// An ArrivalWatcher is a [Protocol] that looks at data packets at their destination.
type ArrivalWatcher interface {
	// Arrived lends a packet that the kernel has counted as delivered.
	Arrived(n Node, p *Packet)
}

// A MotionWatcher is a [Protocol] that is told when a node starts, stops, turns, jumps or enters.
type MotionWatcher interface {
	// MotionChanged is called once [Net.Motion] gives the new motion.
	MotionChanged(n Node)
}

// A MessageFilter is a [Protocol], usually one from [Wrap], that keeps some messages from their handlers.
type MessageFilter interface {
	// AdmitMessage lends a message that has reached node n. Unless it returns true, the node ignores it.
	AdmitMessage(n Node, p *Packet) bool
}

// An EndWatcher is a [Protocol] whose metrics need its final state.
type EndWatcher interface {
	// RunEnded is called when all else has been measured. It may only add to metrics.
	RunEnded()
}

// A Definition is a protocol's name, parameters and constructor.
type Definition struct {
	name, summary string
	title         string
	params        func() any
	build         func(*Net, any) (Protocol, error)
	canRefuse     bool // build may return an error
}

// Define describes a protocol whose parameters are the struct P. Tags on its fields declare grid
// keys, in the table that has the protocol's name:
//
//	type Params struct {
//		aodv.Params               // an embedded struct adds its keys
//		Wait   time.Duration `key:"wait" default:"0.1" min:"0" max:"10" doc:"how long replies are collected"`
//		Margin float64       `key:"margin" unit:"dB" default:"3" min:"0" max:"60" doc:"..."`
//	}
//
// A field may also be an int, a bool, a [File], or a string with choices:"a,b". If *P has a method
// Validate() error, it is asked about values that are each in range. Build must not change params.
// Other fields may declare metrics: see [Count].
//
// Three tags are optional. With when:"hellos && mac.standard != 'ideal'", the key applies only where that
// holds, and elsewhere multiplies no points. The condition is written like a grid's where, and names the
// protocol's own keys without their table. With title:"Hello period" and labels:"rng=RNG,none=greedy only",
// figures show the key and its choices so.
func Define[P any](name, summary string, build func(net *Net, params *P) Protocol) Definition {
	d := DefineChecked(name, summary, func(net *Net, params *P) (Protocol, error) { return build(net, params), nil })
	d.canRefuse = false
	return d
}

// DefineChecked is [Define] for a constructor that can refuse its parameters, or the network. A grid calls it
// for each point before anything runs, and reports its error as bad input. See also [KeyErrorf].
func DefineChecked[P any](name, summary string, build func(net *Net, params *P) (Protocol, error)) Definition {
	return Definition{
		name:      name,
		summary:   summary,
		params:    func() any { return defaults(new(P)) },
		build:     func(net *Net, params any) (Protocol, error) { return build(net, ownCopy(net, params.(*P))) },
		canRefuse: true,
	}
}

func defaults(params any) any {
	keys.SetDefaults(params)
	return params
}

// ownCopy returns the parameters that one simulator's protocol is built with.
func ownCopy[P any](net *Net, params *P) *P {
	own := *params
	keys.FillZeros(&own)
	net.declared.connectMetrics(&own, net.Nodes())
	return &own
}

// check says why the protocol cannot be built with some parameters.
func (d Definition) check(params any) error {
	if _, err := d.Metrics(); err != nil {
		return err
	}
	declared, _ := keys.Of(params) // validate reports the error
	taken := map[string]bool{}
	for _, key := range declared {
		if taken[key.Name] && keys.Parts(params) != nil {
			return fmt.Errorf("two keys are named %s", key.Name)
		}
		taken[key.Name] = true
	}
	return validate(params)
}

// Name returns the protocol's name in a grid.
func (d Definition) Name() string { return d.name }

// Titled returns the definition with a name for figures and reports, such as "AODV".
func (d Definition) Titled(title string) Definition {
	d.title = title
	return d
}

// Title returns the name for figures and reports. Without [Definition.Titled], it is the name in a grid.
func (d Definition) Title() string { return cmp.Or(d.title, d.name) }

// Summary describes the protocol in one line.
func (d Definition) Summary() string { return d.summary }

// Params returns a pointer to new parameters, at their defaults. See also [ParamsOf].
func (d Definition) Params() any { return d.params() }
