package conformance

import (
	"fmt"
	"reflect"
	"time"

	"manetsweep/internal/testkit/scenarios"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/aodvns3"
)

var checks = []check{
	{"accounting", 24, drawnFrom(0), accounts},
	{"repeatability", 4, drawnFrom(400), repeats},
	{"reset", 10, drawnFrom(200), resets},
	{"tracing", 6, drawnFrom(300), ignoresTracing},
	{"leaks", 9, longQuiet, holdsNothing},
	{"delivery", int64(len(linkLayers)), chain, delivers},
	{"classes", 6, withClasses, func(t trial) error {
		for _, try := range []func(trial) error{accounts, repeats, resets} {
			if err := try(t); err != nil {
				return err
			}
		}
		return nil
	}},
}

func drawnFrom(first int64) func(subject, int64) kernel.Config {
	return func(_ subject, seed int64) kernel.Config { return scenarios.Drawn(first + seed) }
}

// withClasses has the attackers lure as well, if the protocol has that attack.
func withClasses(s subject, seed int64) kernel.Config {
	luring := scenarios.WithClasses(seed, true)
	if kernel.Check(luring, s.protocol, s.params) == nil {
		return luring
	}
	return scenarios.WithClasses(seed, false)
}

func accounts(t trial) error { return simtest.Audit(t.build().Run(t.seed, 0)) }

// repeats runs a replication twice. The second time, another simulator takes turns with it, as the
// workers of a sweep do.
func repeats(t trial) error {
	want := t.build().Run(t.seed, 0)
	second, other := t.build(), t.build()
	second.Start(t.seed, 0)
	other.Start(t.seed, 1)
	for at := time.Second; at <= 10*time.Second; at += time.Second {
		second.Advance(at)
		other.Advance(at)
	}
	return compare(second.Finish(), want, "two runs with the same seed differ",
		"Look for a range over a Go map (use kernel.Table), for math/rand or time.Now (use Net.Random and Net.Now), "+
			"and for a variable outside the protocol's struct, which all simulators share.")
}

func resets(t trial) error {
	used := t.build()
	used.Run(t.seed, 1)
	used.Start(t.seed, 2)
	used.Advance(5100 * time.Millisecond) // abandoned, with searches under way
	return compare(used.Run(t.seed, 0), t.build().Run(t.seed, 0), "a replication depends on those that ran before it",
		"Reset must clear every slice, map, counter and toolkit.Buffer of the protocol, and call the Reset of a router "+
			"that it embeds. The kernel clears only tables, timers and packets.")
}

func ignoresTracing(t trial) error {
	traced := t.build()
	var frames int64
	traced.Trace(func(e kernel.Event) {
		if e.Action == "frame" && e.Time >= t.config.Warmup.Seconds() {
			frames++
		}
	})
	traced.Start(t.seed, 0)
	for at := time.Duration(0); at < t.config.Duration; at += 12500 * time.Microsecond {
		traced.Advance(at)
	}
	got := traced.Finish()
	if frames != got.MACFrames {
		return fmt.Errorf("the trace has %d frames, but the result %d: this is a fault in the simulator", frames, got.MACFrames)
	}
	return compare(got, t.build().Run(t.seed, 0), "a traced run differs from a plain one",
		"A traced node gets every copy of a flood. After Net.MuteFlood or Floods.Once, it must ignore the later copies.")
}

// compare names the first column in which two results differ.
func compare(got, want *kernel.Result, fault, advice string) error {
	a, b := reflect.ValueOf(*got), reflect.ValueOf(*want)
	where := ""
	for field := range a.Type().Fields() {
		// As text, NaN equals NaN.
		x, y := fmt.Sprintf("%+v", a.FieldByIndex(field.Index)), fmt.Sprintf("%+v", b.FieldByIndex(field.Index))
		if x == y {
			continue
		}
		if column := field.Tag.Get("column"); column != "" {
			where = fmt.Sprintf("%s is %s in one and %s in the other", column, x, y)
			break
		}
		where = "the results' " + field.Name + " are not the same"
	}
	if where == "" {
		return nil
	}
	return fmt.Errorf("%s: %s.\n%s", fault, where, advice)
}

