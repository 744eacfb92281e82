// Ttl is sweep with the protocol "mine", whose limit of hops is fixed when the program is linked.
package main

import (
	"strconv"

	"manetsweep/cli"
	"manetsweep/kernel"
	"manetsweep/protocols/oracle"
)

var ttl = "16"

type mine struct {
	kernel.Protocol
	net *kernel.Net
	ttl int
}

func (m mine) Forward(n kernel.Node, p *kernel.Packet) {
	if p.Hops >= m.ttl {
		m.net.Drop(p, kernel.NoRoute)
		return
	}
	m.Protocol.Forward(n, p)
}

func main() {
	cli.Main(kernel.Wrap("mine", "the oracle, with a limit of hops", oracle.Definition,
		func(net *kernel.Net, _ *struct{}, inner kernel.Protocol) kernel.Protocol {
			limit, _ := strconv.Atoi(ttl)
			return mine{inner, net, limit}
		}))
}
