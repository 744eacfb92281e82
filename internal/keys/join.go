package keys

import (
	"fmt"
	"reflect"
)

// partTag marks the fields of a joined struct.
const partTag = `keys:"part"`

// Join returns a struct type that has the keys of several, as if it embedded them. Unlike
// embedding, it works on types that are known only at run time.
func Join(parts ...reflect.Type) reflect.Type {
	fields := make([]reflect.StructField, len(parts))
	for i, part := range parts {
		fields[i] = reflect.StructField{Name: fmt.Sprint("Part", i), Type: part, Tag: partTag}
	}
	return reflect.StructOf(fields)
}

// Parts returns pointers to the parts of settings, if it points to a type from [Join].
func Parts(settings any) (parts []any) {
	whole := reflect.Indirect(reflect.ValueOf(settings))
	if whole.Kind() != reflect.Struct {
		return nil
	}
	for field, value := range whole.Fields() {
		if field.Tag == partTag {
			parts = append(parts, value.Addr().Interface())
		}
	}
	return parts
}

// Validate asks the Validate method of settings, or of each of its parts, if there is one.
func Validate(settings any) error {
	if whole, ok := settings.(interface{ Validate() error }); ok {
		return whole.Validate()
	}
	for _, part := range Parts(settings) {
		if err := Validate(part); err != nil {
			return err
		}
	}
	return nil
}

// Table reports whether a field holds further declarations, and gives the prefix of their names.
func Table(field reflect.StructField) (prefix string, ok bool) {
	if field.Type.Kind() != reflect.Struct || isFile(field.Type) {
		return "", false
	}
	if name, keyed := field.Tag.Lookup("key"); keyed {
		return name + ".", true
	}
	return "", field.Anonymous || field.Tag == partTag
}
