//go:build faults

package folder

import (
	"os"
	"strconv"
	"syscall"
	"time"

	"manetsweep/store/internal/claim"
)

// A build for crash tests commits often, and soon gives up on a silent process. It kills itself at the
// step that SWEEP_DIE_AT_STEP gives, and stops at SWEEP_STOP_AT_STEP. With SWEEP_MACHINE it sees, and
// is seen by, only processes with the same one.
func init() {
	firstCommit, longestWait = 20*time.Millisecond, 20*time.Millisecond
	claim.Beat, claim.Patience = 100*time.Millisecond, 700*time.Millisecond
	if machine := os.Getenv("SWEEP_MACHINE"); machine != "" {
		claim.Machine = func() string { return machine }
	}
	die, _ := strconv.Atoi(os.Getenv("SWEEP_DIE_AT_STEP"))
	stop, _ := strconv.Atoi(os.Getenv("SWEEP_STOP_AT_STEP"))
	steps := 0
	claim.Step = func() {
		steps++
		switch steps {
		case die:
			_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
			time.Sleep(time.Minute)
		case stop:
			_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP)
			time.Sleep(10 * time.Millisecond) // the signal may go to another thread
		}
	}
}
