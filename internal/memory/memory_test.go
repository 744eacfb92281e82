package memory

import (
	"os"
	"runtime"
	"syscall"
	"testing"
)

// The room may seem enough while the addresses that are left are too few for the block's own arenas.
func TestALargeBlockNeedsWholeArenas(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux tells of its limits")
	}
	var before syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &before); err != nil {
		t.Fatal(err)
	}
	defer Impose(Limit{Size: GB, Source: "the test", Room: Used() + 180*MB, ofAddresses: true})()
	defer Watch()()
	inUse := KB * system{files: os.DirFS("/")}.number("proc/self/status", "VmSize:")
	if err := syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: uint64(inUse + 170*MB), Max: before.Max}); err != nil {
		t.Fatal(err)
	}
	defer syscall.Setrlimit(syscall.RLIMIT_AS, &before) //nolint:errcheck // it only raises what was lowered
	allocate := func(size Size) (err error) {
		defer Catch(&err)
		Make[byte](int(size))
		return nil
	}
	if allocate(140*MB) == nil {
		t.Error("a block of three arenas was given addresses for two")
	}
	if err := allocate(100 * MB); err != nil {
		t.Error(err)
	}
}
