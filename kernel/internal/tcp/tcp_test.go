package tcp

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

const ms = time.Millisecond

// overPath runs a sender and a plain sink on a path of 10 Mb/s and 50 ms each way, which loses the first
// copies of some segments.
func overPath(r *recorder, end time.Duration, lost ...int) {
	const segmentTime, ackTime = 552 * 800 * time.Nanosecond, 40 * 800 * time.Nanosecond
	var sink Sink
	sink.Reset(0)
	var free time.Duration
	for taken := 0; ; taken++ {
		for taken == len(r.sent) && r.Deadline() < end {
			r.Expire(r.Deadline())
		}
		if taken == len(r.sent) {
			return
		}
		e := r.sent[taken]
		if i := slices.Index(lost, e.number); i >= 0 {
			lost[i] = -1
			continue
		}
		free = max(free, e.at) + segmentTime
		back := free + ackTime + 100*ms
		r.expireUntil(min(back, end))
		if back >= end {
			return
		}
		sink.Receive(e.number, free+50*ms)
		r.Receive(sink.Acknowledge(), back)
	}
}

// byTenth lists the segments of each tenth of a second from some time on, with runs as first-last.
func byTenth(sent []event, from, until time.Duration) string {
	var tenths []string
	for ; from < until; from += 100 * ms {
		var runs []string
		for i := 0; i < len(sent); i++ {
			if first := sent[i]; first.at >= from && first.at < from+100*ms {
				for i+1 < len(sent) && sent[i+1].number == sent[i].number+1 && sent[i+1].at < from+100*ms {
					i++
				}
				runs = append(runs, strings.TrimSuffix(fmt.Sprint(first.number, "-", sent[i].number), fmt.Sprint("-", first.number)))
			}
		}
		tenths = append(tenths, strings.Join(runs, " "))
	}
	return strings.Join(tenths, " / ")
}

// The sequences were measured on ns-2.35.
func TestRecoveryFromThreeLosses(t *testing.T) {
	for variant, want := range map[Variant]string{
		Tahoe:   "22-23 / 24-27 / 43-48 / 49-58 / 59-68",
		Reno:    "43-49 /  / 22 / 24-25 / 50-53",
		NewReno: "43-49 22 50 / 51-53 24 54-55 / 24 54-59 / 60-64 / 65-70",
	} {
		r := started(usual(variant, 32), 0.5, Endless)
		overPath(r, 1100*ms, 20, 22, 24)
		if got := byTenth(r.sent, 0, 1100*ms); got != "0 / 1-2 / 3-6 / 7-14 / 15-30 / 31-42 20 / "+want {
			t.Errorf("variant %d sent %s\nwant %s after the first 20 again", variant, got, want)
		}
	}
}

func TestUnansweredSYN(t *testing.T) {
	r := started(usual(NewReno, 20), 0, Endless)
	r.expireUntil(220 * time.Second)
	r.Receive(0, 220*time.Second)
	if got, want := fmt.Sprint(r.sent), fmt.Sprint([]event{{0, 0}, {3e9, 0}, {9e9, 0}, {21e9, 0}, {45e9, 0}, {93e9, 0}, {153e9, 0}, {213e9, 0}, {220e9, 1}}); got != want {
		t.Errorf("sent %s, want %s", got, want)
	}
}

func TestIdleConnectionStartsSlowly(t *testing.T) {
	r := started(usual(Reno, 20), 0, 14)
	overPath(r, 5000*ms)
	if r.Deadline() != Never || len(r.sent) != 15 {
		t.Fatalf("sent %v, and the timer is at %v", r.sent, r.Deadline())
	}
	r.Offer(10)
	r.Send(5000 * ms)
	if !slices.Equal(r.sent[15:], []event{{5000 * ms, 15}}) {
		t.Errorf("sent %v", r.sent[15:])
	}
}

func TestLastSegmentAfterStop(t *testing.T) {
	for forgets, want := range map[bool]string{false: "2", true: ""} {
		config := usual(Tahoe, 20)
		config.ForgetsLast = forgets
		r := started(config, 0, Endless)
		r.Receive(0, 100*ms)
		r.Stop()
		r.Receive(1, 200*ms)
		r.expireUntil(500 * ms)
		if byTenth(r.sent, 400*ms, 500*ms) != want || len(r.sent) != 3+len(want) {
			t.Errorf("ForgetsLast %t: sent %v", forgets, r.sent)
		}
	}
}

func TestCapOnTheCongestionWindow(t *testing.T) {
	config := usual(NewReno, 20)
	config.MaxCongestion = 3
	r := started(config, 0, Endless)
	overPath(r, 500*ms)
	if byTenth(r.sent, 100*ms, 500*ms) != "1-2 / 3-5 / 6-8 / 9-11" {
		t.Errorf("sent %v", r.sent)
	}
}

func TestDelayedACKs(t *testing.T) {
	var sink Sink
	sink.Reset(100 * ms)
	for i, step := range []struct {
		segment int
		fresh   bool
		ack     int // or -1 if it waits
	}{
		{0, true, 0}, {1, true, -1}, {2, true, 2}, {3, true, -1}, {6, true, 3}, {5, true, 3}, {6, false, 3},
		{8, true, 3}, {4, true, 6}, {2, false, 6}, {7, true, 8}, {9, true, -1},
	} {
		now, ack := time.Duration(i)*ms, -1
		fresh := sink.Receive(step.segment, now)
		if sink.Deadline() == now {
			ack = sink.Acknowledge()
		}
		if fresh != step.fresh || ack != step.ack || ack < 0 && sink.Deadline() != now+100*ms {
			t.Errorf("step %d, %+v: fresh %t, ACK %d, deadline %v", i, step, fresh, ack, sink.Deadline())
		}
	}
}
