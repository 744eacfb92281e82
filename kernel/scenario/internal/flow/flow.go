// Package flow has the rules that every flow keeps to, and what the readers of traffic files share.
package flow

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/parts"
)

// Variants lists those of TCP.
var Variants = []string{"newreno", "reno", "tahoe"}

// Open is a set of the things that a file leaves to the traffic keys.
type Open = uint8

// What may be left open.
const (
	OpenSpacing Open = 1 << iota // with the limit on messages
	OpenStart
	OpenRate
	OpenSize
	OpenLimit
	OpenTCP // all but the variant
	OpenVariant
)

// SetEnd makes the node with an id the flow's source, for end 0, or its destination.
func SetEnd(f *parts.Flow, end int, id string) error {
	number, isNumber := roster.Number(id)
	if id == "" {
		return errors.New("a flow needs both a source and a destination")
	}
	if !isNumber {
		number, f.Names[end] = limit.Nodes-1-end, strings.Clone(id) // until the movement says who that is
	}
	*[...]*int{&f.Source, &f.Destination}[end] = number
	return nil
}

// Check says why the flow cannot run among a number of nodes. The error reads on from its name.
func Check(f *parts.Flow, nodes int) error {
	for _, node := range [...]int{f.Source, f.Destination} {
		if node < 0 || node >= nodes {
			return fmt.Errorf("names node %d, but the %d nodes are numbered 0 to %d", node, nodes, nodes-1)
		}
	}
	switch {
	case f.Source == f.Destination:
		return fmt.Errorf("leads from node %d to itself", f.Source)
	case f.Interval < 0 || f.Interval == 0 && f.TCP.Variant == "" || f.Size <= 0:
		return fmt.Errorf("needs an interval and a size above 0, not %v and %d B", f.Interval, f.Size)
	case f.Size > limit.Payload && (f.Segment <= 0 || f.Segment > limit.Payload):
		return fmt.Errorf("has packets of more than %d B, the most that 802.11 carries", limit.Payload)
	case f.TCP.Variant != "":
		return checkTCP(f)
	}
	return nil
}

func checkTCP(f *parts.Flow) error {
	switch t := &f.TCP; {
	case t.Batches != nil && (len(t.Batches) != len(f.Spells) || slices.ContainsFunc(t.Batches, func(n int) bool { return n < 0 })):
		return errors.New("needs a batch of 0 or more segments for each of its spells")
	case !slices.Contains(Variants, t.Variant):
		return fmt.Errorf("has the TCP variant %q, which is none of %s", t.Variant, strings.Join(Variants, ", "))
	case min(t.Window, t.Threshold, t.InitialWindow, t.MaxCongestion) < 0 || min(t.MinRTO, t.MaxRTO, t.AckDelay) < 0:
		return errors.New("has a TCP setting below 0")
	case max(t.MinRTO, t.MaxRTO, t.AckDelay) > limit.Duration:
		return fmt.Errorf("has a TCP timer of more than %g s", limit.Duration.Seconds())
	case t.AckSize != 0 && (t.AckSize < 40 || t.AckSize > limit.Payload) || f.Segment > limit.Payload:
		return fmt.Errorf("needs ACKs of at least 40 B, and ACKs and segments of at most %d B", limit.Payload)
	}
	return nil
}
