package aodvns3

import (
	"time"

	"manetsweep/kernel"
)

// A delayLine keeps packets for a while, and then gives each to a function. Unlike [kernel.Net.SendAfter],
// it leaves the choice of the next hop until then.
type delayLine struct {
	packets *kernel.Table[int64, *kernel.Packet] // by serial number
	serial  int64
	timer   kernel.Timer
}

func newDelayLine(net *kernel.Net, take func(n kernel.Node, p *kernel.Packet)) *delayLine {
	d := &delayLine{packets: kernel.NewTable[int64, *kernel.Packet](net)}
	d.timer = net.NewTimer(func(n kernel.Node, serial int64) {
		if held := d.packets.Get(n, serial); held != nil {
			p := *held
			d.packets.Delete(n, serial)
			take(n, p)
		}
	})
	net.OnLeave(func(n kernel.Node) {
		for serial, p := range d.packets.All(n) {
			net.Drop(*p, kernel.NoRoute)
			d.packets.Delete(n, serial)
		}
	})
	return d
}

func (d *delayLine) add(n kernel.Node, p *kernel.Packet, delay time.Duration) {
	d.serial++
	held, _ := d.packets.Ensure(n, d.serial)
	*held = p
	d.timer.After(n, delay, d.serial)
}
