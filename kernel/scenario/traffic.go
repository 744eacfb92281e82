package scenario

import (
	"cmp"
	"math"
	"time"

	"manetsweep/internal/random"
)

// Traffic says which packets the nodes offer.
type Traffic struct {
	Model      string        `key:"model" default:"cbr" title:"Traffic model" labels:"cbr=CBR,poisson=Poisson,tcp=TCP" doc:"how packets are spaced; under echo the destination answers each, and tcp is bulk transfer"`
	Flows      int           `key:"flows" default:"10" min:"0" max:"100000" doc:"flows, between distinct random pairs"`
	Rate       float64       `key:"rate" unit:"packets/s" default:"4" min:"1e-6" max:"1e5" title:"Rate of each flow" doc:"packet rate of each flow"`
	Jitter     bool          `key:"jitter" default:"false" title:"Traffic jitter" doc:"multiplies each gap of a CBR flow by U(0.5, 1.5), as ns-2's random_ does"`
	PacketSize int           `key:"packet_size" unit:"B" default:"512" min:"1" max:"2304" doc:"payload of a packet"`
	StartMin   time.Duration `key:"start_min" default:"1" min:"0" max:"1e6" title:"Earliest start of a flow" doc:"earliest start of a flow"`
	StartMax   time.Duration `key:"start_max" default:"10" min:"0" max:"1e6" title:"Latest start of a flow" doc:"latest start of a flow"`
	Packets    int           `key:"packets" default:"0" min:"0" max:"1e9" title:"Packets in a flow" doc:"packets in a flow, without those that TCP sends again; 0 is no limit"`
	File       string        `key:"file" title:"Traffic file" doc:"an ns-2 connection file, or a table with the columns source and destination; with *, a file for each replication"`

	// Given holds the flows under the model "file". It is only read.
	Given []Flow

	Pattern string `key:"pattern" default:"random" zero:"default" choices:"random,sink" title:"Traffic pattern" doc:"the ends of drawn flows: any two nodes, or any other node and node 0"`
	From    string `key:"from" doc:"the class whose nodes are the sources of drawn flows, or ordinary"`
	To      string `key:"to" doc:"the class whose nodes are the destinations of drawn flows, or ordinary"`

	TCP             string        `key:"tcp" default:"newreno" zero:"default" choices:"newreno,reno,tahoe" title:"TCP variant" labels:"newreno=NewReno,reno=Reno,tahoe=Tahoe" ns2:"tahoe" doc:"how TCP recovers from a loss"`
	TCPFlows        int           `key:"tcp_flows" default:"0" min:"0" max:"100000" doc:"bulk TCP flows, beside those of traffic.flows"`
	TCPWindow       int           `key:"tcp_window" unit:"segments" default:"20" zero:"default" min:"1" max:"1e6" doc:"most that a TCP sender has outstanding, and where its first slow start ends; with ns-3's defaults, as many as fit in 128 KiB"`
	TCPAckDelay     time.Duration `key:"tcp_ack_delay" default:"0" min:"0" max:"10" ns3:"0.2" doc:"delayed ACKs: how long a sink waits for a second segment; 0 answers each at once, and ns-2's DelAck has 0.1"`
	TCPMinRTO       time.Duration `key:"tcp_min_rto" default:"0.2" zero:"default" min:"0.001" max:"60" ns3:"1" doc:"shortest retransmission time-out"`
	TCPDeclaredRate float64       `key:"tcp_declared_rate" unit:"segments/s" default:"1" zero:"default" min:"1e-6" max:"1e5" doc:"the rate that a bulk flow asks of a protocol with admission control; it does not limit the flow"`

	// The models. One that has keys of its own is embedded; see models.go.
	_            cbrModel     `model:"cbr"`
	_            poissonModel `model:"poisson"`
	OnOffTraffic `model:"on-off"`
	_            echoModel  `model:"echo"`
	_            bulkModel  `model:"tcp"`
	_            givenFlows `model:"file"`
}

// A trafficModel says what one value of traffic.model does.
type trafficModel struct {
	// reads names the keys of Traffic that the model reads beside its own, with spaces between them.
	reads string
	// flow returns a flow of the model, without its ends and its spells.
	flow func(*Traffic) Flow

	// The rest are optional, and are for flows that have the model's name in Flow.Model.

	// gap draws the time until a flow's next message, also from the start of a spell. Without it, a
	// spell starts with a message, and Flow.Spacing decides.
	gap func(*pacer) time.Duration
	// check says what is wrong with a flow, in words that follow the flow's name.
	check func(f *Flow, duration time.Duration) error
}

// Sets of keys that several models read.
const (
	drawnKeys = "flows pattern from to packet_size packets start_min start_max "
	udpKeys   = drawnKeys + "rate tcp_flows "
)

// listed returns the chosen model, which is CBR if the settings name none.
func (t *Traffic) listed() *listed[trafficModel] {
	return cmp.Or(find(trafficModels(), t.Model), find(trafficModels(), "cbr"))
}

