package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
)

// ReadTraffic reads the CBR flows of an ns-2 connection file, in the order of their creation.
// Errors and warnings name the file, and the line where there is one.
func ReadTraffic(path string) (flows []Flow, warnings []string, err error) {
	return readFile(path, parseTraffic)
}

// The ns-2 classes that a connection file may use.
const (
	udpClass = "Agent/UDP"
	cbrClass = "Application/Traffic/CBR"
)

var sinkClasses = []string{"Agent/Null", "Agent/LossMonitor"}

// An object is an agent or a CBR application.
type object struct {
	class, name string
	line        int
	size        int // packetSize_

	// Of an agent.
	node, nodeLine int // nodeLine is 0 until it is attached
	peer           *object

	// Of an application.
	agent    *object
	bitRate  float64
	jitter   bool
	limit    int
	switches []flowSwitch
}

// A flowSwitch starts or stops the application in a variable.
type flowSwitch struct {
	at   time.Duration
	on   bool
	line int
	name string
	app  *object // nil while the variable is yet to be looked up
}

type connections struct {
	*lines
	udp, cbr  object // what new objects start as
	variables map[string]*object
	objects   int
	apps      []*object
	switches  []flowSwitch
	falseTrue tally
}

func parseTraffic(l *lines) ([]Flow, error) {
	file := connections{
		lines:     l,
		udp:       object{class: udpClass, size: 1000},
		cbr:       object{class: cbrClass, size: 210, bitRate: 448e3},
		variables: map[string]*object{},
	}
	s := script{lines: l, read: file.read, mine: trafficWords, others: movementWords}
	if err := s.run(); err != nil {
		return nil, err
	}
	l.warnOf(&file.falseTrue, "line", "ns-2 reads `random_ true` as off, and so it is here; 1 turns jitter on")
	return file.flows()
}

func (f *connections) read(c *command) error {
	if c.is(1, "start", "stop") && len(c.words) == 2 && variable(c.word(0)) != "" {
		return f.startOrStop(c)
	}
	target := f.variables[variable(c.word(0))]
	switch {
	case c.is(0, udpClass):
		target = &f.udp
	case c.is(0, cbrClass):
		target = &f.cbr
	}
	simulator := isSimulator(c.word(0))
	var err error
	switch {
	case c.is(0, "set") && len(c.words) == 3:
		err = f.assign(c)
	case simulator && c.is(1, "attach-agent") && len(c.words) == 4:
		err = f.attachToNode(c, c.word(2), c.word(3))
	case c.is(1, "attach") && len(c.words) == 3:
		err = f.attachToNode(c, c.word(0), c.word(2))
	case simulator && c.is(1, "connect", "simplex-connect") && len(c.words) == 4:
		err = f.connect(c)
	case target != nil && c.is(1, "set") && len(c.words) == 4:
		err = f.set(target, c)
	case target != nil && target.class == cbrClass && c.is(1, "attach-agent") && len(c.words) == 3:
		target.agent, err = f.lookUp(c.word(2), udpClass)
	case target != nil:
		return fmt.Errorf("%s is not supported", excerpt(c.String()))
	case !simulator && variable(c.word(0)) != "" && c.is(1, "set", "attach-agent") && trafficWords.MatchString(c.String()):
		_, err = f.lookUp(c.word(0))
	default:
		return errNotMine
	}
	if err == nil && c.when != "" {
		return fmt.Errorf("%s is timed; during a run, a flow can only start and stop", excerpt(c.String()))
	}
	return err
}

// lookUp returns the object in a variable, which must be of one of the classes.
func (f *connections) lookUp(word string, classes ...string) (*object, error) {
	found := f.variables[variable(word)]
	switch {
	case found == nil:
		return nil, fmt.Errorf("%s has not been set to an agent or an application", excerpt(word))
	case !slices.Contains(classes, found.class):
		return nil, fmt.Errorf("%s is an %s, where an %s is needed", excerpt(word), found.class, strings.Join(classes, " or "))
	}
	return found, nil
}

func (f *connections) lookUpAgent(word string) (*object, error) {
	return f.lookUp(word, append([]string{udpClass}, sinkClasses...)...)
}

