package scenario

import (
	"fmt"
	"path/filepath"
	"time"

	"manetsweep/internal/textfile"
	"manetsweep/kernel/scenario/internal/format/activity"
	"manetsweep/kernel/scenario/internal/format/nodefiles"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/track"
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
	format   string
	movement *Movement
	activity []activity.Node
	flows    []Flow
	joules   []float64

	active map[*Movement]*Movement // each movement, under this activity

	// A movement that is wider than a field has a part for each run.
	parts     map[Spell]*Movement
	firstPart *Movement
}

// Load reads the file that one of the keys mobility.file, mobility.activity_file, traffic.file and
// energy.file names.
func (l *Loader) Load(key, path string) (*File, error) {
	f := &File{path: path}
	var err error
	switch key {
	case "mobility.file":
		return l.LoadMovement(path, &Mobility{})
	case "mobility.activity_file":
		f.active = map[*Movement]*Movement{}
		f.activity, f.Warnings, err = lines.ReadFile(&l.finder, path, notingFormat(f, parseActivity))
	case "traffic.file":
		f.flows, f.Warnings, err = lines.ReadFile(&l.finder, path, notingFormat(f, parseTraffic))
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

// notingFormat wraps a parser, so that the file learns the name of its format.
func notingFormat[T any](f *File, parse func(*lines.Reader) (T, error)) func(*lines.Reader) (T, error) {
	return func(l *lines.Reader) (T, error) {
		read, err := parse(l)
		f.format = l.Format
		return read, err
	}
}

// LoadMovement reads a movement file. Of how, it heeds Columns and TimeUnit.
func (l *Loader) LoadMovement(path string, how *Mobility) (*File, error) {
	f := &File{path: path}
	var err error
	f.movement, f.Warnings, err = lines.ReadFile(&l.finder, path, notingFormat(f, func(r *lines.Reader) (*Movement, error) {
		r.Columns, r.TimeUnit = how.Columns, how.TimeUnit
		return parseMovement(r)
	}))
	if err != nil {
		return nil, err
	}
	f.Companions = f.movement.file.Companions
	return f, f.nameContent(how, path)
}

// LoadNodeFiles reads the files that how.NodeFiles names, whose paths are given relative to a folder.
func (l *Loader) LoadNodeFiles(folder string, files []string, how *Mobility) (*File, error) {
	all := &lines.Reader{Path: how.NodeFiles, Finder: &l.finder, Columns: how.Columns, TimeUnit: how.TimeUnit}
	read, err := nodefiles.Read(all, folder, files)
	if err != nil {
		return nil, err
	}
	f := &File{path: how.NodeFiles, format: all.Format}
	if f.movement, err = checked(all, read); err != nil {
		return nil, err
	}
	f.Warnings = all.Warnings
	paths := make([]string, len(files))
	for i, file := range files {
		paths[i] = filepath.Join(folder, file)
	}
	return f, f.nameContent(how, paths...)
}

// nameContent sets Content. Tables that the grid says how to read count by their text. So a file has one
// fingerprint, and one copy in the results, under all the values of an axis such as mobility.time_unit.
func (f *File) nameContent(how *Mobility, paths ...string) (err error) {
	if how.Columns == "" && how.TimeUnit == 0 {
		f.Content = f.fingerprint()
		return nil
	}
	var names []string
	if how.NodeFiles != "" {
		names = f.movement.file.Names
	}
	f.Content, err = fingerprintOfText(names, paths)
	return err
}

// Shifts reports whether the file is an activity file of the ONE, whose times are moved along with those of
// a movement.
func (f *File) Shifts(m *Movement) bool {
	return f.format == activity.ONE.Name && m != nil && m.file != nil && m.file.ClockShift > 0
}

func parseActivity(l *lines.Reader) ([]activity.Node, error) { return parse(l, activityFormats) }

// Give makes the file's content that which the settings are given. An activity file comes after its
// movement file. Give is safe for concurrent use once it has been called for each such pair, and for
// each stretch of time.
//
// The Tracks of a trace that is held packed are nil; [Instance.Draw] gives those of a run.
func (f *File) Give(s *Settings) error {
	switch {
	case f.movement != nil && f.movement.file.wide:
		part, err := f.partFor(s.onFileClock())
		s.Mobility.Given = part
		return err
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
		if f.Shifts(given) {
			m.Presence[node] = earlier(listed.Stays, given.file.ClockShift)
		}
	}
	for node, stays := range m.Presence {
		if stays == nil {
			m.Presence[node], m.unlisted = []Spell{{Start: 0, Stop: never}}, m.unlisted+1
		}
	}
	return &m, nil
}

// earlier returns some stays on a clock that starts later. The result is empty, but not nil, if none is left.
func earlier(stays []Spell, by time.Duration) []Spell {
	moved := []Spell{}
	for _, stay := range stays {
		moved = track.WithStay(moved, Spell{Start: max(stay.Start-by, 0), Stop: stay.Stop - by})
	}
	return moved
}
