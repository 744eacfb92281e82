package kernel

import (
	"cmp"
	"math"
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/internal/link"
)

// A flow has expired if it went on offering packets for this long after its last delivery.
const expiryPatience = 5 * time.Second

// ratio is NaN if there is nothing to divide by.
func ratio[T int64 | float64](part T, whole int64) float64 {
	if whole == 0 {
		return math.NaN()
	}
	return float64(part) / float64(whole)
}

// secondsIf is NaN unless defined.
func secondsIf(defined bool, t time.Duration) float64 {
	if !defined {
		return math.NaN()
	}
	return t.Seconds()
}

// endWarmup starts the counters afresh.
func (sim *Simulator) endWarmup() {
	sim.net.counters, sim.net.link.Tally = counters{}, link.Tally{}
	sim.net.declared.clearMessages()
	if sim.net.config.Warmup > 0 { // with no warm-up, what the protocol's Reset added to a metric is kept
		sim.net.declared.clearMetrics()
	}
	for n := range sim.warmupEnergy {
		sim.warmupEnergy[n] = sim.net.EnergyUsed(Node(n)) + sim.net.idleEnergyOwed(Node(n))
	}
}

// energyCounted returns what a node has used since the warm-up.
func (sim *Simulator) energyCounted(n int) float64 {
	if sim.net.link.Now < sim.net.config.Warmup {
		return 0
	}
	return max(sim.net.EnergyUsed(Node(n))-sim.warmupEnergy[n], 0) // what was owed may not have been paid yet
}

func (sim *Simulator) sample() Sample {
	net := &sim.net
	sample := Sample{Time: net.link.Now.Seconds(), Delivered: net.ledger.delivered, NodesPresent: int64(net.presence.count)}
	sample.NodesAlive = int64(net.Nodes() - net.batteries.deaths)
	for n := range net.Nodes() {
		if net.hasBeen(Node(n)) {
			sample.EnergyUsed += sim.energyCounted(n)
		}
	}
	return sample
}

// measure fills in the result, at the end.
func (sim *Simulator) measure() {
	net, r := &sim.net, &sim.result
	*r = Result{Flows: r.Flows[:0], Nodes: r.Nodes[:0], Series: r.Series, Positions: r.Positions, Messages: r.Messages[:0], Metrics: r.Metrics[:0], NodeMetrics: r.NodeMetrics[:0], SeriesMetrics: r.SeriesMetrics}
	r.InFlight = net.closeLedger()
	sim.measureFlows()
	sim.measureAnswers()
	sim.measureIntervals()
	sim.measureRouted()
	sim.measureNodes()
	sim.measureLives()
	sim.measureMessages()

	l, c, mac := &net.ledger, &net.counters, &net.link.Tally
	r.PDR, r.AdmissionRatio, r.OfferedPDR = ratio(r.Delivered, r.Sent), ratio(r.Sent, r.Generated), ratio(r.Delivered, r.Generated)
	r.DropNoRoute, r.DropLink, r.DropQueue, r.DropARP = l.lost[NoRoute], l.lost[LinkBroken], l.lost[queueFull], l.lost[unresolved]
	r.DropBuffer, r.DropTimeout, r.DropLoop, r.DropNodeDead = l.lost[BufferFull], l.lost[TimedOut], l.lost[Looped], l.lost[nodeDead]
	r.DropNodeAbsent, r.DropQueueLifetime, r.DropAttack = l.lost[nodeAbsent], l.lost[tooOld], l.lost[attacked]

	r.HopsMean, r.DelayMean = ratio(l.hops, r.Delivered), ratio(l.delays.seconds(), r.Delivered)
	r.DelayP50, r.DelayP95, r.DelayP99 = net.delays.Percentile(50), net.delays.Percentile(95), net.delays.Percentile(99)

	r.HeaderBytes, r.RoutingLoad, r.FalseBreaks = c.headerBytes, ratio(r.ControlTx, r.Delivered), mac.FalseBreaks
	r.Discoveries, r.LinkBreaks, r.MACFrames, r.Collisions = c.discoveries, mac.Breaks, mac.Frames, mac.Collisions
	r.EnergyPerDelivered = ratio(r.EnergyUsed, r.Delivered)
	r.MeanSpeed, r.ReachableRatio = net.scenario.MeanSpeed, ratio(l.reachable, r.Generated)
	r.Range = net.reach
	r.Digest = sim.digest()
	sim.measureMetrics()
}

