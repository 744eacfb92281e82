package scenario

import (
	"errors"
	"time"
)

// echoModel is CBR whose destination answers each packet with one of the same size, as ns-3's
// UdpEchoServer does. The kernel sends the answers.
type echoModel struct{}

func (echoModel) describe() trafficModel {
	return trafficModel{reads: udpKeys + "jitter", flow: (*Traffic).echoFlow, check: checkEcho}
}

func (t *Traffic) echoFlow() Flow {
	flow := t.cbrFlow()
	flow.Model = "echo"
	return flow
}

func checkEcho(f *Flow, _ time.Duration) error {
	if f.TCP.Variant != "" {
		return errors.New("cannot be both an echo flow and one over TCP")
	}
	return nil
}
