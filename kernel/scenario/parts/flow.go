package parts

import "time"

// Spacing is how a flow's packets are spread around its mean interval.
type Spacing uint8

// The spacings.
const (
	Even     Spacing = iota
	Jittered         // each gap is the interval times U(0.5, 1.5)
	Poisson
)

// A Spell is a time during which a flow is on, or a node present, from Start until before Stop.
type Spell struct{ Start, Stop time.Duration }

// A Flow is a stream of messages from one node to another. Over TCP, a message is rounded up to whole
// segments, and an Interval of 0 makes a bulk transfer of segments of Size bytes.
type Flow struct {
	Source, Destination int
	Size                int // payload bytes in a message
	Segment             int // a longer message is split into packets of this many bytes; 0 never splits
	Interval            time.Duration
	Spacing             Spacing
	Limit               int     // messages in all; 0 is no limit
	Spells              []Spell // in order; one may start just as the last stops

	TCP TCP

	// Model is a value of traffic.model that Spacing and TCP cannot express, or "". Under "echo", the
	// destination answers each packet. Under "on-off", Interval holds only while the source is on.
	Model string
	OnOff OnOff

	// The rest is what the reader of a file leaves to the scenario. Programs leave it zero.
	Line  int       // where the file names the higher of the two nodes
	Names [2]string // of the source and the destination, if the file gives them no number
	Open  uint8     // what the traffic keys are to fill in
}

// TCP says how a flow uses TCP. Windows count segments. A field left at 0 has ns-2's default.
type TCP struct {
	Variant        string        // "tahoe", "reno" or "newreno"; a flow with "" uses UDP
	Window         int           // the most that may be outstanding; 20
	Threshold      int           // where the first slow start ends; Window
	InitialWindow  int           // the congestion window after the handshake; 2
	MaxCongestion  int           // a cap on the congestion window; none
	MinRTO, MaxRTO time.Duration // bounds of the retransmission time-out; 0.2 s and 60 s
	AckDelay       time.Duration // how long the sink waits for a second segment to acknowledge; not at all
	AckSize        int           // bytes, with the IP header; 40

	// Batches, unless nil, has for each spell of a bulk flow the segments that its start adds, or 0 for
	// as many as the flow's Limit allows.
	Batches []int
}

// Bulk reports whether the flow is a transfer that goes as fast as TCP lets it.
func (f *Flow) Bulk() bool { return f.TCP.Variant != "" && f.Interval == 0 }

// OnOff says how the source of an on-off flow switches. In each spell, it starts off.
type OnOff struct {
	On, Off                       time.Duration // the mean lengths of the two periods
	ExponentialOn, ExponentialOff bool          // otherwise the length is constant

	// WholeMessages rounds each on period to a whole number of messages, at least one, as ns-2 does.
	// Otherwise what is left of a period counts towards the next message, as in ns-3.
	WholeMessages bool
}

// MeanInterval returns about how far apart the flow's messages are on average, with its off periods.
func (f *Flow) MeanInterval() time.Duration {
	if f.OnOff.Off == 0 {
		return f.Interval
	}
	burst := float64(f.OnOff.On) / float64(f.Interval) // messages in an on period
	if f.OnOff.WholeMessages {
		burst = max(burst, 1)
	}
	const longest = 1e18 // ns; the sum must not overflow
	return f.Interval + time.Duration(min(float64(f.OnOff.Off)/burst, longest))
}
