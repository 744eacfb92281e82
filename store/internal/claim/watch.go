package claim

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"
)

// A process rewrites a file in its claim at every Beat. One that has not for Patience counts as dead.
var (
	Beat     = 3 * time.Second
	Patience = 30 * time.Second
)

const beatFile = "beat"

func (h *Held) keepBeating(interval time.Duration) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-h.released:
			return
		case <-ticker.C:
			if h.Check() != nil {
				return
			}
		}
	}
}

// beat opens and closes the file each time, since only then must NFS show the text to other machines.
// The text keeps its length, so it needs no new space on a full disk.
func (h *Held) beat(flag int) error {
	file, err := os.OpenFile(h.path(beatFile), os.O_WRONLY|flag, 0o666)
	if err != nil {
		return err
	}
	host, _ := os.Hostname()
	_, err = fmt.Fprintf(file, "%12d %12d %q\n", h.beats.Add(1), time.Now().Unix(), host)
	return errors.Join(err, file.Close())
}

// LastBeat returns the time of a claim's last sign of life, by its own clock, or else the zero time. It
// also describes the process for a user.
func (c Claim) LastBeat() (at time.Time, process string) {
	text, _ := os.ReadFile(c.path(beatFile))
	var beats, seconds int64
	var host string
	if _, err := fmt.Sscanf(string(text), "%d %d %q", &beats, &seconds, &host); err != nil {
		return time.Time{}, fmt.Sprint("process ", c.owner.pid)
	}
	return time.Unix(seconds, 0), fmt.Sprintf("process %d on %s", c.owner.pid, host)
}

// A Life is what is known of a claim's process.
type Life int

// The kinds of life.
const (
	Unsure Life = iota
	Alive
	Dead
)

// A Watch judges claims by looking at them again and again. It never compares two machines' clocks.
type Watch map[string]*sighting

type sighting struct {
	text    string
	at      time.Time
	silence time.Duration
	beaten  bool
}

// Look returns what the looks so far say of a claim.
func (w Watch) Look(c Claim) Life {
	if life := c.Local(); life != Unsure {
		return life
	}
	text, err := os.ReadFile(c.path(beatFile))
	s, now := w[c.name], time.Now()
	switch {
	case s == nil:
		s = &sighting{text: string(text)}
		w[c.name] = s
	case err == nil && string(text) != s.text:
		*s = sighting{text: string(text), beaten: true}
	default: // a long gap may mean that this process, or the file system, stood still as well
		s.silence += min(now.Sub(s.at), Beat)
	}
	s.at = now
	switch {
	case s.silence >= Patience:
		return Dead
	case s.beaten && s.silence < 2*Beat:
		return Alive
	}
	return Unsure
}

// Judge watches claims until it is sure of each, or each other one has been silent for the given time.
// A claim that ends meanwhile is Dead.
func Judge(ctx context.Context, claims []Claim, silence time.Duration) ([]Life, error) {
	watch, lives := Watch{}, make([]Life, len(claims))
	for {
		waiting := false
		for i, c := range claims {
			if lives[i] != Unsure {
				continue
			}
			if _, err := os.Stat(c.path()); gone(err) {
				lives[i] = Dead
				continue
			}
			lives[i] = watch.Look(c)
			if lives[i] == Unsure && watch[c.name].silence < silence {
				waiting = true
			}
		}
		if !waiting {
			return lives, nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(Beat / 4):
		}
	}
}
