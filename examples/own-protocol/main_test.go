package main

import (
	"testing"

	"manetsweep/protocols/conformance"
)

// Signpost has this test in its own file.
func TestTheVariantsConform(t *testing.T) {
	for _, protocol := range definitions[1:] {
		t.Run(protocol.Name(), func(t *testing.T) { conformance.Check(t, protocol) })
	}
}
