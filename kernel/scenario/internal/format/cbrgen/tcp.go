package cbrgen

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/script"
	"manetsweep/kernel/scenario/parts"
)

// The ns-2 classes of TCP and its application.
const (
	tahoeClass   = "Agent/TCP"
	renoClass    = "Agent/TCP/Reno"
	newRenoClass = "Agent/TCP/Newreno"
	ackClass     = "Agent/TCPSink"
	delAckClass  = "Agent/TCPSink/DelAck"
	ftpClass     = "Application/FTP"
	oldFTPClass  = "Source/FTP" // what attach-source makes
)

var variants = map[string]string{tahoeClass: "tahoe", renoClass: "reno", newRenoClass: "newreno"}

// fixed has the settings that a file may only give their defaults.
var fixed = map[string]string{
	"tcptick_": "0.01", "rtxcur_init_": "3", "numdupacks_": "3", "singledup_": "1", "maxburst_": "0", "overhead_": "0",
	"syn_": "1", "ecn_": "0", "timestamps_": "0",
}

func (o *object) isSender() bool { return variants[o.class] != "" }
func (o *object) isAcker() bool  { return o.class == ackClass || o.class == delAckClass }
func (o *object) isFTP() bool    { return o.class == ftpClass || o.class == oldFTPClass }

// A classDefault is a line such as `Agent/TCP set window_ 8`.
type classDefault struct {
	class, name, value string
	line               int
}

// isTCPClass reports whether a word names one of the classes above.
func isTCPClass(word string) bool {
	return lines.OneOf(word, tahoeClass, renoClass, newRenoClass, ackClass, delAckClass, ftpClass, oldFTPClass)
}

// keepDefault notes a default. It is judged when an object takes it, as a script may never make one.
func (f *connections) keepDefault(c *script.Command) error {
	const most = 1000
	if len(f.defaults) == most {
		return fmt.Errorf("the file has more than the limit of %d defaults for TCP", most)
	}
	f.defaults = append(f.defaults, classDefault{c.Word(0), c.Word(2), c.Word(3), c.Line})
	return nil
}

// newTCP makes an object of one of the classes above. The defaults of its own class go before those of
// the class that it derives from.
func (f *connections) newTCP(class string) (object, error) {
	made, parent := object{class: class}, ""
	switch {
	case made.isSender():
		made.size, made.tcp, parent = 1000, parts.TCP{Variant: variants[class], Window: 20}, tahoeClass
	case class == delAckClass:
		made.tcp.AckDelay, parent = 100*time.Millisecond, ackClass
	}
	for _, from := range [...]string{parent, class} {
		for _, d := range f.defaults {
			if !strings.EqualFold(d.class, from) {
				continue
			}
			if err := f.setTCP(&made, d.name, d.value, d.line); err != nil {
				return made, fmt.Errorf("%w (a default from line %d)", err, d.line)
			}
		}
	}
	// ns-2 takes the threshold from the window as the agent is made, and a mobile node never does again.
	made.tcp.Threshold = made.tcp.Window
	return made, nil
}

func (f *connections) setTCP(o *object, name, value string, line int) (err error) {
	name = strings.ToLower(name)
	switch {
	case lines.OneOf(name, labels...):
	case o.class == oldFTPClass && name == "maxpkts_":
		o.limit, err = lines.Whole("packet count", value, 1, math.MaxInt32)
	case name == "maxpkts_", o.isFTP() && lines.OneOf(name, "packetSize_", "packet_size_", "rate_", "interval_", "random_"),
		o.class == ackClass && name == "interval_":
		f.ignored.Add(line)
	case o.isAcker() && name == "packetsize_":
		o.tcp.AckSize, err = lines.Whole("size of an ACK", value, 40, limit.Payload)
	case o.isAcker() && name == "interval_":
		o.tcp.AckDelay, err = duration("interval", value)
	case o.isSender():
		return o.setSender(name, value)
	default:
		return errSetting(o, name)
	}
	return err
}

func (o *object) setSender(name, value string) (err error) {
	const widest = 1e9
	switch name {
	case "packetsize_":
		o.size, err = lines.Whole("packet size", value, 1, limit.Payload)
	case "window_":
		o.tcp.Window, err = lines.Whole("window", value, 1, widest)
	case "ssthresh_":
		o.tcp.Threshold, err = lines.Whole("threshold", value, 0, widest)
		o.tcp.Threshold = max(o.tcp.Threshold, 1) // which is the same, and not the default
	case "windowinit_":
		o.tcp.InitialWindow, err = lines.Whole("initial window", value, 1, 1000)
	case "maxcwnd_":
		o.tcp.MaxCongestion, err = lines.Whole("largest congestion window", value, 0, widest)
	case "minrto_":
		o.tcp.MinRTO, err = duration("least time-out", value)
	case "maxrto_":
		o.tcp.MaxRTO, err = duration("longest time-out", value)
	default:
		if usual, known := fixed[name]; !known || !sameValue(value, usual) {
			return errSetting(o, name)
		}
	}
	return err
}

func sameValue(a, b string) bool {
	number := func(text string) (float64, error) {
		return lines.Number("value", strings.NewReplacer("true", "1", "false", "0").Replace(text))
	}
	x, err := number(a)
	y, _ := number(b)
	return err == nil && x == y
}

func duration(what, text string) (time.Duration, error) {
	seconds, err := quantity(what, text, timeUnit)
	if err == nil && seconds < 1e-3 {
		err = fmt.Errorf("the %s %s must be at least 1 ms", what, lines.Excerpt(text))
	}
	return min(limit.FromSeconds(seconds), limit.Duration), err
}

// overTCP makes a flow one between two TCP agents.
func (app *object) overTCP(made *parts.Flow) error {
	source, sink := app.agent, app.agent.peer
	switch {
	case !sink.isAcker():
		return fmt.Errorf("ends at %s, which is an %s, where an %s is needed", lines.Excerpt(sink.name), sink.class, ackClass)
	case sink.peer != source:
		return fmt.Errorf("gets no ACKs: %s is not connected back to %s", lines.Excerpt(sink.name), lines.Excerpt(source.name))
	case source.inUse:
		return fmt.Errorf("shares %s with another application", lines.Excerpt(source.name))
	}
	source.inUse, made.TCP = true, source.tcp
	made.TCP.AckDelay, made.TCP.AckSize = sink.tcp.AckDelay, sink.tcp.AckSize
	made.Segment = source.size
	if !app.isFTP() {
		return nil
	}
	made.Size, made.Segment = source.size, 0
	return app.batches(made)
}

// batches notes what `produce`, `producemore` and `send` ask for, under the spell that each begins.
func (app *object) batches(made *parts.Flow) error {
	spell := 0
	for i, s := range app.switches {
		if s.amount == 0 || s.at == limit.Never {
			continue
		}
		segments := s.amount
		switch {
		case s.verb == "produce" && i > 0:
			return fmt.Errorf("has `produce` on line %d after another order; `producemore` adds to one", s.line)
		case s.verb == "send" && app.class == oldFTPClass:
			return errors.New("has `send`, which only an Application/FTP knows")
		case s.verb == "send":
			segments = (s.amount-1)/made.Size + 1
		}
		if made.TCP.Batches == nil {
			made.TCP.Batches = make([]int, len(made.Spells))
		}
		for made.Spells[spell].Start < s.at {
			spell++
		}
		made.TCP.Batches[spell] += min(segments, math.MaxInt32-made.TCP.Batches[spell])
	}
	return nil
}
