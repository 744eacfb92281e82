package folder

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"manetsweep/store/internal/claim"
)

// The role of a claim is a shard's label, or one of these.
const (
	settingUp  = "setup"   // creates or extends the study
	checking   = "check"   // compares a new program with the stored rows
	submitting = "submit"  // has the zero Shard
	compacting = "compact" // merges parts
)

// excludes reports whether two roles must not be held at once. Shards of one count are disjoint, as
// long as they were dealt from one study.
func excludes(a, b string) bool {
	if a == b || a == settingUp || b == settingUp {
		return true
	}
	x, y := parseShard(a), parseShard(b)
	return x.Count > 0 && y.Count > 0 && x.Count != y.Count
}

// A waiter takes claims on a folder, each when no living process is in its way.
type waiter struct {
	dir   string
	warn  func(message string)
	watch claim.Watch

	pause time.Duration
	last  claim.Claim // in the way
	since time.Time
	told  bool
}

func newWaiter(dir string, warn func(string)) *waiter {
	return &waiter{dir: dir, warn: warn, watch: claim.Watch{}, pause: 10 * time.Millisecond}
}

// try returns a claim, and the others that there were once it had been made. Or else it pauses, and returns nil.
func (w *waiter) try(ctx context.Context, role string) (*claim.Held, []claim.Claim, error) {
	others, err := claim.List(w.dir)
	if err != nil {
		return nil, nil, err
	}
	blocker, err := w.clear(others, role)
	if err != nil {
		return nil, nil, err
	}
	if blocker != nil {
		w.tell(*blocker)
		return nil, nil, w.sleep(ctx)
	}
	held, err := claim.Take(w.dir, role)
	if errors.Is(err, claim.ErrLost) {
		return nil, nil, w.sleep(ctx)
	} else if err != nil {
		return nil, nil, err
	}
	others, err = held.Others()
	if err == nil && !slices.ContainsFunc(others, func(c claim.Claim) bool { return excludes(role, c.Role) }) {
		return held, others, nil
	}
	held.Release() // another came at the same moment
	if err != nil {
		return nil, nil, err
	}
	return nil, nil, w.sleep(ctx)
}

// clear evicts the claims of dead processes, and returns one that is still in the way, if there is any.
func (w *waiter) clear(claims []claim.Claim, role string) (blocker *claim.Claim, err error) {
	for _, c := range claims {
		life, inWay := c.Local(), excludes(role, c.Role)
		if life == claim.Unsure && inWay {
			life = w.watch.Look(c)
			if life == claim.Dead {
				w.warn(fmt.Sprintf("taking over from %s, which has shown no sign of life for %v", describe(c), claim.Patience))
			}
		}
		switch {
		case life == claim.Dead:
			if err := c.Evict(); err != nil && inWay {
				return nil, err
			}
		case inWay && life == claim.Alive:
			return &c, nil
		case inWay && blocker == nil:
			blocker = &c
		}
	}
	return blocker, nil
}

// tell says once whom the process waits for, unless that is over in a moment.
func (w *waiter) tell(blocker claim.Claim) {
	if blocker != w.last {
		w.last, w.since = blocker, time.Now()
		return
	}
	if w.told || parseShard(blocker.Role).Count == 0 && time.Since(w.since) < claim.Beat {
		return
	}
	w.told = true
	message := fmt.Sprintf("waiting for %s, which is writing to %s", describe(blocker), w.dir)
	if blocker.Local() == claim.Unsure {
		message += fmt.Sprintf("; if it has died, this takes %v", claim.Patience)
	}
	w.warn(message)
}

func describe(c claim.Claim) string {
	_, process := c.LastBeat()
	if shard := parseShard(c.Role); shard.Count > 1 {
		return fmt.Sprintf("shard %d/%d (%s)", shard.Index, shard.Count, process)
	}
	return fmt.Sprintf("another sweep (%s)", process)
}

// sleep takes a random and growing time, so that processes which met do not meet again.
func (w *waiter) sleep(ctx context.Context) error {
	pause := w.pause/2 + rand.N(w.pause/2)
	w.pause = min(2*w.pause, claim.Beat/3)
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}
