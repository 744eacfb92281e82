package viewer

import (
	"math"

	"manetsweep/kernel/scenario"
)

// maxPage bounds the tables' bytes in a page. It leaves a twentieth of 20 MB for the rest.
const maxPage = 19_000_000

// TooLarge says that a window holds more than a page can, and proposes a shorter one.
type TooLarge struct{ From, To float64 }

func (*TooLarge) Error() string { return "too much happens in this time for one page of 20 MB" }

// A budget watches a page grow. It refuses one that is over the limit, or bound to end far over it.
type budget struct {
	limit    int
	from, to float64
	store    *store
	flows    []scenario.Flow

	movement int // the weight of the whole window's movement, which is recorded first

	// The rate of growth is taken from here on, as a run's first seconds are quiet.
	markTime   float64
	markWeight int
}

// checkMovement is told which share of the movement has been recorded.
func (b *budget) checkMovement(share float64) error {
	b.movement = b.store.weight()
	if b.movement > b.limit {
		return b.refuse(float64(b.movement) / share / (b.to - b.from))
	}
	return nil
}

// check is told up to when the run has been recorded.
func (b *budget) check(now float64) error {
	weight := b.store.weight()
	if weight-b.movement < b.limit/32 && weight <= b.limit || now <= b.from {
		b.markTime, b.markWeight = now, weight
		return nil
	}
	rate := float64(weight-b.markWeight) / max(now-b.markTime, 1/perSecond)
	if weight > b.limit || weight-b.movement > b.limit/8 && float64(weight)+rate*b.busyAfter(now) > 2*float64(b.limit) {
		return b.refuse(rate + float64(b.movement)/(b.to-b.from))
	}
	return nil
}

// busyAfter returns for how many more seconds the page should grow as it has since the mark: fewer than
// the window has left, if flows stop.
func (b *budget) busyAfter(now float64) float64 {
	past := b.flowSeconds(b.markTime, now)
	if past == 0 {
		return b.to - now
	}
	return min(b.to-now, (now-b.markTime)*b.flowSeconds(now, b.to)/past)
}

func (b *budget) flowSeconds(from, to float64) (sum float64) {
	for i := range b.flows {
		for _, spell := range b.flows[i].Spells {
			sum += max(min(to, spell.Stop.Seconds())-max(from, spell.Start.Seconds()), 0)
		}
	}
	return sum
}

// refuse proposes a round number of seconds that would fill at most half a page, at some bytes a second.
func (b *budget) refuse(rate float64) error {
	seconds := min(float64(b.limit)/rate, b.to-b.from) / 2
	unit := math.Pow(10, math.Floor(math.Log10(seconds)))
	to := b.from + math.Floor(seconds/unit)*unit
	return &TooLarge{From: b.from, To: math.Round(to*1e9) / 1e9}
}
