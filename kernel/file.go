package kernel

import "manetsweep/internal/keys"

// A File is a parameter that names a file, such as one of learnt weights:
//
//	Weights kernel.File `key:"weights" doc:"..."`
//
// A grid gives its name, relative to the grid file, and reads it before anything runs. The file counts in a
// run's ID by its content, and the results folder keeps a copy. So a protocol takes [File.Bytes], and never
// opens the file itself. To refuse what it finds there, see [DefineChecked].
type File keys.File

// NewFile returns a parameter's value for a program or a test that has no grid.
func NewFile(name string, content []byte) File { return File(keys.NewFile(name, string(content))) }

// Name returns the file's name, for messages. It is empty if no file is given.
func (f File) Name() string {
	name, _ := keys.File(f).Parts()
	return name
}

// Bytes returns a copy of the file's content.
func (f File) Bytes() []byte {
	_, content := keys.File(f).Parts()
	return []byte(content)
}
