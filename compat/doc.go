// Package compat holds the tests that keep every release working. It has no API.
//
// Each folder of testdata/releases is named for a released commit, and records what it promised:
//
//	api.txt      its exported Go names, which apidiff compares with the present ones
//	surface.txt  its commands, flags, protocols, keys, defaults, ranges and columns, a fact to a line
//	digests.txt  the digest of every protocol on every kind of link layer, in the grids of testdata/scenarios
//	grid.toml    a small study of AODV, DSR and AOMDV, with every table
//	folder/      that study as the release stored it, which must open, replay and extend
//	stored/      the folder's tables, as the release exported them
//	extended/    the same, after the release had extended the folder
//
// A digest may change only if grid/corrections.go names a correction for its point that the release lacked.
//
// "make compat" runs the tests, which need no git history. "make record-release COMMIT=..." adds a
// release. A record is never written again.
//
// test_package.py guards the names of the Python package. "make interop" runs it.
//
// One more test sees that go doc shows the fields and methods of every type that users can reach.
package compat
