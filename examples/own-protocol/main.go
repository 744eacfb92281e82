// This program is sweep with more protocols, one in each file: the examples of
// docs/adding-a-protocol.md.
package main

import (
	"manetsweep/cli"
	"manetsweep/kernel"
)

// main gives the program every command of sweep, with the built-in protocols beside the new ones.
func main() { cli.Main(definitions...) }

var definitions = []kernel.Definition{
	signpostProtocol,
	strongAODV,
	watchdogAODV,
	aheadGPSR,
	patientDSR,
	timedDSR,
	thriftyAOMDV,
	etxOLSR,
}
