// Sweep simulates routing protocols for mobile ad hoc networks over a grid of settings, and stores
// the results as Parquet.
package main

import "manetsweep/cli"

func main() { cli.Main() }
