package kernel

import (
	"math"
	"slices"

	"manetsweep/kernel/internal/histogram"
)

// The destination of an echo flow answers each packet, when its first copy arrives. To a protocol, an
// answer is data of the return flow. The ledger leaves answers out, as it does TCP's ACKs, so that the
// delivery ratio and the delay are those of the requests.

// resetAnswers readies the histogram of round-trip times, which only runs with echo flows have.
func (net *Net) resetAnswers() {
	if !slices.ContainsFunc(net.sources, func(s source) bool { return s.echoed }) {
		return
	}
	if net.roundTrips == nil {
		net.roundTrips = new(histogram.Histogram)
	}
	net.roundTrips.Reset()
}

// answer sends the answer to a request that has arrived.
func (net *Net) answer(request *Packet) {
	j := request.journey
	if net.sources[j.flow].stopped || net.link.Off[request.Dst] {
		return
	}
	net.launch(request.Dst, request.Src, int(j.payload), journey{
		role: echoAnswer, flow: int32(net.returnFlow(int(j.flow))), number: j.number, asked: j.born,
	})
}

// countAnswer ends a round trip, which counts if its request did.
func (net *Net) countAnswer(j *journey) {
	if j.asked < net.config.Warmup {
		return
	}
	s, roundTrip := &net.sources[net.ownFlow(int(j.flow))], net.link.Now-j.asked
	s.answers++
	s.roundTrips.add(roundTrip)
	net.ledger.roundTrips.add(roundTrip)
	net.roundTrips.Add(roundTrip)
}

func (sim *Simulator) measureAnswers() {
	net, r := &sim.net, &sim.result
	var requests int64
	for i := range net.sources {
		s := &net.sources[i]
		r.Flows[i].Answers, r.Flows[i].RTTMean = s.answers, ratio(s.roundTrips.seconds(), s.answers)
		if s.echoed {
			requests += s.sent
			r.Answers += s.answers
		}
	}
	r.AnswerRatio, r.RTTMean, r.RTTP95 = ratio(r.Answers, requests), ratio(net.ledger.roundTrips.seconds(), r.Answers), math.NaN()
	if r.Answers > 0 {
		r.RTTP95 = net.roundTrips.Percentile(95)
	}
}
