package cbrgen

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/flow"
	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/script"
	"manetsweep/kernel/scenario/parts"
)

// A flowSwitch starts or stops the application in a variable.
type flowSwitch struct {
	at     time.Duration
	verb   string
	amount int // what FTP is to send, or 0
	line   int
	name   string
	app    *object // nil while the variable is yet to be looked up
}

func (s *flowSwitch) lookUp(f *connections) (err error) {
	if s.amount > 0 {
		s.app, err = f.lookUp(s.name, ftpClass, oldFTPClass)
	} else {
		s.app, err = f.lookUp(s.name, cbrClass, onOffClass, ftpClass, oldFTPClass)
	}
	return err
}

func (f *connections) startOrStop(c *script.Command) (err error) {
	s := flowSwitch{verb: strings.ToLower(c.Word(1)), line: c.Line, name: c.Word(0)}
	if s.at, err = c.Time(); err != nil {
		return err
	}
	if len(c.Words) == 3 {
		if s.amount, err = lines.Whole("amount", c.Word(2), 1, math.MaxInt32); err != nil {
			return err
		}
	}
	if len(f.switches) == 100*limit.Flows {
		return fmt.Errorf("the file has more than the limit of %d starts and stops", len(f.switches))
	}
	if !c.Late {
		err = s.lookUp(f)
	}
	f.switches = append(f.switches, s)
	return err
}

func (f *connections) flows() (flows []parts.Flow, err error) {
	slices.SortStableFunc(f.switches, func(a, b flowSwitch) int { return cmp.Compare(a.at, b.at) })
	for _, s := range f.switches {
		if s.app == nil {
			if err = s.lookUp(f); err != nil {
				return nil, f.ErrorAt(s.line, "%v", err)
			}
		}
		s.app.switches = append(s.app.switches, s)
	}
	var idle lines.Tally
	for _, app := range f.apps {
		spells := app.spells()
		if len(spells) == 0 {
			idle.Add(app.line)
			continue
		}
		made, err := app.flow(spells)
		if err != nil {
			return nil, f.ErrorAt(app.line, "the flow %s %v", lines.Excerpt(app.name), err)
		}
		flows = append(flows, made)
	}
	if len(flows) == 0 {
		return nil, f.ErrorAt(0, "starts no CBR, Exponential or FTP flow; expected an ns-2 connection file, as cbrgen writes")
	}
	f.WarnOf(&idle, "line", "the flow made here never starts, and is left out")
	return flows, nil
}

func (app *object) spells() (spells []parts.Spell) {
	for _, s := range app.switches {
		last, on := len(spells)-1, s.verb != "stop"
		switch running := last >= 0 && spells[last].Stop == limit.Never; {
		case s.at == limit.Never:
		case on && last >= 0 && s.at == spells[last].Start:
			spells[last].Stop = limit.Never
		case on:
			if running { // ns-2 sends at once, and counts gaps from there
				spells[last].Stop = s.at
			}
			spells = append(spells, parts.Spell{Start: s.at, Stop: limit.Never})
		case running:
			spells[last].Stop = max(s.at, spells[last].Start+1) // a start always sends a message
		}
	}
	return spells
}

func (app *object) flow(spells []parts.Spell) (parts.Flow, error) {
	source := app.agent
	switch {
	case source == nil:
		return parts.Flow{}, errors.New("is attached to no agent")
	case source.peer == nil:
		return parts.Flow{}, fmt.Errorf("has no destination: %s is never connected", lines.Excerpt(source.name))
	}
	made := parts.Flow{Size: app.size, Limit: app.limit, Spells: spells}
	if app.jitter {
		made.Spacing = parts.Jittered
	}
	if app.class == onOffClass {
		made.Model, made.OnOff = "on-off", app.onOff
	}
	for i, end := range [...]*object{source, source.peer} {
		if end.nodeLine == 0 {
			return made, fmt.Errorf("uses %s, which is attached to no node", lines.Excerpt(end.name))
		}
		if err := flow.SetEnd(&made, i, end.node); err != nil {
			return made, err
		}
		if i == 0 || made.Destination > made.Source {
			made.Line = end.nodeLine
		}
	}
	if !app.isFTP() { // any longer interval sends one message in each spell, as this one does
		made.Interval = min(limit.FromSeconds(8*float64(app.size)/app.bitRate), 2*limit.Duration)
	}
	switch {
	case source.isSender() && made.Interval == 0 && !app.isFTP():
		return made, errors.New("needs an interval above 0")
	case source.isSender():
		if err := app.overTCP(&made); err != nil {
			return made, err
		}
	case source.peer.isAcker() || source.peer.isSender():
		return made, fmt.Errorf("sends UDP to %s, which is an %s", lines.Excerpt(source.peer.name), source.peer.class)
	case app.size > source.size:
		made.Segment = source.size
	}
	return made, flow.Check(&made, limit.Nodes)
}