// assign reads `set name [new Class]`.
func (f *connections) assign(c *command) error {
	name, value := c.word(1), c.word(2)
	if alias := f.variables[variable(value)]; alias != nil {
		f.variables[name] = alias
		return nil
	}
	delete(f.variables, name)
	call := strings.Fields(strings.TrimSuffix(strings.TrimPrefix(value, "["), "]"))
	if len(call) < 2 || value[0] != '[' {
		return errNotMine
	}
	var made object
	switch class := strings.ToLower(call[1]); {
	case tcpWords.MatchString(value):
		return fmt.Errorf("%s: TCP is not supported, only CBR over UDP", excerpt(value))
	case !oneOf(call[0], "new") || len(call) != 2:
		return errNotMine
	case oneOf(class, udpClass):
		made = f.udp
	case oneOf(class, cbrClass):
		made = f.cbr
	case oneOf(class, sinkClasses...):
		made.class = sinkClasses[0]
	case strings.HasPrefix(class, "agent/"), strings.HasPrefix(class, "application/"):
		return fmt.Errorf("%s is not supported, only %s over %s", excerpt(call[1]), cbrClass, udpClass)
	default:
		return errNotMine
	}
	if f.objects++; len(f.apps) == maxFlows && made.class == cbrClass || f.objects > 10*maxFlows {
		return fmt.Errorf("the file has more than the limit of %d flows", maxFlows)
	}
	made.name, made.line = name, c.line
	f.variables[name] = &made
	if made.class == cbrClass {
		f.apps = append(f.apps, &made)
	}
	return nil
}

var tcpWords = regexp.MustCompile(`(?i)\b(Agent/|Application/|(create-connection|attach-source|attach-app)\s+)(TCP|FTP|Telnet)`)

func (f *connections) attachToNode(c *command, nodeWord, agentWord string) error {
	node, errNode := nodeNumber(nodeWord)
	agent, errAgent := f.lookUpAgent(agentWord)
	if err := cmp.Or(errNode, errAgent); err != nil {
		return err
	}
	if agent.nodeLine != 0 && agent.node != node {
		return fmt.Errorf("%s is already attached to node %d, on line %d", excerpt(agentWord), agent.node, agent.nodeLine)
	}
	agent.node, agent.nodeLine = node, c.line
	return nil
}

func (f *connections) connect(c *command) error {
	from, errFrom := f.lookUpAgent(c.word(2))
	to, errTo := f.lookUpAgent(c.word(3))
	if err := cmp.Or(errFrom, errTo); err != nil {
		return err
	}
	if from.peer = to; c.is(1, "connect") {
		to.peer = from
	}
	return nil
}

func (f *connections) set(o *object, c *command) (err error) {
	const largestMessage = 1 << 24
	switch value, app := c.word(3), o.class == cbrClass; {
	case c.is(2, "fid_", "class_", "type_"): // labels in traces
	case c.is(2, "dst_", "dst_addr_", "dst_port_"):
		err = errors.New("multicast and addresses set by hand are not supported; join two agents with `connect`")
	case c.is(2, "packetSize_"), app && c.is(2, "packet_size_"):
		o.size, err = whole("packet size", value, 1, largestMessage)
	case app && c.is(2, "rate_"):
		o.bitRate, err = quantity("rate", value, rateUnit)
	case app && c.is(2, "interval_"):
		// ns-2 keeps only the bit rate, so a size that is set later changes the interval.
		var interval float64
		interval, err = quantity("interval", value, timeUnit)
		o.bitRate = 8 * float64(o.size) / interval
	case app && c.is(2, "maxpkts_"):
		o.limit, err = whole("packet count", value, 1, math.MaxInt32)
	case app && c.is(2, "random_") && c.is(3, "null", "false", "true"):
		if o.jitter = false; c.is(3, "true") {
			f.falseTrue.add(c.line)
		}
	case app && c.is(2, "random_"):
		var on int
		on, err = whole("random_ setting", value, 0, math.MaxInt32)
		o.jitter = on != 0
	default:
		err = fmt.Errorf("the setting %s of an %s is not supported", excerpt(c.word(2)), o.class)
	}
	return err
}

// quantity reads a number above 0 with a unit, whose factor is 0 if it is unknown.
func quantity(what, text string, factor func(unit string) float64) (float64, error) {
	digits := strings.TrimRight(text, "bBgGkKmMnpsu/")
	scale := factor(text[len(digits):])
	if digits == "" || scale == 0 || strings.ContainsAny(text, "$[") {
		digits, scale = text, 1 // let the whole of it be named in the error
	}
	value, err := number(what, digits)
	if err == nil && value <= 0 {
		err = fmt.Errorf("the %s %s must be above 0", what, excerpt(text))
	}
	return value * scale, err
}

