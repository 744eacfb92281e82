package grid

import (
	"fmt"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/keys"
	"manetsweep/kernel"
)

// Choices returns the values that a key can have, or nil if they are too many to list.
func Choices(key string, extra []kernel.Definition) []string {
	declared, err := catalog.New(extra)
	if err != nil || declared.Key(key) == nil {
		return nil
	}
	if declared.Key(key).Kind == keys.Bool {
		return []string{"true", "false"}
	}
	return declared.Key(key).Choices
}

// List describes the "protocols", "keys", "metrics" or "corrections" of this program, with the extra
// protocols beside the built-in ones. The first row holds the headings.
func List(topic string, extra []kernel.Definition) ([][]string, error) {
	declared, err := catalog.New(extra)
	if err != nil {
		return nil, err
	}
	switch topic {
	case "protocols":
		return declared.ProtocolRows(), nil
	case "keys":
		return append(catalog.KeyRows(declared.Keys), declared.ClassRows()...), nil
	case "metrics":
		return declared.MetricRows(), nil
	case "corrections":
		return correctionRows(), nil
	}
	return nil, fmt.Errorf("cannot list %q, only protocols, keys, metrics or corrections", topic)
}
