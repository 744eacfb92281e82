package wifi

import (
	"fmt"
	"slices"
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/wifi/phy"
	"manetsweep/kernel/internal/wifi/propagation"
	"manetsweep/kernel/scenario"
)

const us = time.Microsecond

// A rig stands in for the kernel, and records what a layer does.
type rig struct {
	link.Host // ARP's part is left out
	shared    link.Shared
	layer     link.Layer
	packets   []*link.Packet
	flooded   map[[2]int32]bool // by node and flood
	onReceive func(n link.Node, p *link.Packet)

	log      []string
	frames   []sentFrame
	received []time.Duration
	losses   []string
}

type sentFrame struct {
	start time.Duration
	link.Frame
}

// defaults has ns-3's settings.
func defaults(standard string, rate float64) Config {
	return Config{
		Standard: phy.Named(standard), DataRate: rate, BasicRate: rate, RTSThreshold: 65535, QueueLifetime: time.Second / 2,
		DetectDBm: -82, DetectSNRDB: 4, Duration: time.Hour,
		Radio: propagation.Model{Loss: "log-distance", TxDBm: 16.0206, Exponent: 3, ReferenceLossDB: 46.6777, Frequency: 5.15e9, AntennaHeight: 1.5},
	}
}

func newFast(shared *link.Shared, config Config) link.Layer { return New(shared, config) }

// inLine returns a rig whose nodes stand at some places on a line.
func inLine(config Config, places ...float64) *rig {
	var tracks [][]scenario.Leg
	for _, x := range places {
		tracks = append(tracks, []scenario.Leg{{X: x}})
	}
	return newRig(newFast, config, tracks, 500)
}

func newRig(build func(*link.Shared, Config) link.Layer, config Config, tracks [][]scenario.Leg, queue int) *rig {
	nodes, r := len(tracks), &rig{flooded: map[[2]int32]bool{}}
	r.shared = link.Shared{
		Host: r, Field: geometry.New(geometry.Config{Nodes: nodes, Range: config.Range(), Deep: true}),
		Off: make([]bool, nodes), Queues: link.NewQueues(nodes, queue), Forwarded: make([]int64, nodes),
	}
	r.shared.Class = make([]uint8, nodes)
	for n := range r.shared.Class {
		r.shared.Class[n] = uint8(n % max(len(config.ClassDBm), 1))
	}
	r.layer = build(&r.shared, config)
	r.shared.Reset()
	r.shared.Field.Reset(tracks)
	r.layer.Reset(1, 0)
	return r
}

func (r *rig) runUntil(until time.Duration) {
	for s := &r.shared; ; s.NextEpoch() {
		s.Allow(until)
		r.layer.Run()
		s.Now = min(until, s.EpochEnd)
		if s.Now == until {
			return
		}
		s.Field.NextEpoch()
	}
}

// send gives the layer a packet with some payload, at a time.
func (r *rig) send(at time.Duration, from, to link.Node, payload int) {
	r.runUntil(at)
	r.layer.Send(r.packet(from, to, payload))
}

func (r *rig) packet(from, to link.Node, payload int) *link.Packet {
	p := &link.Packet{ID: int32(len(r.packets)), From: from, To: to, Size: int32(20 + payload), Overhear: len(r.packets)%3 == 0}
	r.packets = append(r.packets, p)
	return p
}

// flood makes a node broadcast a packet of a flood, and ignore the copies that it gets later.
func (r *rig) flood(n link.Node, flood uint32) {
	p := r.packet(n, link.Broadcast, 24)
	p.Flood, r.flooded[[2]int32{n, int32(flood)}] = flood, true
	r.layer.Mute(n, flood, never)
	r.layer.Send(p)
}

func (r *rig) leave(n link.Node) {
	r.shared.Off[n] = true
	r.shared.Field.SwitchOff(n)
	for _, p := range r.packets {
		p.Lost = p.Lost || p.From == n
	}
	for r.shared.Queues.Len(n) > 0 {
		r.shared.Queues.Pop(n)
	}
	r.layer.Leave(n)
}

func (r *rig) enter(n link.Node) {
	r.shared.Off[n] = false
	r.shared.Field.Enter(n, r.shared.Now)
	r.layer.Enter(n)
}

func (r *rig) note(action string, p *link.Packet, details ...any) {
	r.log = append(r.log, fmt.Sprintf("%12d packet %6d %s %v", r.shared.Now, p.ID, action, details))
}

func (r *rig) Receive(n link.Node, p *link.Packet) {
	if r.flooded[[2]int32{n, int32(p.Flood)}] {
		return
	}
	signal := 0.0
	if p.ID%2 == 0 { // asking brings the radio up to date, which must not be needed
		signal = r.layer.Signal(n, p.From)
	}
	r.note("received", p, n, signal)
	r.received = append(r.received, r.shared.Now)
	if r.onReceive != nil {
		r.onReceive(n, p)
	}
}

func (r *rig) ReceiveAll(nodes []link.Node, p *link.Packet) {
	for _, n := range nodes {
		r.Receive(n, p)
	}
}

func (r *rig) Overhear(nodes []link.Node, p *link.Packet) { r.note("overheard", p, nodes) }

func (r *rig) Release(p *link.Packet) {
	if !p.Lost {
		r.note("released", p)
	}
}

func (r *rig) Acknowledged(p *link.Packet) { r.Release(p) }

func (r *rig) Lose(p *link.Packet, loss link.Loss) {
	r.losses = append(r.losses, map[link.Loss]string{link.QueueFull: "full", link.TooOld: "old"}[loss])
	r.note("lost", p, loss)
}

func (r *rig) Fail(p *link.Packet) {
	r.losses = append(r.losses, "failed")
	r.note("failed", p)
}

func (r *rig) Watch(frame link.Frame) {
	r.frames = append(r.frames, sentFrame{r.shared.Now, frame})
	r.note("frame", frame.Packet, frame.Kind, frame.Sender, frame.End, slices.Sorted(slices.Values(frame.Hearers)))
}

func (r *rig) count(kind link.FrameKind) (count int) {
	for _, frame := range r.frames {
		if frame.Kind == kind {
			count++
		}
	}
	return count
}
