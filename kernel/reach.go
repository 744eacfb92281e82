package kernel

import (
	"fmt"
	"slices"
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/scenario"
)

// splitWarning says that the radio is too weak for the field.
func (c *Config) splitWarning() string {
	cause := fmt.Sprintf("radio.tx_dbm = %g gives a range of %.4g m", c.Radio.TxDBm, c.Range())
	if c.Range() == c.Radio.cutoff() {
		cause = fmt.Sprintf("radio.cutoff gives a range of %g m", c.Range())
	}
	pairs := "pairs of nodes"
	if len(c.Traffic.Given) > 0 {
		pairs = "flows"
	}
	return fmt.Sprintf("under %s, %s, which splits the network: fewer than one in ten %s have a path, even over many hops; raise it, or bring the nodes closer",
		c.MAC.Standard, cause, pairs)
}

// isSplit reports whether fewer than a tenth of some pairs of nodes have a path. It takes the pairs from
// a few moments, each of another replication.
func (c *Config) isSplit() bool {
	const moments, pairsAtEach = 8, 40
	// Drawing movement takes time and memory for each node and second, so large networks are looked at early.
	span := c.Duration
	if c.Mobility.Model != "file" {
		span = min(span, 1e5*time.Second/time.Duration(c.AllNodes()))
	}
	asked, joined := 0, 0
	for moment := range moments {
		field, present := c.snapshot(moment, span/moments*time.Duration(moment))
		for _, pair := range c.samplePairs(present, pairsAtEach, moment) {
			asked++
			if field.Connected(pair[0], pair[1], 0, new(geometry.Witness)) {
				joined++
			}
		}
		if 10*joined >= moments*pairsAtEach { // the later moments cannot change the answer
			return false
		}
	}
	return 10*joined < asked
}

// snapshot returns a field whose nodes stand where they are at one moment of a replication, and lists those
// that are present.
func (c *Config) snapshot(replication int, at time.Duration) (field *geometry.Field, present []int32) {
	settings := c.Settings
	settings.Duration, settings.Traffic = at+time.Millisecond, declaredDefaults().Traffic
	settings.Traffic.Flows = 0
	var instance scenario.Instance
	instance.Draw(&settings, 0, replication)

	places, highest := make([][]scenario.Leg, len(instance.Tracks)), 0.0
	var entries []geometry.Entry
	for n, track := range instance.Tracks {
		places[n] = track[:1]
		if instance.Present(n, at) {
			x, y, z := geometry.Along(&track[geometry.LegAt(track, at)], at)
			places[n], highest = []scenario.Leg{{X: x, Y: y, Z: z}}, max(highest, z)
			present, entries = append(present, int32(n)), append(entries, geometry.Entry{Node: int32(n)})
		}
	}

	ranges := c.classRanges(highest) // under two-ray, nodes that fly reach further
	longest := slices.Max(ranges)
	field = geometry.New(geometry.Config{Nodes: len(places), Range: longest, Deep: true, Transient: true})
	field.Reset(places, entries...)
	field.SetRanges(instance.Class, ranges)
	for _, n := range present {
		field.Enter(n, 0)
	}
	return field, present
}

// samplePairs draws pairs among the nodes that are present. If a file gives the flows, they are their ends.
func (c *Config) samplePairs(present []int32, count, moment int) (pairs [][2]int32) {
	var flows [][2]int32
	for _, flow := range c.Traffic.Given {
		_, hasSource := slices.BinarySearch(present, int32(flow.Source))
		_, hasDestination := slices.BinarySearch(present, int32(flow.Destination))
		if hasSource && hasDestination {
			flows = append(flows, [2]int32{int32(flow.Source), int32(flow.Destination)})
		}
	}
	stream, nodes := random.New(0, moment, random.Sample, 0), int64(len(present))
	for range count {
		if len(flows) > 0 {
			pairs = append(pairs, flows[stream.Below(int64(len(flows)))])
		} else if len(c.Traffic.Given) == 0 && nodes >= 2 {
			first := stream.Below(nodes)
			second := (first + 1 + stream.Below(nodes-1)) % nodes
			pairs = append(pairs, [2]int32{present[first], present[second]})
		}
	}
	return pairs
}
