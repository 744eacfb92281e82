package scenario

import (
	"reflect"
	"slices"
	"strings"
	"sync"

	"manetsweep/internal/keys"
)

// The structs Mobility and Traffic list their models, each as a field with the tag model:"name". The
// tag makes the name a choice of the key "model". The field's type has a method, describe, which says
// what the model does. If the type is a struct of keys, those are the model's own. The keys of the
// older models are fields of Mobility and Traffic themselves, where released programs expect them.
var (
	movementModels = sync.OnceValue(modelsIn[Mobility, movementModel])
	trafficModels  = sync.OnceValue(modelsIn[Traffic, trafficModel])
)

// A listed is a model with what its line in the list says.
type listed[Model any] struct {
	name    string
	ownKeys []keys.Key
	model   Model
}

func modelsIn[Table, Model any]() (models []listed[Model]) {
	for field := range reflect.TypeFor[Table]().Fields() {
		name, isModel := field.Tag.Lookup("model")
		if !isModel {
			continue
		}
		value := reflect.New(field.Type).Interface()
		ownKeys, _ := keys.Of(value) // a faulty declaration is reported with those of the whole table
		models = append(models, listed[Model]{name, ownKeys, value.(interface{ describe() Model }).describe()})
	}
	return models
}

// find returns the model with a name, or nil.
func find[Model any](models []listed[Model], name string) *listed[Model] {
	for i := range models {
		if models[i].name == name {
			return &models[i]
		}
	}
	return nil
}

// reads reports whether a key is the model's own, or one of the shared keys that it names.
func (l *listed[Model]) reads(key, shared string) bool {
	return hasWord(shared, key) || slices.ContainsFunc(l.ownKeys, func(own keys.Key) bool { return own.Name == key })
}

func hasWord(words, wanted string) bool {
	for word := range strings.FieldsSeq(words) {
		if word == wanted {
			return true
		}
	}
	return false
}

// Applies is false for a key of the scenario that the chosen models do not read.
func (s *Settings) Applies(key string) bool {
	table, name, _ := strings.Cut(key, ".")
	switch {
	case table == "mobility":
		return s.movementReads(name)
	case table == "traffic":
		return s.Traffic.reads(name)
	case table == "class":
		return s.classReads(name)
	case key == "depth":
		return s.anyMovement(func(m *Mobility) bool { return m.Model != fromFile })
	case key == "energy.initial_min", key == "energy.initial_max":
		return s.drawnBatteries() > 0
	}
	return true
}
