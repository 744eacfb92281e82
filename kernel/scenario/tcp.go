package scenario

import (
	"time"

	"manetsweep/kernel/scenario/internal/flow"
)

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

// bulkModel makes every flow a bulk transfer over TCP.
type bulkModel struct{}

const tcpKeys = "tcp tcp_window tcp_ack_delay tcp_min_rto tcp_declared_rate "

func (bulkModel) describe() trafficModel {
	return trafficModel{reads: drawnKeys + tcpKeys, flow: (*Traffic).bulkFlow}
}

func (t *Traffic) bulkFlow() Flow {
	return Flow{Size: t.PacketSize, Limit: t.Packets, TCP: t.usualTCP()}
}

// drawn counts the flows that are drawn.
func (t *Traffic) drawn() int {
	if t.reads("tcp_flows") {
		return t.Flows + t.TCPFlows
	}
	return t.Flows
}

// drawnFlow returns a drawn flow, but for its ends and times. Those of traffic.tcp_flows come last, so
// that the others are as they would be alone.
func (t *Traffic) drawnFlow(index int) Flow {
	if index < t.Flows {
		return t.listed().model.flow(t)
	}
	return t.bulkFlow()
}

func (t *Traffic) usualTCP() TCP {
	return TCP{Variant: t.TCP, Window: t.TCPWindow, MinRTO: t.TCPMinRTO, AckDelay: t.TCPAckDelay}
}

// completeTCP fills in what a table leaves to the keys.
func (t *Traffic) completeTCP(f *Flow) {
	if f.open&flow.OpenTCP == 0 {
		return
	}
	own := f.TCP.Variant
	f.TCP = t.usualTCP()
	if f.open&flow.OpenVariant == 0 {
		f.TCP.Variant = own
	}
}
