package scenario

import "manetsweep/kernel/scenario/internal/flow"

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
	if f.Open&flow.OpenTCP == 0 {
		return
	}
	own := f.TCP.Variant
	f.TCP = t.usualTCP()
	if f.Open&flow.OpenVariant == 0 {
		f.TCP.Variant = own
	}
}