func (sim *Simulator) measureFlows() {
	net, r := &sim.net, &sim.result
	var successive, bytes int64
	seconds := (net.config.Duration - net.config.Warmup).Seconds()
	for i := range net.sources {
		s, f := &net.sources[i], &net.scenario.Flows[i]
		lastGood := max(s.firstGenerated, s.lastDelivered)
		r.Flows = append(r.Flows, FlowResult{
			Flow: int64(i), Source: int64(f.Source), Destination: int64(f.Destination),
			Generated: s.generated, Sent: s.sent, Delivered: s.delivered,
			Start:     secondsIf(s.generated > 0, s.firstGenerated),
			DelayMean: ratio(s.delays.seconds(), s.delivered),
			Expired:   secondsIf(s.lastGenerated-lastGood >= expiryPatience, lastGood),
			Transport: cmp.Or(f.TCP.Variant, "udp"), Goodput: float64(8*s.bytes) / seconds,
			Retransmissions: s.retransmissions, Timeouts: s.timeouts,
			SourceClass: net.Class(Node(f.Source)), DestinationClass: net.Class(Node(f.Destination)),
		})
		r.Generated += s.generated
		r.Sent += s.sent
		r.Delivered += s.delivered
		r.Retransmissions += s.retransmissions
		r.Timeouts += s.timeouts
		bytes += s.bytes
		successive += max(s.delivered-1, 0)
	}
	r.Throughput = float64(8*bytes) / seconds
	r.Jitter = ratio(net.ledger.delayChanges.seconds(), successive)
}

func (sim *Simulator) measureNodes() {
	net, r := &sim.net, &sim.result
	totals, firstDeath := sim.sample(), Forever
	r.EnergyUsed, r.NodesAlive = totals.EnergyUsed, totals.NodesAlive
	var seen int64
	for n := range Node(net.Nodes()) {
		if net.hasBeen(n) {
			seen++
		}
	}
	mean, squares := ratio(r.EnergyUsed, seen), 0.0
	for n, death := range net.batteries.death {
		row := NodeResult{
			Node: int64(n), Class: net.Class(Node(n)), Name: net.names[n],
			Forwarded: net.link.Forwarded[n], EnergyUsed: sim.energyCounted(n),
			EnergyLeft: net.Energy(Node(n)), Death: secondsIf(death != Forever, death), Present: net.timePresent(Node(n)).Seconds(),
		}
		if math.IsInf(row.EnergyLeft, 1) {
			row.EnergyLeft = math.NaN()
		}
		r.Nodes = append(r.Nodes, row)
		if net.hasBeen(Node(n)) {
			squares += float64((row.EnergyUsed - mean) * (row.EnergyUsed - mean))
		}
		firstDeath = min(firstDeath, death)
	}
	r.EnergyStddev = math.Sqrt(ratio(squares, seen))
	r.FirstDeath = secondsIf(firstDeath != Forever, firstDeath)
}

func (sim *Simulator) digest() uint64 {
	r, digest := &sim.result, sim.net.ledger.fates
	for _, count := range [...]int64{
		r.Generated, r.Sent, r.InFlight, r.ControlTx, r.ControlBytes, r.HelloTx,
		r.Discoveries, r.LinkBreaks, r.MACFrames, r.Collisions,
	} {
		digest = random.Mix(digest + uint64(count) + 1)
	}
	for n, node := range r.Nodes {
		digest = random.Mix(digest + math.Float64bits(node.EnergyUsed))
		digest = random.Mix(digest + uint64(sim.net.batteries.death[n]) + uint64(node.Forwarded))
	}
	return digest
}