// longQuiet has some 15 s of traffic, and then two minutes of none. It has no TCP, which never gives
// up, and no quirks, under which DSDV keeps packets for ever.
func longQuiet(_ subject, seed int64) kernel.Config {
	c := scenarios.Drawn(500 + seed)
	if seed == 8 { // fast nodes and full queues, so that links fail whatever the protocol does
		c = scenarios.Field(15, 900, 600, 60, 0)
		c.Traffic.Flows, c.Traffic.Rate = 6, 40
	}
	c.NS2Quirks, c.Traffic.TCPFlows, c.Traffic.Flows = false, 0, max(c.Traffic.Flows, 1)
	c.Traffic.Packets, c.Duration = int(10*c.Traffic.Rate), 150*time.Second
	if c.Traffic.Model != "echo" {
		c.Traffic.Model = "cbr"
	}
	return c
}

func holdsNothing(t trial) error {
	sim := t.build()
	searches := sim.Run(t.seed, 0).Discoveries
	held := sim.HeldPackets()
	if held > 0 && isNS3AODV(t.protocol) && stillSearches(t, searches) {
		return nil
	}
	if held > 0 {
		return fmt.Errorf("the protocol still owns %d packets, two minutes after the traffic has stopped.\n%s", held,
			"Originate, Forward and LinkFailed own their packet, and so does the caller of Message.New or Net.Copy. "+
				"Every path through them must send it, drop it, or keep it for a limited time.")
	}
	return nil
}

// isNS3AODV reports whether a protocol is aodv-ns3 or a variant of it, whose parameters embed that protocol's.
// Its own messages wait for routes, so one search can cause the next, and some messages are then always waiting.
func isNS3AODV(protocol kernel.Definition) bool {
	return hasNS3AODVParams(reflect.TypeOf(protocol.Params()).Elem())
}

func hasNS3AODVParams(params reflect.Type) bool {
	if params.Kind() != reflect.Struct {
		return false
	}
	for field := range params.Fields() {
		if hasNS3AODVParams(field.Type) {
			return true
		}
	}
	return params == reflect.TypeFor[aodvns3.Params]()
}

// stillSearches reports whether a run had no data left 10 s before its end, and began a search after that.
func stillSearches(t trial, searches int64) bool {
	t.config.Duration -= 10 * time.Second
	earlier := t.build().Run(t.seed, 0)
	return earlier.InFlight == 0 && earlier.Discoveries < searches
}

var linkLayers = []string{"ns-2", "ideal", "802.11a", "802.11b", "802.11g", "802.11p"}

// chain has four nodes in a row, and one flow from end to end. The first minute is not counted.
func chain(_ subject, layer int64) kernel.Config {
	c := scenarios.Placed([]simtest.Point{{0, 0}, {150, 0}, {300, 0}, {450, 0}}, 120*time.Second, [2]int{0, 3})
	c.Warmup = time.Minute
	c.UseStandard(linkLayers[layer])
	if layer >= 2 {
		scenarios.SetRange(&c, 250)
	}
	return c
}

func delivers(t trial) error {
	r := t.build().Run(t.seed, 0)
	if r.Delivered*10 < r.Generated {
		return fmt.Errorf("only %d of %d packets cross a chain of four nodes at rest, 150 m apart, with a range of 250 m. "+
			"Of the others, %d had no route, %d were in a loop, %d timed out and %d are still held.\n%s",
			r.Delivered, r.Generated, r.DropNoRoute, r.DropLoop, r.DropTimeout, r.InFlight,
			`Run such a chain with "sweep replay --trace" to see where they go.`)
	}
	return nil
}
