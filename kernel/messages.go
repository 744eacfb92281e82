package kernel

import "slices"

// countSent counts what routing adds to the link layer's load: a message, or the header of data.
func (net *Net) countSent(p *Packet) {
	if kind := p.kind; kind != nil {
		kind.tx++
		kind.bytes += int64(p.Size)
	} else {
		net.counters.headerBytes += int64(max(p.Size-IPHeader-p.Payload(), 0))
	}
}

func (d *declarations) clearMessages() {
	for _, kind := range d.messages {
		kind.tx, kind.bytes = 0, 0
	}
}

// measureMessages fills in the messages table and its totals. Kinds of one name share a row.
func (sim *Simulator) measureMessages() {
	r := &sim.result
	for _, kind := range sim.net.declared.messages {
		if kind.uncounted {
			continue
		}
		i := slices.IndexFunc(r.Messages, func(row MessageResult) bool { return row.Kind == kind.name })
		if i < 0 {
			i, r.Messages = len(r.Messages), append(r.Messages, MessageResult{Kind: kind.name})
		}
		r.Messages[i].Tx += kind.tx
		r.Messages[i].Bytes += kind.bytes
		r.ControlTx += kind.tx
		r.ControlBytes += kind.bytes
		if kind.hello {
			r.HelloTx += kind.tx
		}
	}
}

// filter puts a filter before the handler of every kind, so that a protocol without one pays nothing.
func (d *declarations) filter(filter MessageFilter) {
	d.filtered = true
	for _, kind := range d.messages {
		receive := kind.receive
		kind.receive = func(n Node, p *Packet) {
			if filter.AdmitMessage(n, p) {
				receive(n, p)
			}
		}
	}
}

// Kind returns "data", or the name of the packet's [Message].
func (p *Packet) Kind() string { return p.name() }
