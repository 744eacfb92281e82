package kernel

import (
	"manetsweep/internal/keys"
	"manetsweep/kernel/scenario"
)

// KeyErrorf returns an error for the Validate method of a protocol's parameters, or for its constructor. It
// blames one of their keys, so that the message points to that key's line in the grid file.
func KeyErrorf(key, format string, args ...any) error { return keys.Errorf(key, format, args...) }

// Check returns the error that [New] would give, for settings that are valid in themselves. It builds a
// simulator only if that could fail: for a constructor that can refuse, or an attack that a protocol may lack.
func Check(config Config, protocol Definition, params any) error {
	luring := config.findClass(func(c *scenario.Class) bool { return c.Attack.Lure })
	if !protocol.canRefuse && luring == nil {
		return nil
	}
	_, err := New(config, protocol, params)
	return err
}
