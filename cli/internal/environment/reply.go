package environment

import (
	"encoding/binary"
	"encoding/json"
	"math"

	"manetsweep/grid/runner"
	"manetsweep/kernel"
	"manetsweep/protocols/policy"
	"manetsweep/store"
)

// The parts of a reply.
const (
	statePart = iota
	candidatesPart
	featuresPart
	outcomesPart
	runsPart
	parts
)

// report writes where the simulation stands. Without a decision, the packet and its nodes are -1.
//
// A state is eight numbers of the type int64, but for the last, which is a float64: whether it has ended,
// its candidates, its outcomes, the reward, the packet, the node, the packet's destination, and the time.
func (s *simulation) report(d *policy.Decision, ended bool) {
	var isEnded, candidates int64
	packet, node, destination, now := int64(-1), int64(-1), int64(-1), s.point.Config.Duration
	if ended {
		isEnded = 1
	}
	if d != nil {
		candidates, now = int64(len(d.Candidates)), d.Time
		packet, node, destination = packetNumber(d.Packet), int64(d.Node), int64(d.Packet.Dst)
		s.reportCandidates(d)
	}
	outcomes, reward := s.history.take()
	state := appendNumbers(s.reply[statePart], isEnded, candidates, int64(len(outcomes)), reward, packet, node, destination)
	s.reply[statePart] = appendSeconds(state, now.Seconds())
	for _, o := range outcomes {
		s.reply[outcomesPart] = appendOutcome(s.reply[outcomesPart], &o)
	}
}

func (s *simulation) reportCandidates(d *policy.Decision) {
	nodes, features := s.reply[candidatesPart], s.reply[featuresPart]
	for _, node := range d.Candidates {
		nodes = binary.LittleEndian.AppendUint32(nodes, uint32(node))
	}
	for _, feature := range d.Rows {
		features = binary.LittleEndian.AppendUint32(features, math.Float32bits(feature))
	}
	s.reply[candidatesPart], s.reply[featuresPart] = nodes, features
}

// reportRun writes a row of the runs table as a list of [name, type, value]. Of the columns that are null,
// it has only the metrics.
func (s *simulation) reportRun(result *kernel.Result) error {
	var cells [][3]any
	for i, value := range runner.Row(s.grid, 0, s.replication, result) {
		column := s.grid.Study.Tables[0].Columns[i]
		if value != nil || column.Role == store.Metric {
			cells = append(cells, [3]any{column.Name, column.Type, value})
		}
	}
	line, err := json.Marshal(cells)
	s.reply[runsPart] = append(line, '\n')
	return err
}

// outcomeNames are as NumPy keeps text: nine characters of four bytes each.
var outcomeNames = func() (encoded [lost + 1][9 * 4]byte) {
	for kind, name := range [...]string{reached: "reached", failed: "failed", delivered: "delivered", lost: "lost"} {
		for i := range len(name) {
			encoded[kind][4*i] = name[i]
		}
	}
	return encoded
}()

// appendOutcome writes the decision's step, packet, node and next hop, the outcome's name, and the seconds since the decision.
func appendOutcome(out []byte, o *outcome) []byte {
	out = appendNumbers(out, o.step, o.packet, int64(o.node), int64(o.nextHop))
	out = append(out, outcomeNames[o.kind][:]...)
	return appendSeconds(out, o.after)
}

func appendNumbers(out []byte, numbers ...int64) []byte {
	for _, number := range numbers {
		out = binary.LittleEndian.AppendUint64(out, uint64(number))
	}
	return out
}

func appendSeconds(out []byte, seconds float64) []byte {
	return binary.LittleEndian.AppendUint64(out, math.Float64bits(seconds))
}

// packetNumber makes one number of a packet's flow and its place in that flow.
func packetNumber(p *kernel.Packet) int64 {
	id := p.ID()
	return int64(id.Flow)<<32 | int64(id.Number)
}
