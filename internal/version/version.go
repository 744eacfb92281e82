// Package version names this build of the program.
package version

import "runtime/debug"

// stamp is set by the linker in builds that make starts.
var stamp string

// Program returns the release or commit that the program was built from.
func Program() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
