// Package cbrgen reads the CBR, on-off and FTP flows of ns-2's connection files, as cbrgen and NSG2 write them.
package cbrgen

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/script"
	"manetsweep/kernel/scenario/parts"
)

// Format is ns-2's connections. Flows come in the order of their creation.
var Format = format.Format[[]parts.Flow]{Name: "an ns-2 connection file, as cbrgen writes", Matches: script.Matches, Read: read}

// The ns-2 classes of UDP and its applications.
const (
	udpClass   = "Agent/UDP"
	nullClass  = "Agent/Null"
	cbrClass   = "Application/Traffic/CBR"
	onOffClass = "Application/Traffic/Exponential"
)

var (
	agentClasses = []string{udpClass, nullClass, "Agent/LossMonitor", tahoeClass, renoClass, newRenoClass, ackClass, delAckClass}
	labels       = []string{"fid_", "class_", "type_", "sport_", "dport_"} // settings that show only in traces, or nowhere
)

// An object is an agent or an application.
type object struct {
	class, name string
	line        int
	size        int // packetSize_

	// Of an agent.
	node     string
	nodeLine int // 0 until it is attached
	peer     *object
	tcp      parts.TCP
	inUse    bool // a flow runs over it

	// Of an application.
	agent    *object
	bitRate  float64
	jitter   bool
	limit    int
	onOff    parts.OnOff
	switches []flowSwitch
}

func (o *object) isApp() bool { return o.class == cbrClass || o.class == onOffClass || o.isFTP() }

type connections struct {
	*lines.Reader
	udp, cbr, onOff object // what new objects start as
	variables       map[string]*object
	objects         int
	apps            []*object
	switches        []flowSwitch
	defaults        []classDefault

	falseTrue, ignored lines.Tally
}

func read(l *lines.Reader) ([]parts.Flow, error) {
	file := connections{
		Reader:    l,
		udp:       object{class: udpClass, size: 1000},
		cbr:       object{class: cbrClass, size: 210, bitRate: 448e3},
		onOff:     newOnOff(),
		variables: map[string]*object{},
	}
	if err := script.Run(l, file.read, script.TrafficWords, script.MovementWords); err != nil {
		return nil, err
	}
	l.WarnOf(&file.falseTrue, "line", "ns-2 reads `random_ true` as off, and so it is here; 1 turns jitter on")
	l.WarnOf(&file.ignored, "line", "this setting has no effect in ns-2, and none here")
	return file.flows()
}

func (f *connections) read(c *script.Command) error {
	target := f.variables[script.Variable(c.Word(0))]
	switch {
	case c.Is(1, "start", "stop") && len(c.Words) == 2 && script.Variable(c.Word(0)) != "",
		c.Is(1, "produce", "producemore", "send") && len(c.Words) == 3 && (target != nil || !c.Is(1, "send")):
		return f.startOrStop(c)
	case target != nil && target.isSender() && c.Is(1, "attach", "trace", "tracevar"):
		return script.ErrBeside // these only write a trace
	case c.Is(0, udpClass):
		target = &f.udp
	case c.Is(0, cbrClass):
		target = &f.cbr
	case c.Is(0, onOffClass):
		target = &f.onOff
	}
	simulator := script.IsSimulator(c.Word(0))
	var err error
	switch {
	case c.Is(0, "set") && len(c.Words) == 3:
		err = f.assign(c)
	case c.Is(1, "set") && len(c.Words) == 4 && isTCPClass(c.Word(0)):
		err = f.keepDefault(c)
	case simulator && c.Is(1, "attach-agent") && len(c.Words) == 4:
		err = f.attachToNode(c, c.Word(2), c.Word(3))
	case c.Is(1, "attach") && len(c.Words) == 3:
		err = f.attachToNode(c, c.Word(0), c.Word(2))
	case simulator && c.Is(1, "connect", "simplex-connect") && len(c.Words) == 4:
		err = f.connect(c)
	case target != nil && c.Is(1, "set") && len(c.Words) == 4:
		err = f.set(target, c)
	case target != nil && target.isApp() && c.Is(1, "attach-agent") && len(c.Words) == 3:
		err = f.attachToAgent(target, c.Word(2))
	case target != nil:
		return fmt.Errorf("%s is not supported", lines.Excerpt(c.String()))
	case !simulator && script.Variable(c.Word(0)) != "" && c.Is(1, "set", "attach-agent") && script.TrafficWords.MatchString(c.String()):
		_, err = f.lookUp(c.Word(0))
	default:
		return script.ErrNotMine
	}
	if err == nil && c.When != "" {
		return fmt.Errorf("%s is timed; during a run, a flow can only start and stop", lines.Excerpt(c.String()))
	}
	return err
}

