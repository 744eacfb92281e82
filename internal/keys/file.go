package keys

import "reflect"

// A File is the field of a key that names a file. The key's value is the name, and the reader of a grid adds
// the content. Package kernel gives this type to protocols.
type File struct{ name, content string }

// NewFile returns a file that has been read.
func NewFile(name, content string) File { return File{name, content} }

// Parts returns what [NewFile] was given.
func (f File) Parts() (name, content string) { return f.name, f.content }

var fileType = reflect.TypeFor[File]()

func isFile(field reflect.Type) bool {
	return field.Kind() == reflect.Struct && field.ConvertibleTo(fileType)
}
