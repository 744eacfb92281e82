// Package gpx reads the tracks of a GPX file, as GPS receivers and phones record them. Each track is a node.
package gpx

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/samples"
	"manetsweep/kernel/scenario/internal/track"
)

// Format is GPX 1.0 or 1.1.
var Format = format.Format[*track.Movement]{Name: "GPX", Matches: matches, Read: read}

var root = regexp.MustCompile(`(?s)^(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>|\s)*<(\w+:)?gpx[\s>]`)

func matches(l *lines.Reader) bool { return root.MatchString(strings.Join(l.Ahead(), "\n")) }

func read(l *lines.Reader) (*track.Movement, error) {
	log, err := ReadLog(l, false)
	if err != nil {
		return nil, err
	}
	return log.Movement(), nil
}

type file struct {
	*lines.Reader
	set     *samples.Set
	oneNode bool

	tracks int
	name   string // of the current track, as written
	id     string // of its node, once it has a position

	untimed, unread lines.Tally
}

// ReadLog reads a file's tracks. With oneNode, they are all of the same node.
func ReadLog(l *lines.Reader, oneNode bool) (*samples.Log, error) {
	f := file{Reader: l, set: samples.New(l), oneNode: oneNode}
	err := f.readElements()
	if syntax, isSyntax := errors.AsType[*xml.SyntaxError](err); isSyntax {
		return nil, l.ErrorAt(l.Number, "the XML is broken or cut short: %s", syntax.Msg)
	}
	switch {
	case err != nil:
		return nil, l.ErrorAt(l.Number, "%v", err)
	case f.set.Count == 0 && f.untimed.Count > 0:
		return nil, l.ErrorAt(0, "no point of its tracks has a <time>; a planned route does not say when a node is where")
	case f.set.Count == 0:
		return nil, l.ErrorAt(0, "has no track (<trk>) with points; waypoints and routes are not read")
	}
	l.WarnOf(&f.untimed, "line", "a point with no <time> is left out")
	l.WarnOf(&f.unread, "line", "waypoints and routes are not read, only tracks")
	return &samples.Log{Set: f.set, Degrees: true, AboveSea: true}, f.set.Close()
}

func (f *file) readElements() error {
	above := f.Number - 1
	decoder := xml.NewDecoder(f.Rest())
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil } // it is UTF-8 by now
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		f.Number = above + line
		if start, isStart := token.(xml.StartElement); isStart {
			err = f.readElement(decoder, &start)
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (f *file) readElement(decoder *xml.Decoder, start *xml.StartElement) error {
	switch start.Name.Local {
	case "gpx", "trkseg":
		return nil
	case "trk":
		f.tracks, f.name, f.id = f.tracks+1, "", ""
		return nil
	case "name":
		return decoder.DecodeElement(&f.name, start)
	case "trkpt":
		var p point
		if err := decoder.DecodeElement(&p, start); err != nil {
			return err
		}
		return f.add(p)
	case "wpt", "rte":
		f.unread.Add(f.Number)
	}
	return decoder.Skip()
}

type point struct {
	Latitude  string `xml:"lat,attr"`
	Longitude string `xml:"lon,attr"`
	Height    string `xml:"ele"`
	Time      string `xml:"time"`
}

func (f *file) add(p point) error {
	clock, height := strings.TrimSpace(p.Time), strings.TrimSpace(p.Height)
	if clock == "" {
		f.untimed.Add(f.Number)
		return nil
	}
	sample := samples.Sample{NoHeight: height == ""}
	var errTime, errX, errY, errZ error
	sample.Time, errTime = lines.Clock(clock)
	sample.At.X, errX = lines.Number("longitude", strings.TrimSpace(p.Longitude))
	sample.At.Y, errY = lines.Number("latitude", strings.TrimSpace(p.Latitude))
	sample.At.Z, errZ = lines.Number("height", cmp.Or(height, "0"))
	if err := cmp.Or(errTime, errX, errY, errZ); err != nil {
		return err
	}
	if !(track.Box{Low: sample.At, High: sample.At}).OnGlobe() {
		return fmt.Errorf("latitude %g and longitude %g are not on the globe", sample.At.Y, sample.At.X)
	}
	if f.id == "" {
		f.id = f.newID()
	}
	return f.set.Add(f.id, sample)
}

// newID names the node of the current track. Receivers often give every track the same name, or none.
func (f *file) newID() string {
	if f.oneNode {
		return "0"
	}
	id := cmp.Or(roster.Plain(strings.TrimSpace(f.name)), strconv.Itoa(len(f.set.IDs)))
	for f.set.Has(id) {
		id += fmt.Sprintf(" (track %d)", f.tracks)
	}
	return id
}
