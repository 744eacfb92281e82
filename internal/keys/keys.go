// Package keys reads the declarations of settings from struct tags, so that a key's name, unit,
// default, range and meaning stand once, beside the field that holds its value:
//
//	Wait time.Duration `key:"wait" default:"0.1" min:"0" max:"10" doc:"how long replies are collected"`
//
// A field is a bool, an int, a float64, a string, a [File] or a [time.Duration], which is written in seconds.
// The other tags are unit, and choices (words between commas) for a string. A struct field with a
// key is a table, whose keys get its name as a prefix; an embedded struct adds its keys as they
// are. Fields without a key are not settings.
//
// The tag when says where a key applies, as a condition in the language of package formula:
// when:"model == 'manhattan'". Elsewhere the key has no value, and no part in a run's ID. The tag needs has
// the same form, for a key that has no effect elsewhere but that released IDs count all the same. On a table
// or an embedded struct, either holds for every key inside. The tags title and labels ("cbr=CBR,tcp=TCP")
// say how figures show the key and its choices. The tags ns2 and ns3 give those simulators' defaults.
//
// A key that joins a released struct has the tag zero:"default" unless its zero value is harmless.
// Then a field left at zero, as in an older program's struct literal, stands for the default; see
// [FillZeros]. A bool with that tag holds whether the key is off its default.
package keys

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A Kind is the type of a key's value as a grid file writes it.
type Kind int

// The kinds, whose values are bool, int64, float64 and string.
const (
	Bool Kind = iota
	Int
	Float
	String
)

// A Key is one declared setting.
type Key struct {
	Name      string // dotted, as in "mobility.max_speed"
	Unit, Doc string
	Kind      Kind
	Default   any
	Min, Max  float64 // inclusive
	Choices   []string
	File      bool // the field is a [File]
	Tag       reflect.StructTag

	When, Needs []Clause
	Elsewhere   map[string]any // the defaults of "ns-2" and "ns-3", where they differ

	index         []int
	seconds       bool
	zeroIsDefault bool
}

// Of lists the keys of the struct that settings points to, in the order of their declaration. The
// list is shared, and must not be changed.
func Of(settings any) ([]Key, error) {
	table := reflect.TypeOf(settings).Elem()
	if declared, ok := parsed.Load(table); ok {
		return declared.([]Key), nil
	}
	declared, err := collect(table, "", nil)
	if err == nil {
		parsed.Store(table, declared)
	}
	return declared, err
}

// parsed holds each type's keys, since every point of a grid asks for them.
var parsed sync.Map

func collect(table reflect.Type, prefix string, at []int) ([]Key, error) {
	if table.Kind() != reflect.Struct {
		return nil, fmt.Errorf("settings must be a struct, not %s", table)
	}
	var found []Key
	for field := range table.Fields() {
		name, keyed := field.Tag.Lookup("key")
		index := slices.Concat(at, field.Index)
		tableName, isTable := Table(field)
		switch {
		case isTable:
			inner, err := collect(field.Type, prefix+tableName, index)
			if err != nil {
				return nil, err
			}
			for _, key := range inner {
				key.addClauses(field.Tag, strings.Count(key.Name, ".")-strings.Count(prefix, "."))
				found = append(found, key)
			}
		case keyed:
			key, err := declare(field, prefix+name, index)
			if err != nil {
				return nil, fmt.Errorf("key %s: %w", prefix+name, err)
			}
			if name == "model" && len(key.Choices) == 0 {
				key.Choices = modelsOf(table)
			}
			found = append(found, key)
		}
	}
	return found, nil
}

// modelsOf lists the tags model:"name" of a table's fields. They are the choices of its key "model".
func modelsOf(table reflect.Type) (names []string) {
	for field := range table.Fields() {
		if name, isModel := field.Tag.Lookup("model"); isModel {
			names = append(names, name)
		}
	}
	return names
}

func declare(field reflect.StructField, name string, index []int) (key Key, err error) {
	tag := field.Tag
	key = Key{Name: name, Unit: tag.Get("unit"), Doc: tag.Get("doc"), Tag: tag, index: index, zeroIsDefault: tag.Get("zero") == "default"}
	key.addClauses(tag, 0)
	text := tag.Get("default")
	switch kind := field.Type.Kind(); {
	case !field.IsExported():
		err = fmt.Errorf("field %s is not exported", field.Name)
	case field.Type == reflect.TypeFor[time.Duration]():
		key.Kind, key.Unit, key.seconds = Float, "s", true
	case isFile(field.Type) && text != "":
		err = errors.New("a file has no default; its name is empty unless a grid gives one")
	case isFile(field.Type):
		key.Kind, key.File = String, true
	case kind == reflect.Float64:
		key.Kind = Float
	case kind == reflect.Int:
		key.Kind = Int
	case kind == reflect.Bool:
		key.Kind = Bool
	case kind == reflect.String:
		key.Kind = String
		key.Choices = strings.FieldsFunc(tag.Get("choices"), func(r rune) bool { return r == ',' })
	default:
		err = fmt.Errorf("a setting cannot be a %s", field.Type)
	}
	if err != nil {
		return key, err
	}
	if key.Kind == Int || key.Kind == Float {
		if key.Min, err = strconv.ParseFloat(tag.Get("min"), 64); err != nil {
			return key, fmt.Errorf("min: %w", err)
		}
		if key.Max, err = strconv.ParseFloat(tag.Get("max"), 64); err != nil {
			return key, fmt.Errorf("max: %w", err)
		}
	}
	key.Elsewhere = map[string]any{}
	for simulator, tagName := range map[string]string{"ns-2": "ns2", "ns-3": "ns3"} {
		theirs, given := tag.Lookup(tagName)
		if !given {
			continue
		}
		key.Elsewhere[simulator], err = key.parse(theirs)
		if err != nil {
			return key, fmt.Errorf("%s: %w", tagName, err)
		}
	}
	key.Default, err = key.parse(text)
	return key, err
}

