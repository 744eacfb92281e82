package fcd

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/track"
)

// XML is what sumo --fcd-output writes. It is scanned here, tag by tag, since encoding/xml would take
// minutes over a city's trace.
var XML = format.Format[*track.Movement]{Name: "SUMO's floating car data", Example: "<fcd-export>", Matches: isXML, Read: readXML}

const root = "fcd-export"

var firstElement = regexp.MustCompile(`(?s)^(?:<\?.*?\?>|<!--.*?-->|\s)*<([\w.:-]+)`)

// isXML also passes a file whose root lies beyond the lines that it sees.
func isXML(l *lines.Reader) bool {
	head := strings.Join(l.Ahead(), "\n")
	found := firstElement.FindStringSubmatch(head)
	return head[0] == '<' && (found == nil || found[1] == root)
}

type document struct {
	*trace
	opened, closed, inStep bool
	unread                 lines.Tally
}

func readXML(l *lines.Reader) (*track.Movement, error) {
	d := document{trace: newTrace(l)}
	for {
		tag, found := nextTag(l)
		if !found {
			break
		}
		if err := d.read(tag); err != nil {
			return nil, l.ErrorAt(l.Number, "%v", err)
		}
	}
	if !d.closed {
		return nil, l.ErrorAt(l.Number, "the file ends before </%s>; did SUMO finish writing it?", root)
	}
	l.WarnOf(&d.unread, "line", "an element that is no vehicle, person or container is not read")
	return d.movement()
}

// nextTag returns what stands between the next < and its >.
func nextTag(l *lines.Reader) (tag string, found bool) {
	for opened := false; !opened; {
		tag, found = l.Until('>')
		if !found {
			return "", false
		}
		_, tag, opened = strings.Cut(tag, "<")
	}
	comment := strings.HasPrefix(tag, "!--")
	var quote byte
	var whole strings.Builder // of a tag that holds a > itself
	for part := tag; ; {
		if !comment {
			quote = openQuote(part, quote)
		}
		ends := quote == 0 && (!comment || strings.HasSuffix(part, "-->"))
		if ends && whole.Len() == 0 {
			return part[:len(part)-1], true
		}
		whole.WriteString(part)
		if ends {
			return whole.String()[:whole.Len()-1], true
		}
		part, found = l.Until('>')
		if !found || whole.Len() > lines.MaxLength {
			return "", false
		}
	}
}

// openQuote returns the quote that is open after a text, or 0, given the one that was open before.
func openQuote(text string, quote byte) byte {
	if quote == 0 && !strings.Contains(text, "'") && strings.Count(text, `"`)%2 == 0 {
		return 0
	}
	for _, c := range []byte(text) {
		if c == quote {
			quote = 0
		} else if quote == 0 && (c == '"' || c == '\'') {
			quote = c
		}
	}
	return quote
}

var geoOption = regexp.MustCompile(`<fcd-output\.geo\s+value\s*=\s*["'](?i:true|1|yes|on|x|t)["']`)

func (d *document) read(tag string) error {
	tag, empty := strings.CutSuffix(tag, "/")
	name, attributes := tag, ""
	if end := strings.IndexAny(tag, " \t\n"); end >= 0 {
		name, attributes = tag[:end], tag[end:]
	}
	switch kind := slices.Index(kinds[:], name); {
	case kind >= 0 && d.inStep:
		return d.readPosition(kind, attributes)
	case strings.HasPrefix(tag, "!"), strings.HasPrefix(tag, "?"):
		d.degrees = d.degrees || geoOption.MatchString(tag)
	case d.closed:
		return fmt.Errorf("the file goes on after </%s>", root)
	case !d.opened && name != root:
		return fmt.Errorf("unknown format: the XML's root is %s, and that of floating car data is %s", lines.Excerpt(name), root)
	case name == root:
		d.opened, d.closed = true, empty
	case name == "/"+root:
		d.closed = true
	case kind >= 0:
		return fmt.Errorf("a %s stands outside any timestep", name)
	case name == "timestep":
		d.inStep = !empty
		return d.readStep(attributes)
	case name == "/timestep":
		d.inStep = false
	case name == "fcd-output.geo": // later versions keep their configuration in an element
		d.degrees = geoOption.MatchString("<" + tag)
	case d.inStep && !strings.HasPrefix(name, "/") && name != "param":
		d.unread.Add(d.Number)
	}
	return nil
}

func (d *document) readStep(attributes string) error {
	var text string
	err := eachAttribute(attributes, func(name, value string) {
		if name == "time" {
			text = value
		}
	})
	at, errTime := lines.Clock(strings.TrimSpace(text))
	if err := cmp.Or(err, errTime); err != nil {
		return err
	}
	return d.step(at)
}

func (d *document) readPosition(kind int, attributes string) error {
	id, x, y, z := "", "", "", "0"
	err := eachAttribute(attributes, func(name, value string) {
		switch name {
		case "id":
			id = value
		case "x":
			x = value
		case "y":
			y = value
		case "z":
			z = value
		}
	})
	if err == nil && (x == "" || y == "") {
		err = fmt.Errorf("the %s %s has no x and y; add them to --fcd-output.attributes", kinds[kind], lines.Excerpt(id))
	}
	east, errX := lines.Number("coordinate", strings.TrimSpace(x))
	north, errY := lines.Number("coordinate", strings.TrimSpace(y))
	up, errZ := lines.Number("coordinate", strings.TrimSpace(z))
	if err := cmp.Or(err, errX, errY, errZ); err != nil {
		return err
	}
	return d.add(kind, html.UnescapeString(id), track.Point{X: east, Y: north, Z: up})
}

func eachAttribute(text string, visit func(name, value string)) error {
	for {
		name, rest, found := strings.Cut(text, "=")
		name = strings.TrimSpace(name)
		if !found && name == "" {
			return nil
		}
		rest = strings.TrimSpace(rest)
		if rest == "" || rest[0] != '"' && rest[0] != '\'' {
			return fmt.Errorf("the attribute %s needs a value in quotes", lines.Excerpt(name))
		}
		var value string
		value, text, found = strings.Cut(rest[1:], rest[:1])
		if !found || strings.Contains(name, "<") {
			return errors.New("a tag or a quote is never closed")
		}
		visit(name, value)
	}
}
