package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// An interrupt is the signal that ended a command.
type interrupt syscall.Signal

func (i interrupt) Error() string { return syscall.Signal(i).String() }

func (interrupt) Unwrap() error { return context.Canceled }

func (i interrupt) status() int { return 128 + int(i) }

// catchSignals returns a context that ends with the first signal. A command that has nothing to save
// exits at once. Later signals are ignored, as a scheduler may send one to both a job and its group.
func (p *program) catchSignals() context.Context {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancelCause(context.Background())
	go func() {
		cause := interrupt((<-signals).(syscall.Signal))
		cancel(cause)
		if !p.saving.Load() {
			os.Exit(cause.status())
		}
	}()
	return ctx
}