// lookUp returns the object in a variable, which must be of one of the classes.
func (f *connections) lookUp(word string, classes ...string) (*object, error) {
	found := f.variables[script.Variable(word)]
	switch {
	case found == nil:
		return nil, fmt.Errorf("%s has not been set to an agent or an application", lines.Excerpt(word))
	case !slices.Contains(classes, found.class):
		return nil, fmt.Errorf("%s is an %s, where an %s is needed", lines.Excerpt(word), found.class, strings.Join(classes, " or "))
	}
	return found, nil
}

func (f *connections) lookUpAgent(word string) (*object, error) {
	return f.lookUp(word, agentClasses...)
}

func (f *connections) attachToNode(c *script.Command, nodeWord, agentWord string) error {
	node, errNode := script.NodeID(nodeWord)
	agent, errAgent := f.lookUpAgent(agentWord)
	if err := cmp.Or(errNode, errAgent); err != nil {
		return err
	}
	if agent.nodeLine != 0 && agent.node != node {
		return fmt.Errorf("%s is already attached to node %s, on line %d", lines.Excerpt(agentWord), agent.node, agent.nodeLine)
	}
	agent.node, agent.nodeLine = node, c.Line
	return nil
}

func (f *connections) connect(c *script.Command) error {
	from, errFrom := f.lookUpAgent(c.Word(2))
	to, errTo := f.lookUpAgent(c.Word(3))
	if err := cmp.Or(errFrom, errTo); err != nil {
		return err
	}
	from.peer = to
	if c.Is(1, "connect") {
		to.peer = from
	}
	return nil
}

func (f *connections) set(o *object, c *script.Command) (err error) {
	const largestMessage = 1 << 24
	switch value, app := c.Word(3), o.isApp(); {
	case isTCPClass(o.class):
		err = f.setTCP(o, c.Word(2), value, c.Line)
	case c.Is(2, labels...):
	case c.Is(2, "dst_", "dst_addr_", "dst_port_"):
		err = errors.New("multicast and addresses set by hand are not supported; join two agents with `connect`")
	case c.Is(2, "packetSize_"), app && c.Is(2, "packet_size_"):
		o.size, err = lines.Whole("packet size", value, 1, largestMessage)
	case app && c.Is(2, "rate_"):
		o.bitRate, err = quantity("rate", value, rateUnit)
	case o.class == onOffClass:
		err = f.setOnOff(o, c)
	case app && c.Is(2, "interval_"):
		// ns-2 keeps only the bit rate, so a size that is set later changes the interval.
		var interval float64
		interval, err = quantity("interval", value, timeUnit)
		o.bitRate = 8 * float64(o.size) / interval
	case app && c.Is(2, "maxpkts_"):
		o.limit, err = lines.Whole("packet count", value, 1, math.MaxInt32)
	case app && c.Is(2, "random_") && c.Is(3, "null", "false", "true"):
		o.jitter = false
		if c.Is(3, "true") {
			f.falseTrue.Add(c.Line)
		}
	case app && c.Is(2, "random_"):
		var on int
		on, err = lines.Whole("random_ setting", value, 0, math.MaxInt32)
		o.jitter = on != 0
	default:
		err = errSetting(o, c.Word(2))
	}
	return err
}

func errSetting(o *object, name string) error {
	return fmt.Errorf("the setting %s of an %s is not supported", lines.Excerpt(name), o.class)
}
