package main

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// keepToOneCore binds the calling goroutine, and the processes that it starts, to the first core that it may use.
// Its thread ends with it.
func keepToOneCore() error {
	runtime.LockOSThread()
	var allowed, one unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil {
		return err
	}
	core := 0
	for !allowed.IsSet(core) {
		core++
	}
	one.Set(core)
	return unix.SchedSetaffinity(0, &one)
}
