package protocols_test

import (
	"fmt"
	"testing"

	"manetsweep/kernel"
	"manetsweep/protocols"
)

// eachProtocol runs a test for every built-in protocol, under its name.
func eachProtocol(t *testing.T, test func(t *testing.T, protocol kernel.Definition)) {
	for _, protocol := range protocols.Builtin() {
		t.Run(protocol.Name(), func(t *testing.T) { test(t, protocol) })
	}
}

func build(t *testing.T, config kernel.Config, protocol kernel.Definition) *kernel.Simulator {
	t.Helper()
	sim, err := kernel.New(config, protocol, nil)
	if err != nil {
		t.Fatal(err)
	}
	return sim
}

// everything spells out a result, so that two can be compared although they hold NaNs.
func everything(r *kernel.Result) string { return fmt.Sprintf("%+v", *r) }
