// Package examples holds the grid files that "sweep init" writes.
package examples

import "embed"

// Grids has the example grid files, and the scenario files that they name.
//
// Deprecated: only sweep itself needs this.
//
//go:embed *.toml papers studies/*.toml studies/*.csv studies/city/*.gz
var Grids embed.FS
