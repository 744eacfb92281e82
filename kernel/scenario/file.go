package scenario

import (
	"fmt"

	"manetsweep/internal/textfile"
	"manetsweep/kernel/scenario/internal/format/activity"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
)

// A Loader reads the files of a study, and lists a folder only once however many lie in it. The zero
// value is ready.
//
// Deprecated: only sweep itself needs this. Use [ReadMovement], [ReadTraffic] or [ReadBatteries].
type Loader struct{ finder textfile.Finder }

// A File is a scenario file that has been read, for any number of settings. It holds a trace of samples
// packed, and a run unpacks only its own part.
//
// Deprecated: only sweep itself needs this.
type File struct {
	// Content is a fingerprint of what the file says, whatever its name, encoding, packing and comments.
	Content    string
	Companions []string // the other files that were read with it
	Warnings   []string

	path     string
	movement *Movement
	activity []activity.Node
	flows    []Flow
	joules   []float64

	active map[*Movement]*Movement // each movement, under this activity
}

// Load reads the file that one of the keys mobility.file, mobility.activity_file, traffic.file and
// energy.file names.
func (l *Loader) Load(key, path string) (*File, error) {
	f := &File{path: path}
	var err error
	switch key {
	case "mobility.file":
		f.movement, f.Warnings, err = lines.ReadFile(&l.finder, path, parseMovement)
		if err == nil {
			f.Companions = f.movement.file.Companions
		}
	case "mobility.activity_file":
		f.active = map[*Movement]*Movement{}
		f.activity, f.Warnings, err = lines.ReadFile(&l.finder, path, parseActivity)
	case "traffic.file":
		f.flows, f.Warnings, err = ReadTraffic(path)
	case "energy.file":
		f.joules, f.Warnings, err = ReadBatteries(path)
	default:
		err = fmt.Errorf("%s is no key of a scenario file", key)
	}
	if err != nil {
		return nil, err
	}
	f.Content = f.fingerprint()
	return f, nil
}

func parseActivity(l *lines.Reader) ([]activity.Node, error) { return parse(l, activityFormats) }

// Give makes the file's content that which the settings are given. An activity file comes after its
// movement file. Give is safe for concurrent use once it has been called for each such pair.
//
// The Tracks of a trace that is held packed are nil; [Instance.Draw] gives those of a run.
func (f *File) Give(s *Settings) error {
	switch {
	case f.movement != nil:
		s.Mobility.Given = f.movement
	case f.flows != nil:
		s.Traffic.Given = f.flows
	case f.joules != nil:
		s.Batteries.Given = f.joules
	case s.Mobility.Given != nil:
		m, known := f.active[s.Mobility.Given]
		if !known {
			var err error
			if m, err = f.activate(s.Mobility.Given); err != nil {
				return err
			}
			f.active[s.Mobility.Given] = m
		}
		s.Mobility.Given = m
	}
	return nil
}

// activate returns the movement with the presence that the file gives.
func (f *File) activate(given *Movement) (*Movement, error) {
	if given.Presence != nil {
		return nil, fmt.Errorf("%s: is not needed: the movement file says itself when its nodes come and go", f.path)
	}
	m := *given
	m.Presence, m.windows = make([][]Spell, m.nodes()), new(windows)
	for _, listed := range f.activity {
		node, known := m.numberOf(listed.ID)
		if m.file == nil || m.file.Names == nil {
			node, known = roster.Number(listed.ID)
		}
		if !known || node >= m.nodes() {
			return nil, fmt.Errorf("%s: the movement file has no node %s; were the two written together?", lines.Place(f.path, listed.Line), lines.Excerpt(listed.ID))
		}
		m.Presence[node] = listed.Stays
	}
	for node, stays := range m.Presence {
		if stays == nil {
			m.Presence[node], m.unlisted = []Spell{{Start: 0, Stop: never}}, m.unlisted+1
		}
	}
	return &m, nil
}
