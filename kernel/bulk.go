package kernel

import (
	"cmp"

	"manetsweep/kernel/internal/tcp"
	"manetsweep/kernel/scenario"
)

// planSwitch sets the timer for a bulk flow's next start or stop. These moments are called edges, and
// count from 0: edge 2k starts spell k and edge 2k+1 stops it.
func (net *Net) planSwitch(flow, edge int) {
	if f := &net.scenario.Flows[flow]; edge/2 < len(f.Spells) {
		at := f.Spells[edge/2].Start
		if edge%2 == 1 {
			at = f.Spells[edge/2].Stop
		}
		net.tcp.nextSwitch.At(Node(f.Source), at, int64(edge)<<32|int64(flow))
	}
}

// switchBulk starts or stops a bulk flow. What falls in an absence of its source is done on its return.
func (net *Net) switchBulk(n Node, arg int64) {
	if !net.Present(n) {
		net.tcp.nextSwitch.After(n, 0, arg)
		return
	}
	flow, edge := int(uint32(arg)), int(arg>>32)
	c, f, spell := &net.tcp.byFlow[flow], &net.scenario.Flows[flow], edge/2
	switch {
	case edge%2 == 0:
		c.offerSpell(f, spell)
		if net.link.Now < f.Spells[spell].Stop {
			c.send()
		}
	case spell+1 == len(f.Spells) || f.Spells[spell+1].Start > f.Spells[spell].Stop:
		c.sender.Stop()
	}
	net.planSwitch(flow, edge+1)
}

func (c *connection) offerSpell(f *scenario.Flow, spell int) {
	if batches := f.TCP.Batches; batches != nil && batches[spell] > 0 {
		c.sender.Offer(batches[spell])
	} else {
		c.sender.OfferUpTo(min(cmp.Or(f.Limit, tcp.Endless), tcp.Endless))
	}
}

// describeTCP returns what a protocol is told of a TCP flow or of its ACKs, but for the end. As a bulk
// flow has no rate of its own, it declares the one that the settings give.
func (net *Net) describeTCP(f *scenario.Flow, acks bool) Flow {
	info := Flow{Src: Node(f.Source), Dst: Node(f.Destination), PacketRate: net.config.Traffic.TCPDeclaredRate}
	if !f.Bulk() {
		info.PacketRate = float64(packetsOfMessage(f)) / f.MeanInterval().Seconds()
	}
	payload := tcpHeader + segment(f)
	if acks {
		info.Src, info.Dst, payload = info.Dst, info.Src, ackSize(f)-IPHeader
	}
	info.Rate = float64(8 * float64(payload) * info.PacketRate)
	return info
}
