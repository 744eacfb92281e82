package toolkit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/search"
)

// script is a protocol that is made of a test's functions.
type script struct {
	kernel.Protocol
	reset     func()
	originate func(kernel.Node, *kernel.Packet)
}

func (s script) Reset()                                    { s.reset() }
func (s script) Originate(n kernel.Node, p *kernel.Packet) { s.originate(n, p) }

func scene(t *testing.T, build func(*kernel.Net) script) *simtest.Scene {
	protocol := kernel.Define("script", "", func(net *kernel.Net, _ *struct{}) kernel.Protocol { return build(net) })
	return simtest.New(t, protocol, simtest.Chain(3)...)
}

// byFlow only buffers packets, under their flow.
func byFlow(b *Buffer[int]) script {
	return script{reset: b.Reset, originate: func(n kernel.Node, p *kernel.Packet) { b.Add(n, p.Flow(), p) }}
}

func TestBufferEqualsAPlainList(t *testing.T) {
	params := search.BufferParams{BufferSize: 6, BufferTimeout: 90 * time.Millisecond}
	random := rand.New(rand.NewPCG(1, 2))
	type held struct {
		packet *kernel.Packet
		key    int
		added  time.Duration
	}
	run := scene(t, func(net *kernel.Net) script {
		b := NewQuietBuffer[int](net, params)
		var lists [3][]held
		return script{reset: b.Reset, originate: func(n kernel.Node, p *kernel.Packet) {
			list := slices.DeleteFunc(lists[n], func(h held) bool { return h.added+params.BufferTimeout <= net.Now() })
			list = append(list, held{p, random.IntN(4), net.Now()})
			b.Add(n, list[len(list)-1].key, p)
			list = list[max(len(list)-params.BufferSize, 0):]

			key := random.IntN(16)
			var want []*kernel.Packet
			list = slices.DeleteFunc(list, func(h held) bool {
				if h.key == key {
					want = append(want, h.packet)
				}
				return h.key == key
			})
			holds, got := b.Holds(n, key), slices.Collect(b.Take(n, key))
			if !slices.Equal(got, want) || holds != (len(want) > 0) || b.Len(n) != len(list) {
				t.Fatalf("at %v node %d gave back %v and kept %d, want %v and %d", net.Now(), n, got, b.Len(n), want, len(list))
			}
			for _, p := range got {
				net.Drop(p, kernel.NoRoute)
			}
			lists[n] = list
		}}
	}).Flow(0, 2, 0, 10, 170).Flow(1, 2, 0, 10, 40).Run(11)
	if run.DropBuffer == 0 || run.DropTimeout == 0 || run.DropNoRoute == 0 || run.InFlight > 0 {
		t.Errorf("want packets pushed out, timed out and taken, and none left: %+v", run.Result)
	}
}

func TestBufferPollsEachKeyWhilePacketsWait(t *testing.T) {
	var polls []string
	scene(t, func(net *kernel.Net) script {
		return byFlow(NewBuffer(net, search.BufferParams{BufferSize: 9, BufferTimeout: time.Second}, Every(net, 500*time.Millisecond),
			func(n kernel.Node, flow int) { polls = append(polls, fmt.Sprint(net.Now(), " ", n, " ", flow)) }))
	}).Flow(0, 1, 1.1, 1.25, 10).Flow(0, 2, 1.6, 1.7, 1).Flow(1, 2, 5.2, 5.3, 1).Run(9)
	if want := []string{"1.5s 0 0", "2s 0 0", "2s 0 1", "2.5s 0 1", "5.5s 1 2", "6s 1 2"}; !slices.Equal(polls, want) {
		t.Errorf("polled %q, want %q", polls, want)
	}
}

func TestRefusingBufferAdmitsNothingThatItLoses(t *testing.T) {
	run := scene(t, func(net *kernel.Net) script {
		b := NewQuietBuffer[int](net, search.BufferParams{BufferSize: 2, BufferTimeout: time.Second})
		net.UseAdmissionControl()
		return byFlow(b)
	}).Flow(0, 1, 1, 2, 10).Run(4)
	if run.Generated != 10 || run.Sent != 0 {
		t.Errorf("admitted %d of %d packets", run.Sent, run.Generated)
	}
}