// parse reads a value from a tag.
func (k Key) parse(text string) (value any, err error) {
	switch k.Kind {
	case Float:
		value, err = strconv.ParseFloat(text, 64)
	case Int:
		value, err = strconv.ParseInt(text, 10, 64)
	case Bool:
		value, err = strconv.ParseBool(text)
	case String:
		value = text
	}
	if err != nil {
		return nil, err
	}
	return value, k.Check(value)
}

func (k *Key) addClauses(tag reflect.StructTag, outer int) {
	if text := tag.Get("when"); text != "" {
		k.When = append(k.When, Clause{text, outer})
	}
	if text := tag.Get("needs"); text != "" {
		k.Needs = append(k.Needs, Clause{text, outer})
	}
}

// Check says why a value of the key's kind is impossible.
func (k Key) Check(value any) error {
	switch v := value.(type) {
	case int64:
		return k.Check(float64(v))
	case float64:
		if !(v >= k.Min && v <= k.Max) {
			return fmt.Errorf("must be from %g to %s, not %g", k.Min, strings.TrimSpace(fmt.Sprintf("%g %s", k.Max, k.Unit)), v)
		}
	case string:
		if len(k.Choices) > 0 && !slices.Contains(k.Choices, v) {
			return fmt.Errorf("must be one of %s, not %q", strings.Join(k.Choices, ", "), v)
		}
	}
	return nil
}

// Set stores a value of the key's kind in settings. A key that names a file also takes a [File].
func (k Key) Set(settings, value any) {
	field := reflect.ValueOf(settings).Elem().FieldByIndex(k.index)
	if name, isName := value.(string); k.File && isName {
		value = File{name: name}
	} else if k.seconds {
		value = math.Round(value.(float64) * 1e9)
	} else if k.Kind == Bool && k.zeroIsDefault {
		value = value != k.Default
	}
	field.Set(reflect.ValueOf(value).Convert(field.Type()))
}

// Get returns the key's value in settings.
func (k Key) Get(settings any) any {
	field := reflect.ValueOf(settings).Elem().FieldByIndex(k.index)
	switch {
	case k.File:
		return field.Convert(fileType).Interface().(File).name
	case k.zeroIsDefault && field.IsZero():
		return k.Default
	case k.zeroIsDefault && k.Kind == Bool:
		return k.Default == false
	case k.seconds:
		return float64(field.Int()) / 1e9
	case k.Kind == Int:
		return field.Int()
	case k.Kind == Float:
		return field.Float()
	case k.Kind == Bool:
		return field.Bool()
	}
	return field.String()
}

// SetDefaults gives every key in settings its default. A faulty declaration is a bug, and panics.
func SetDefaults(settings any) {
	for _, key := range mustDeclare(settings) {
		key.Set(settings, key.Default)
	}
}

func mustDeclare(settings any) []Key {
	declared, err := Of(settings)
	if err != nil {
		panic(err)
	}
	return declared
}

// FillZeros writes out the defaults that zero fields stand for.
func FillZeros(settings any) {
	declared, _ := Of(settings) // CheckAll reports a faulty declaration
	for _, key := range declared {
		if key.zeroIsDefault && !key.File {
			key.Set(settings, key.Get(settings))
		}
	}
}

// CheckAll returns an [*Error] for the first key in settings that is outside its range.
func CheckAll(settings any) error {
	declared, err := Of(settings)
	if err != nil {
		return err
	}
	for _, key := range declared {
		if err := key.Check(key.Get(settings)); err != nil {
			return &Error{Key: key.Name, Reason: err.Error()}
		}
	}
	return nil
}

// An Error blames one key, so that the reader of a grid file can point to its line.
type Error struct {
	Key, Reason string
}

func (e *Error) Error() string { return e.Key + ": " + e.Reason }

// Errorf returns an [*Error] for key.
func Errorf(key, format string, args ...any) error {
	return &Error{Key: key, Reason: fmt.Sprintf(format, args...)}
}
