package cbrgen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/script"
)

// assign reads `set name [new Class]`, and ns-2's shorthands that make objects.
func (f *connections) assign(c *script.Command) error {
	name, value := c.Word(1), c.Word(2)
	if alias := f.variables[script.Variable(value)]; alias != nil {
		f.variables[name] = alias
		return nil
	}
	call := strings.Fields(strings.TrimSuffix(strings.TrimPrefix(value, "["), "]"))
	var made *object
	err := script.ErrNotMine
	switch {
	case len(call) < 2 || value[0] != '[':
	case len(call) == 2 && lines.OneOf(call[0], "new"):
		made, err = f.create(call[1], name, c.Line)
	case len(call) == 7 && script.IsSimulator(call[0]) && lines.OneOf(call[1], "create-connection"):
		made, err = f.createConnection(call[2:6], name, c.Line)
	case len(call) == 3 && lines.OneOf(call[1], "attach-app"):
		made, err = f.createOn(call[0], "Application/"+call[2], name, c.Line)
	case len(call) == 3 && lines.OneOf(call[1], "attach-source"):
		made, err = f.createOn(call[0], "Source/"+call[2], name, c.Line)
	}
	f.variables[name] = made
	return err
}

func (f *connections) create(class, name string, line int) (_ *object, err error) {
	var made object
	known := slices.Concat(agentClasses, []string{cbrClass, onOffClass, ftpClass, oldFTPClass})
	switch i := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, class) }); {
	case i < 0:
		return nil, errClass(class)
	case known[i] == udpClass:
		made = f.udp
	case known[i] == cbrClass:
		made = f.cbr
	case known[i] == onOffClass:
		made = f.onOff
	case isTCPClass(class):
		made, err = f.newTCP(known[i])
	default:
		made.class = nullClass
	}
	isApp := made.isApp()
	f.objects++
	if len(f.apps) == limit.Flows && isApp || f.objects > 10*limit.Flows {
		return nil, fmt.Errorf("the file has more than the limit of %d flows", limit.Flows)
	}
	made.name, made.line = name, line
	if isApp {
		f.apps = append(f.apps, &made)
	}
	return &made, err
}

func errClass(class string) error {
	switch family, _, _ := strings.Cut(strings.ToLower(class), "/"); {
	case strings.HasPrefix(strings.ToLower(class), "agent/tcp"):
		return fmt.Errorf("%s is not supported: TCP is %s, %s or %s, to an %s or %s",
			lines.Excerpt(class), tahoeClass, renoClass, newRenoClass, ackClass, delAckClass)
	case family == "agent", family == "application", family == "source":
		return fmt.Errorf("%s is not supported, only CBR and Exponential over UDP or TCP, and FTP over TCP", lines.Excerpt(class))
	}
	return script.ErrNotMine
}

// createConnection takes the class and the node of a source and of its sink, and returns the source.
func (f *connections) createConnection(words []string, name string, line int) (*object, error) {
	var ends [2]*object
	for i := range ends {
		agent, errAgent := f.create("Agent/"+words[2*i], name, line)
		node, errNode := script.NodeID(words[2*i+1])
		if err := cmp.Or(errAgent, errNode); err != nil {
			return nil, err
		}
		agent.node, agent.nodeLine, ends[i] = node, line, agent
	}
	ends[0].peer, ends[1].peer, ends[1].name = ends[1], ends[0], words[2]
	return ends[0], nil
}

// createOn makes an application on the agent in a variable.
func (f *connections) createOn(agentWord, class, name string, line int) (*object, error) {
	app, err := f.create(class, name, line)
	if err != nil {
		return nil, err
	}
	return app, f.attachToAgent(app, agentWord)
}

func (f *connections) attachToAgent(app *object, agentWord string) (err error) {
	classes := []string{udpClass, tahoeClass, renoClass, newRenoClass}
	if app.isFTP() {
		classes = classes[1:]
	}
	app.agent, err = f.lookUp(agentWord, classes...)
	return err
}
