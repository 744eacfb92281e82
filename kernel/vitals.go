package kernel

// Events returns how many events the latest replication has handled. That measures the work that it
// took, and may change from one release to the next.
func (sim *Simulator) Events() int64 { return sim.net.link.Events }

// HeldPackets returns how many packets the protocol owns at nodes that are alive and present.
func (sim *Simulator) HeldPackets() (held int) {
	net := &sim.net
	for i := range net.packets.used {
		if p := net.packets.at(i); p.state == withProtocol && !net.link.Off[p.holder] {
			held++
		}
	}
	return held
}

// Stalled reports whether no timer has fired since Stalled was last called. It is the only method that
// may be called while another goroutine simulates.
func (sim *Simulator) Stalled() bool { return sim.net.watchdog.asked.Swap(true) }
