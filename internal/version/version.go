// Package version names this build: which sweep it has, and which program is built on that.
package version

import (
	"cmp"
	"reflect"
	"runtime/debug"
	"strings"
)

// stamp is set by the linker in builds that make starts.
var stamp string

// within stands between sweep's version and another program's name.
const within = " in "

type marker struct{}

// Program returns sweep's release or commit. In a program built on sweep, that program's package and
// version follow: "v1.2.0 in example.org/mine v0.3.0".
func Program() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return cmp.Or(stamp, "devel")
	}
	return describe(info, strings.TrimSuffix(reflect.TypeFor[marker]().PkgPath(), "/internal/version"))
}

// describe names a build, given the path of sweep's module.
func describe(info *debug.BuildInfo, sweep string) string {
	own := name(&info.Main)
	if info.Main.Path == sweep {
		own = cmp.Or(stamp, own)
		if info.Path == sweep+"/cmd/sweep" {
			return own
		}
		return own + within + info.Path
	}
	used := "devel"
	for _, module := range info.Deps {
		if module.Path == sweep {
			used = name(module)
		}
	}
	return cmp.Or(stamp, used) + within + info.Path + " " + own
}

// name gives a module's version. Under a replace directive, the version that is required says
// nothing of the code, so it gives the replacement's, and where that is.
func name(module *debug.Module) string {
	switch {
	case module.Replace != nil:
		return name(module.Replace) + " (" + module.Replace.Path + ")"
	case module.Version == "" || module.Version == "(devel)":
		return "devel"
	}
	return module.Version
}

// Host returns the package of the program in a text from [Program], or nothing for the stock program.
func Host(program string) string {
	at := strings.LastIndex(program, within)
	if at < 0 {
		return ""
	}
	host, _, _ := strings.Cut(program[at+len(within):], " ")
	return host
}
