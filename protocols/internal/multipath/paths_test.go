package multipath_test

import (
	"testing"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/multipath"
	"manetsweep/protocols/internal/multipath/pathtest"
)

func TestPathsAreLoopFreeAndNodeDisjoint(t *testing.T) {
	pathtest.Check(t, false, func(net *kernel.Net, params *multipath.Params) pathtest.Protocol {
		return multipath.New(net, params, multipath.Variant{})
	})
}

func TestPathsAreLoopFreeAndLinkDisjoint(t *testing.T) {
	pathtest.Check(t, true, func(net *kernel.Net, params *multipath.Params) pathtest.Protocol {
		return multipath.New(net, params, multipath.Variant{LinkDisjoint: true})
	})
}