// reads reports whether a key of the traffic table bears on the flows.
func (t *Traffic) reads(key string) bool {
	chosen := t.listed()
	switch {
	case key == "model", chosen.reads(key, chosen.model.reads):
		return true
	case t.Model == fromFile:
		return t.givenFlowsRead(key)
	}
	return t.TCPFlows > 0 && hasWord(tcpKeys, key)
}

// evenFlow returns a flow with the rate, size and limit that the keys give.
func (t *Traffic) evenFlow() Flow {
	return Flow{Size: t.PacketSize, Interval: time.Duration(math.Round(1e9 / t.Rate)), Limit: t.Packets}
}

// cbrModel sends at a constant bit rate.
type cbrModel struct{}

func (cbrModel) describe() trafficModel {
	return trafficModel{reads: udpKeys + "jitter", flow: (*Traffic).cbrFlow}
}

func (t *Traffic) cbrFlow() Flow {
	flow := t.evenFlow()
	if t.Jitter {
		flow.Spacing = Jittered
	}
	return flow
}

// poissonModel leaves exponential gaps between packets.
type poissonModel struct{}

func (poissonModel) describe() trafficModel {
	return trafficModel{reads: udpKeys, flow: (*Traffic).poissonFlow}
}

func (t *Traffic) poissonFlow() Flow {
	flow := t.evenFlow()
	flow.Spacing = Poisson
	return flow
}

func (in *Instance) drawFlows(s *Settings, from streams) {
	t := &s.Traffic
	if t.Model == fromFile {
		in.takeGivenFlows(s, from)
	} else {
		in.resetFlows(t.drawn())
		if in.Presence == nil {
			in.drawAmongAll(s.Nodes, t, from)
		} else {
			in.drawAmong(in.Presence, Spell{Start: 0, Stop: s.Duration}, t, from)
		}
		in.Flows = in.flows
	}
	in.resetPacers(t, from)
}

func (in *Instance) resetFlows(flows int) {
	in.flows, in.spells = resized(in.flows, flows), resized(in.spells, flows)
	in.pairs.reset(flows)
}

// drawAmongAll draws the flows of nodes that are present throughout.
func (in *Instance) drawAmongAll(nodes int, t *Traffic, from streams) {
	for i := range in.flows {
		stream, flow := from.of(random.FlowEnds, i), t.drawnFlow(i)
		in.spells[i] = Spell{Start: t.drawStart(&stream), Stop: never}
		flow.Spells = in.spells[i : i+1 : i+1]
		for isNew := false; !isNew; isNew = in.pairs.add(flow.Source, flow.Destination) {
			flow.Source, flow.Destination = t.drawPair(&stream, nodes)
		}
		in.flows[i] = flow
	}
}

func (t *Traffic) drawStart(stream *random.Stream) time.Duration {
	return t.StartMin + time.Duration(stream.Below(int64(t.StartMax-t.StartMin)))
}

// pairs counts the ordered pairs that drawPair can return.
func (t *Traffic) pairs(nodes int) int {
	if t.Pattern == toSink {
		return nodes - 1
	}
	return nodes * (nodes - 1)
}

func (t *Traffic) drawPair(stream *random.Stream, nodes int) (source, destination int) {
	if t.Pattern == toSink {
		return 1 + int(stream.Below(int64(nodes-1))), 0
	}
	source = int(stream.Below(int64(nodes)))
	return source, (source + 1 + int(stream.Below(int64(nodes-1)))) % nodes
}

// packetsBefore is the mean number of packets that the flow offers before a time. A bulk flow
// counts none, as the network sets its pace.
func packetsBefore(f *Flow, end time.Duration) float64 {
	if f.Bulk() {
		return 0
	}
	var messages float64
	for _, spell := range f.Spells {
		messages += math.Ceil(float64(max(min(spell.Stop, end)-spell.Start, 0)) / float64(f.MeanInterval()))
	}
	if f.Limit > 0 {
		messages = min(messages, float64(f.Limit))
	}
	if f.Segment > 0 {
		messages *= math.Ceil(float64(f.Size) / float64(f.Segment))
	}
	return messages
}

// A pairSet is a hash table of ordered pairs of nodes. Unlike a map, it never allocates when it is
// filled again. Zero marks a free slot, as no flow leads from node 0 to itself.
type pairSet []uint64

func (p *pairSet) reset(pairs int) {
	*p = resized(*p, 2*pairs)
	clear(*p)
}

// add adds a pair, and reports whether the set lacked it.
func (p pairSet) add(source, destination int) bool {
	pair := uint64(source)<<32 | uint64(destination)
	slot := random.Mix(pair) % uint64(len(p))
	for p[slot] != 0 && p[slot] != pair {
		slot = (slot + 1) % uint64(len(p))
	}
	isNew := p[slot] == 0
	p[slot] = pair
	return isNew
}
