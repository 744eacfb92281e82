package protocols_test

import (
	"math"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/aodvns3"
	"manetsweep/protocols/dsdvns3"
	"manetsweep/protocols/olsr"
)

// The formulas are those of docs/coming-from-ns.md. The figures are what ns-3.37's FlowMonitor gave for the same
// scene, from benchmarks/ns3/manet.cc with flow_monitor=true.
func TestTheColumnsGiveFlowMonitorsFigures(t *testing.T) {
	for _, monitor := range []struct {
		protocol               kernel.Definition
		txPackets, rxBytes     float64
		firstTx, lastRx, slack float64
	}{
		{aodvns3.Definition, 116, 62640, 1, 29.7526, 0},
		{dsdvns3.Definition, 116, 62640, 1, 29.7526, 0},
		{olsr.Definition, 76, 41040, 11, 29.7526, 0.05}, // when its route comes depends on jitters
	} {
		scene := simtest.New(t, monitor.protocol, []simtest.Point{{0, 0}, {40, 0}, {80, 0}, {120, 0}}...)
		scene.Config.UseStandard("802.11a")
		scene.Config.MAC.ARPModel, scene.Config.NS3Quirks = "ns-3", true
		run := scene.Flow(0, 3, 1, 30, 4).Run(30)
		flow := run.Flows[0]

		txPackets := float64(flow.Sent - flow.Unrouted)
		throughput := 8 * float64(flow.Delivered) * (512 + 28) / (flow.LastDelivered - flow.FirstRouted)
		want := 8 * monitor.rxBytes / (monitor.lastRx - monitor.firstTx)
		if math.Abs(txPackets/monitor.txPackets-1) > monitor.slack || float64(flow.Delivered) != txPackets || run.Unrouted != flow.Unrouted {
			t.Errorf("%s: %d of %g packets arrived, but FlowMonitor has all of %g", monitor.protocol.Name(), flow.Delivered, txPackets, monitor.txPackets)
		}
		if math.Abs(throughput/want-1) > 0.002 {
			t.Errorf("%s: the throughput is %g b/s, but FlowMonitor's is %g", monitor.protocol.Name(), throughput, want)
		}
	}
}
