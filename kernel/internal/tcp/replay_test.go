package tcp

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

type event struct {
	at     time.Duration
	number int
}

// recorder notes what a sender sends.
type recorder struct {
	Sender
	sent []event
}

func (r *recorder) Transmit(segment int, _ bool) { r.sent = append(r.sent, event{r.now, segment}) }

func (r *recorder) expireUntil(end time.Duration) {
	for r.Deadline() < end {
		r.Expire(r.Deadline())
	}
}

func usual(variant Variant, window int) Config {
	return Config{Variant: variant, Window: window, Threshold: window, InitialWindow: 2, MinRTO: 200 * time.Millisecond, MaxRTO: time.Minute}
}

func started(config Config, phase float64, segments int) *recorder {
	r := new(recorder)
	r.Reset(config, phase, r)
	r.Offer(segments)
	r.Send(0)
	return r
}

func readRecord(t *testing.T, path string) (segments, acks []event) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		var seconds float64
		var kind string
		var e event
		if _, err := fmt.Sscan(line, &seconds, &kind, &e.number); err != nil {
			t.Fatal(err)
		}
		e.at = time.Duration(math.Round(seconds * 1e9))
		if kind == "ack" {
			acks = append(acks, e)
		} else {
			segments = append(segments, e)
		}
	}
	return segments, acks
}

// Given the ACKs that ns-2's sender got, ours must send the same segments in the same microsecond. The
// phase of ns-2's clock is random and unknown, so it is searched for.
func TestReplayOfNS2(t *testing.T) {
	for name, variant := range map[string]Variant{"tahoe": Tahoe, "reno": Reno, "newreno": NewReno} {
		paths, _ := filepath.Glob("testdata/" + name + "*.txt")
		if len(paths) == 0 {
			t.Fatalf("no record of %s", name)
		}
		for _, path := range paths {
			want, acks := readRecord(t, path)
			best := 0
			for phase := 0.0; phase < 1 && best < len(want); phase += 0.002 {
				r := started(usual(variant, 20), phase, Endless)
				for _, ack := range acks {
					r.expireUntil(ack.at)
					r.Receive(ack.number, ack.at)
				}
				r.expireUntil(want[len(want)-1].at + time.Microsecond)
				same := 0
				for same < min(len(want), len(r.sent)) && r.sent[same].number == want[same].number && (r.sent[same].at-want[same].at).Abs() <= time.Microsecond {
					same++
				}
				best = max(best, same)
			}
			if best < len(want) {
				t.Errorf("%s: only the first %d of %d segments agree; then ns-2 sent %v", path, best, len(want), want[best:min(best+3, len(want))])
			}
		}
	}
}
