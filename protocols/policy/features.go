package policy

import (
	"math"
	"time"

	"manetsweep/kernel"
	"manetsweep/portable"
	"manetsweep/protocols/estimate"
	"manetsweep/protocols/gpsr"
	"manetsweep/protocols/location"
)

// The columns of a candidate's row. Saved policies depend on their order and their scales, so neither
// may change. Lengths are in radio ranges, which keeps most values between 0 and 1.
const (
	progress          = iota // how much nearer to the destination it is than this node, as last heard
	distance                 // from this node, as last heard
	linkLife                 // until it is out of range if both keep their velocity, as a share of lifeHorizon
	signal                   // of its last frame, in tens of dB above the least that can be decoded
	age                      // seconds since it was last heard
	queue                    // the share of its queue that was full
	battery                  // the share of its battery that was left
	predictedProgress        // progress, if it has kept its velocity since
	predictedDistance        // distance, likewise
	remaining                // from this node to the destination, and so the same in every row
	destination              // 1 if it is the destination, or else 0
	features
)

var featureNames = [features]string{
	"progress", "distance", "link_life", "signal", "age", "queue", "battery",
	"predicted_progress", "predicted_distance", "remaining", "destination",
}

// Features names the numbers that describe a candidate, in their order.
func Features() []string {
	names := featureNames
	return names[:]
}

// FeatureLimit is the greatest size of a feature. A value beyond it is cut off.
const FeatureLimit = 100

// A link that will last longer than this counts as lasting this long.
const lifeHorizon = 10 * time.Second

type candidate struct {
	*gpsr.Neighbour[note]
	gap2 float64 // its squared distance from the target; for the destination itself, -1
}

// findCandidates lists the candidates, nearest to the target first, until the list is full. Equals stay
// in the neighbours' order, so the first candidate is GPSR's choice.
func (r *router) findCandidates(dst kernel.Node, choice *gpsr.Choice[note]) {
	list, own := r.candidates[:0], choice.Here.SquaredDistance(choice.Target)
	for i := range choice.Neighbours {
		near := &choice.Neighbours[i]
		c := candidate{near, near.Position.SquaredDistance(choice.Target)}
		if near.Node == dst {
			c.gap2 = -1
		}
		if c.gap2 >= own {
			continue
		}
		if len(list) < cap(list) {
			list = append(list, c)
		} else if c.gap2 >= list[len(list)-1].gap2 {
			continue
		}
		place := len(list) - 1
		for ; place > 0 && c.gap2 < list[place-1].gap2; place-- {
			list[place] = list[place-1]
		}
		list[place] = c
	}
	r.candidates = list
}

// describe fills in the decision, with a row for each candidate.
func (r *router) describe(n kernel.Node, p *kernel.Packet, choice *gpsr.Choice[note]) {
	d := &r.decision
	d.Time, d.Node, d.Packet = r.net.Now(), n, p
	d.Candidates, d.Rows = d.Candidates[:0], d.Rows[:0]
	own, radioRange := r.net.Motion(n), r.net.Range()
	toGo := math.Sqrt(choice.Here.SquaredDistance(choice.Target))
	for _, c := range r.candidates {
		silence := r.net.Now() - c.Heard
		heard := kernel.Motion{
			X: c.Position.X, Y: c.Position.Y, Z: c.Position.Z,
			VX: float64(c.Note.vx), VY: float64(c.Note.vy), VZ: float64(c.Note.vz),
		}
		predicted := estimate.Advance(heard, silence)
		life := estimate.LinkLifetime(own, predicted, r.net.LinkRange(n, c.Node), lifeHorizon)
		var gap, predictedGap, isDestination float64
		if c.Node == p.Dst {
			isDestination = 1
		} else {
			gap = math.Sqrt(c.gap2)
			predictedGap = math.Sqrt(choice.Target.SquaredDistance(location.Position{X: predicted.X, Y: predicted.Y, Z: predicted.Z}))
		}
		row := [features]float32{
			progress:          limited((toGo - gap) / radioRange),
			distance:          limited(estimate.Distance(own, heard) / radioRange),
			linkLife:          float32(life) / float32(lifeHorizon),
			signal:            bels(c.Note.signal),
			age:               limited(float64(silence) / 1e9),
			queue:             float32(c.Note.queue) / fullShare,
			battery:           float32(c.Note.battery) / fullShare,
			predictedProgress: limited((toGo - predictedGap) / radioRange),
			predictedDistance: limited(estimate.Distance(own, predicted) / radioRange),
			remaining:         limited(toGo / radioRange),
			destination:       float32(isDestination),
		}
		d.Candidates, d.Rows = append(d.Candidates, c.Node), append(d.Rows, row[:]...)
	}
}

func limited(value float64) float32 {
	if math.Abs(value) > FeatureLimit {
		value = math.Copysign(FeatureLimit, value)
	}
	return float32(value)
}

// bels returns the decimal logarithm of a signal, from 0 to 10. Between nodes in one place, a signal may be infinite.
func bels(signal float32) float32 {
	const most = 1e10
	if signal <= 1 {
		return 0
	}
	if signal > most {
		signal = most
	}
	return float32(portable.Log(float64(signal)) * math.Log10E)
}
