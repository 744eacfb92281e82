package toolkit

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"manetsweep/kernel"
)

func TestALateCopyIsNewOnlyToAForgetfulMemory(t *testing.T) {
	// Node 0 sees the flood every 2 s from 1 s on, and forgets it at 12 s. Node 1 sees it once.
	for last, declare := range map[string]func(*kernel.Net, time.Duration) *Floods[int]{"0:1": NewForgetfulFloods[int], "late": NewFloods[int]} {
		var got []string
		scene(t, func(net *kernel.Net) script {
			seen := declare(net, 6*time.Second)
			return script{reset: func() {}, originate: func(n kernel.Node, p *kernel.Packet) {
				net.Drop(p, kernel.NoRoute)
				known := seen.Note(n, 1) != nil
				visits, first := seen.Visit(n, 2, 1)
				if visits == nil && !first {
					got = append(got, "late")
					return
				}
				*visits++
				if known == first || seen.Once(n, 2, 1) {
					t.Errorf("at %v: known %t, first %t", net.Now(), known, first)
				}
				got = append(got, fmt.Sprint(n, ":", *visits))
			}}
		}).Flow(0, 2, 1, 14, 0.5).Flow(1, 2, 2, 3, 1).Run(20)
		if want := []string{"0:1", "1:1", "0:2", "0:3", "0:4", "0:5", "0:6", last}; !slices.Equal(got, want) {
			t.Errorf("visits %q, want %q", got, want)
		}
	}
}

func TestBitsForgetAsNotesDo(t *testing.T) {
	firsts := 0
	scene(t, func(net *kernel.Net) script {
		notes, bits := NewForgetfulFloods[int](net, time.Second), NewForgetfulFloods[struct{}](net, time.Second)
		return script{reset: func() {}, originate: func(n kernel.Node, p *kernel.Packet) {
			flood := kernel.Flood(1 + 5*net.Random(n))
			known, want := bits.Note(n, flood) != nil, notes.Once(n, 2, flood)
			if known == want || bits.Once(n, 2, flood) != want {
				t.Errorf("at %v, flood %d is new to node %d: %t", net.Now(), flood, n, !want)
			}
			if want {
				firsts++
			}
			net.Drop(p, kernel.NoRoute)
		}}
	}).Flow(0, 2, 1, 100, 5).Flow(1, 2, 1.3, 100, 2).Run(100)
	if firsts < 100 || firsts > 600 {
		t.Errorf("%d of about 700 sightings were new, so the test shows little", firsts)
	}
}
