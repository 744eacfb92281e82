// Package examples holds the grid files that "sweep init" writes.
package examples

import "embed"

// Grids has the example grid files.
//
//go:embed *.toml
var Grids embed.FS
