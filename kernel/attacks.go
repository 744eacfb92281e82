package kernel

import (
	"manetsweep/internal/keys"
	"manetsweep/internal/random"
	"manetsweep/kernel/scenario"
)

// The kernel carries out attack.drop and attack.selfish itself, so that they work under every protocol. It
// looks at each data packet that an attacker is to forward, and at each packet that an attacker sends.
// attack.lure needs lies in a protocol's own messages, so it is left to the protocol.

// attacks is the state of the attackers. A scenario with none leaves it empty.
type attacks struct {
	watched bool            // some node drops or is selfish, so that each packet sent is looked at
	anyLure bool            // some node lures
	canLure bool            // the protocol has called SupportLure
	streams []random.Stream // by node, for the chance of a drop
	handled *Packet         // the message whose handler is running, or nil
}

// SupportLure declares that the protocol carries out attack.lure at the nodes for which [Net.Lures] is true.
// Call it while the protocol is built, so that a variant or a wrapper has it from its base. A protocol
// that does not call it is refused in a scenario with that attack.
func (net *Net) SupportLure() {
	net.mustBeBuilding("SupportLure")
	net.attacks.canLure = true
}

// Lures reports whether node n is to advertise better routes, links or positions than it has. It holds from
// Reset on. The kernel drops the data that the node attracts, as far as attack.drop says.
func (net *Net) Lures(n Node) bool { return net.attacks.anyLure && net.classOf(n).Attack.Lure }

// Selfish reports whether node n relays no routing message. It holds from Reset on.
//
// The kernel itself withholds such a node's copies of other nodes' messages, and the messages that the node
// makes while it handles one. A protocol must ask only if it passes on what it has heard in a message of the
// node's own, as a periodic advert of routes does.
func (net *Net) Selfish(n Node) bool { return net.attacks.watched && net.classOf(n).Attack.Selfish }

// installAttacks puts the attackers between the kernel and a protocol that has been built.
func (net *Net) installAttacks(protocol string) error {
	a, config := &net.attacks, &net.config
	luring := config.findClass(func(c *scenario.Class) bool { return c.Attack.Lure })
	if luring != nil && !a.canLure {
		return keys.Errorf("class."+luring.Name+".attack.lure", "the protocol %s has no such attack; attack.drop and attack.selfish work under every protocol", protocol)
	}
	a.anyLure = luring != nil
	if config.findClass(func(c *scenario.Class) bool { return c.Attack.Drop > 0 }) != nil {
		a.watched, a.streams = true, make([]random.Stream, net.Nodes())
		net.protocol = &dropping{net.protocol, net}
	}
	if config.findClass(func(c *scenario.Class) bool { return c.Attack.Selfish }) != nil {
		a.watched = true
		for _, kind := range net.declared.messages {
			receive := kind.receive
			kind.receive = func(n Node, p *Packet) {
				a.handled = p
				receive(n, p)
				a.handled = nil
			}
		}
	}
	return nil
}

func (a *attacks) reset(seed int64, replication int) {
	for n := range a.streams {
		a.streams[n] = random.New(seed, replication, random.Attack, n)
	}
}

// dropping is a protocol whose attackers drop data before it sees them.
type dropping struct {
	Protocol
	net *Net
}

func (d *dropping) Forward(n Node, p *Packet) {
	dropped := d.net.drawDrop(n, p)
	if dropped {
		d.net.lose(p, attacked)
	} else {
		d.Protocol.Forward(n, p)
	}
}

// drawDrop decides whether node n drops a data packet.
func (net *Net) drawDrop(n Node, p *Packet) bool {
	chance := net.classOf(n).Attack.Drop
	if chance == 0 {
		return false
	}
	if net.attacks.streams[n].Float() < chance {
		return true
	}
	p.journey.sparedBy = n
	return false
}

// withhold drops a packet that the protocol wants to send, if node n is an attacker that would not.
func (net *Net) withhold(n, to Node, p *Packet) (withheld bool) {
	p.mustBeOwned("Send")
	if p.IsData() {
		// Data that the node has only overheard did not pass through Forward.
		withheld = p.journey.sparedBy != n && net.drawDrop(n, p)
	} else {
		withheld = net.Selfish(n) && net.relays(n, to, p)
	}
	if withheld {
		p.holder = n
		net.lose(p, attacked)
	}
	return withheld
}

// relays reports whether node n would send a message for the sake of another node.
func (net *Net) relays(n, to Node, p *Packet) bool {
	cause := net.attacks.handled
	switch {
	case cause != nil && to == cause.From && net.Lures(n):
		return false // a false reply
	case p.Src != n || p.Hops > 0:
		return true // a copy
	case cause == nil || p.kind.hello:
		return false
	}
	answersOwn := cause.Dst == n && p.Dst == cause.Src
	return !answersOwn
}
