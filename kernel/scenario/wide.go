package scenario

import (
	"errors"
	"fmt"
)

// A log may spread wider than the largest field: a taxi leaves the city in the afternoon, but the run is in the
// morning. Each run then gets a movement of its own, which holds only its stretch of time.

// partFor returns the movement of one run.
func (f *File) partFor(run Spell) (*Movement, error) {
	if part := f.parts[run]; part != nil {
		return part, nil
	}
	read := *f.movement.file.Movement
	var err error
	read.Packed, err = read.Within(run)
	read.Origin = read.Packed.Origin()
	part := surveyed(&read)
	part.file.onlyFor = &run
	if err == nil {
		err = part.checkSpan()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: during the run, from %s to %s s on its clock, %w", f.path, seconds(run.Start), seconds(run.Stop), err)
	}
	if f.parts == nil {
		f.parts, f.firstPart = map[Spell]*Movement{}, part
	}
	f.parts[run] = part
	return part, nil
}

// checkSpan says why a file's movement does not fit on a field.
func (m *Movement) checkSpan() error {
	err := checkSpan(m.file.bounds)
	if err != nil && m.file.Projected {
		return fmt.Errorf("%w; the file's coordinates were read as degrees of longitude and latitude", err)
	}
	return err
}

// checkRun finds a run that has changed since the movement was cut to it.
func (m *Movement) checkRun(run Spell) error {
	if m.file != nil && m.file.onlyFor != nil && *m.file.onlyFor != run {
		return errors.New("is wider than a field, and is cut to each run as it is read; so duration and mobility.file_start cannot be expressions")
	}
	return nil
}