func timeUnit(unit string) float64 {
	return map[string]float64{"": 1, "s": 1, "ms": 1e-3, "m": 1e-3, "us": 1e-6, "u": 1e-6, "ns": 1e-9}[unit]
}

// rateUnit follows ns-2: a prefix means the same in either case, and a capital B means bytes.
func rateUnit(unit string) float64 {
	scale := 1.0
	if unit != "" {
		if prefix := strings.IndexByte("kKmMgG", unit[0]); prefix >= 0 {
			scale, unit = [...]float64{1e3, 1e6, 1e9}[prefix/2], unit[1:]
		}
	}
	return scale * map[string]float64{"": 1, "b": 1, "bps": 1, "b/s": 1, "B": 8, "Bps": 8, "B/s": 8}[unit]
}

func (f *connections) startOrStop(c *command) (err error) {
	s := flowSwitch{on: c.is(1, "start"), line: c.line, name: c.word(0)}
	if s.at, err = c.time(); err != nil {
		return err
	}
	if len(f.switches) == 100*maxFlows {
		return fmt.Errorf("the file has more than the limit of %d starts and stops", len(f.switches))
	}
	if !c.late {
		s.app, err = f.lookUp(s.name, cbrClass)
	}
	f.switches = append(f.switches, s)
	return err
}

func (f *connections) flows() (flows []Flow, err error) {
	slices.SortStableFunc(f.switches, func(a, b flowSwitch) int { return cmp.Compare(a.at, b.at) })
	for _, s := range f.switches {
		if s.app == nil {
			if s.app, err = f.lookUp(s.name, cbrClass); err != nil {
				return nil, f.errorAt(s.line, "%v", err)
			}
		}
		s.app.switches = append(s.app.switches, s)
	}
	var idle tally
	for _, app := range f.apps {
		spells := app.spells()
		if len(spells) == 0 {
			idle.add(app.line)
			continue
		}
		flow, err := app.flow()
		if err != nil {
			return nil, f.errorAt(app.line, "the flow %s %v", excerpt(app.name), err)
		}
		flow.Spells = spells
		flows = append(flows, flow)
	}
	if len(flows) == 0 {
		return nil, f.errorAt(0, "starts no CBR flow; expected an ns-2 connection file, as cbrgen writes")
	}
	f.warnOf(&idle, "line", "the flow made here never starts, and is left out")
	return flows, nil
}

func (app *object) spells() (spells []Spell) {
	for _, s := range app.switches {
		last := len(spells) - 1
		switch running := last >= 0 && spells[last].Stop == never; {
		case s.at == never:
		case s.on && last >= 0 && s.at == spells[last].Start:
			spells[last].Stop = never
		case s.on:
			if running { // ns-2 sends at once, and counts gaps from there
				spells[last].Stop = s.at
			}
			spells = append(spells, Spell{s.at, never})
		case running:
			spells[last].Stop = max(s.at, spells[last].Start+1) // a start always sends a message
		}
	}
	return spells
}

// flow returns the application's flow, but for its spells.
func (app *object) flow() (Flow, error) {
	source := app.agent
	switch {
	case source == nil:
		return Flow{}, errors.New("is attached to no agent")
	case source.peer == nil:
		return Flow{}, fmt.Errorf("has no destination: %s is never connected", excerpt(source.name))
	}
	flow := Flow{Source: source.node, Destination: source.peer.node, Size: app.size, Limit: app.limit}
	for _, end := range [...]*object{source, source.peer} {
		if end.nodeLine == 0 {
			return flow, fmt.Errorf("uses %s, which is attached to no node", excerpt(end.name))
		}
		if end.node == max(flow.Source, flow.Destination) {
			flow.line = end.nodeLine
		}
	}
	// Any longer interval sends one message in each spell, as this one does.
	flow.Interval = min(fromSeconds(8*float64(app.size)/app.bitRate), 2*maxDuration)
	if app.size > source.size {
		flow.Segment = source.size
	}
	if app.jitter {
		flow.Spacing = Jittered
	}
	return flow, flow.check(maxNodes)
}
