package radio

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/scenario"
)

// A medium is the fast channel or the plain one.
type medium interface {
	next(now time.Duration) time.Duration
	advance(now time.Duration)
	expired(now time.Duration) []int32
	transmit(sender, addressee int32, now, end, reserved, occupied time.Duration) Frame
	receivers(sender int32, frame Frame, start time.Duration) []int32

	Idle(node int32, now time.Duration) bool
	BackingOff(node int32, now time.Duration) bool
	BackOff(node int32, now time.Duration, slots int32)
	Contend(node int32)
	SwitchOff(node int32)
	Enter(node int32, now time.Duration)
	BusyTime(node int32) time.Duration
	BusyUntil(node int32) time.Duration
}

// settings are those of a field and its radios.
type settings struct {
	Nodes                      int
	Range, SenseRange          float64
	EIFS                       time.Duration
	FreeSpace, Deep, Transient bool
}

type fast struct{ *Channel }

func newFast(config settings, tracks [][]scenario.Leg, path geometry.Path, entries ...geometry.Entry) fast {
	field := geometry.New(geometry.Config{Nodes: config.Nodes, Range: config.Range, Deep: config.Deep, Transient: config.Transient})
	f := fast{New(field, Config{NewPropagation(config.Range, config.FreeSpace), config.SenseRange, config.EIFS})}
	f.Use(path)
	f.reset(tracks, entries...)
	return f
}

func (f fast) reset(tracks [][]scenario.Leg, entries ...geometry.Entry) {
	f.field.Reset(tracks, entries...)
	f.Reset()
}

func (f fast) Enter(node int32, now time.Duration) { f.field.Enter(node, now) }

func (f fast) SwitchOff(node int32) {
	f.field.SwitchOff(node)
	f.Channel.SwitchOff(node)
}

func (f fast) next(time.Duration) time.Duration {
	return f.base + min(time.Duration(f.Earliest()), epoch)
}

func (f fast) advance(now time.Duration) {
	for {
		for node := range int32(len(f.radios)) {
			for at, ok := f.field.NextTurn(node); ok && at <= min(now, f.base+epoch-1); at, ok = f.field.NextTurn(node) {
				f.field.Turn(node)
			}
		}
		if now < f.base+epoch {
			return
		}
		f.field.NextEpoch()
	}
}

func (f fast) expired(now time.Duration) []int32 {
	if f.next(now) != now {
		return nil
	}
	return f.Expire()
}

func (f fast) transmit(sender, addressee int32, now, end, reserved, occupied time.Duration) Frame {
	return f.Transmit(sender, addressee, now, end, reserved, occupied)
}

func (f fast) receivers(sender int32, frame Frame, start time.Duration) []int32 {
	return slices.Sorted(slices.Values(f.Receivers(sender, frame, start, 0)))
}

// A driver is a crude MAC that loads a medium at random and writes down all that it sees.
type driver struct {
	medium
	rng          *rand.Rand
	now          time.Duration
	pending      []action
	engaged, off []bool
	sending      []time.Duration
	left         []time.Duration
	log          []string
}

type action struct {
	at   time.Duration
	rank int
	do   func()
}

func (d *driver) at(at time.Duration, rank int, do func()) {
	d.pending = append(d.pending, action{at, rank, do})
	slices.SortStableFunc(d.pending, func(a, b action) int { return cmp.Or(cmp.Compare(a.at, b.at), a.rank-b.rank) })
}

func (d *driver) note(what ...any) { d.log = append(d.log, fmt.Sprintln(d.now, what)) }

func (d *driver) anyNode() int32 { return d.rng.Int32N(int32(len(d.off))) }

func (d *driver) leave(node int32) {
	d.off[node], d.left[node] = true, d.now
	d.SwitchOff(node)
}

// visit puts a node on the air for a while, unless it is there or has only just left.
func (d *driver) visit(node int32) {
	if !d.off[node] || d.left[node] > 0 && d.now-d.left[node] < 10*time.Millisecond {
		return
	}
	d.off[node], d.engaged[node] = false, false
	d.Enter(node, d.now)
	d.at(d.now+time.Duration(1+d.rng.Int64N(int64(2*epoch))), 1, func() {
		if !d.off[node] {
			d.leave(node)
		}
	})
}

// offer gives some nodes a packet at once, as a flood does.
func (d *driver) offer(gap time.Duration) {
	for range 1 + d.rng.IntN(6) {
		switch node := d.anyNode(); {
		case d.off[node] || d.engaged[node]:
		case d.rng.IntN(300) == 0:
			d.leave(node)
		default:
			running := d.BackingOff(node, d.now)
			d.note("offer", node, running, d.Idle(node, d.now), d.BusyTime(node), d.BusyUntil(node))
			if !running {
				d.BackOff(node, d.now, d.rng.Int32N(4<<d.rng.IntN(9)))
			}
			d.Contend(node)
			d.engaged[node] = true
		}
	}
	// Offers crowd round the ends of epochs, and are whole slots apart so that backoffs tie.
	next := d.now + time.Duration(1+d.rng.Int64N(int64(gap/Slot)))*Slot
	if into := next % epoch; into > 40*time.Millisecond && into < epoch-60*time.Millisecond {
		next += epoch - 60*time.Millisecond - into
	}
	d.at(next, 1, func() { d.offer(gap) })
}

func (d *driver) send(sender int32, answer bool) {
	start, end := d.now, d.now+time.Duration(300+500*d.rng.IntN(4))*time.Microsecond
	addressee, occupied := d.anyNode(), end
	if answer && d.rng.IntN(2) == 0 {
		occupied += 700 * time.Microsecond
	}
	frame := d.transmit(sender, addressee, start, end, end+time.Duration(d.rng.IntN(3))*time.Millisecond, occupied)
	d.sending[sender] = end
	d.at(end, 0, func() {
		heard := d.receivers(sender, frame, start)
		d.note("end", sender, heard)
		if !answer && !d.off[sender] {
			d.engaged[sender] = false
			d.BackOff(sender, d.now, d.rng.Int32N(31))
		}
		if len(heard) > 0 && d.rng.IntN(2) == 0 {
			node := heard[d.rng.IntN(len(heard))]
			d.at(d.now+SIFS, 2, func() {
				if !d.off[node] && d.sending[node] <= d.now {
					d.send(node, true)
				}
			})
		}
	})
}

func drive(m medium, config settings, entries []geometry.Entry, seed uint64, until time.Duration) []string {
	nodes := config.Nodes
	d := &driver{
		medium: m, rng: rand.New(rand.NewPCG(seed, 1)), engaged: make([]bool, nodes), off: slices.Repeat([]bool{config.Transient}, nodes),
		sending: make([]time.Duration, nodes), left: make([]time.Duration, nodes),
	}
	for _, entry := range entries {
		d.pending = append(d.pending, action{entry.At, 1, func() { d.visit(entry.Node) }})
	}
	d.offer(time.Duration(2+d.rng.IntN(12)) * time.Millisecond)
	for d.now < until {
		d.advance(d.now)
		for d.pending[0].at == d.now {
			do := d.pending[0].do
			d.pending = d.pending[1:]
			do()
		}
		for _, node := range d.expired(d.now) {
			d.note("expired", node)
			d.send(node, false)
		}
		d.now = min(d.pending[0].at, d.next(d.now), until)
	}
	return d.log
}

func randomNetwork(seed uint64) (settings, [][]scenario.Leg) {
	rng := rand.New(rand.NewPCG(seed, 0))
	config := settings{Nodes: []int{2, 9, 16, 33, 64, 65, 270}[seed%7], Range: 250, SenseRange: 550, EIFS: 364 * time.Microsecond}
	config.FreeSpace = rng.IntN(4) == 0
	if rng.IntN(4) == 0 {
		config.SenseRange = config.Range
	}
	side := math.Sqrt(float64(config.Nodes)) * (20 + 200*rng.Float64())
	speed := []float64{0, 20, 300}[rng.IntN(3)]
	var depth float64
	config.Deep = seed%3 == 1
	if config.Deep {
		depth = 1
	}
	tracks := make([][]scenario.Leg, config.Nodes)
	for node := range tracks {
		for start := time.Duration(0); start < 5*time.Second; start += time.Duration(1 + rng.Int64N(6e9)) {
			tracks[node] = append(tracks[node], scenario.Leg{ // each leg is also a jump
				Start: start, X: 5e6 + side*rng.Float64(), Y: -side * rng.Float64(),
				VX: speed * (rng.Float64() - 0.5), VY: speed * (rng.Float64() - 0.5),
				Z: depth * (9e3 + 400*rng.Float64()), VZ: depth * speed * (rng.Float64() - 0.5),
			})
		}
	}
	return config, tracks
}

// randomEntries has each node enter up to twice. A third of the entries are at the start of an epoch.
func randomEntries(seed uint64, nodes int) (entries []geometry.Entry) {
	rng := rand.New(rand.NewPCG(seed, 2))
	for i := range 2 * nodes {
		at := time.Duration(rng.Int64N(int64(4 * epoch)))
		if i%3 == 0 {
			at -= at % epoch
		}
		entries = append(entries, geometry.Entry{At: at, Node: int32(i / 2)})
	}
	slices.SortStableFunc(entries, func(a, b geometry.Entry) int { return cmp.Compare(a.At, b.At) })
	return entries
}

func TestFastChannelEqualsPlain(t *testing.T) {
	const until = 3*epoch + 50*time.Millisecond
	for seed := range uint64(56) {
		config, tracks := randomNetwork(seed)
		var entries []geometry.Entry
		config.Transient = seed%4 >= 2 && config.Nodes > 2
		if config.Transient {
			entries = randomEntries(seed, config.Nodes)
		}
		want := drive(newPlain(config, tracks), config, entries, seed, until)
		if len(want) < 20 {
			t.Errorf("seed %d: only %d things happened", seed, len(want))
		}
		for _, path := range geometry.Paths() {
			got := drive(newFast(config, tracks, path, entries...), config, entries, seed, until)
			for i := range max(len(got), len(want)) {
				if i == len(got) || i == len(want) || got[i] != want[i] {
					t.Fatalf("seed %d, %v, line %d:\n got %q\nwant %q", seed, path, i, got[i:min(i+1, len(got))], want[i:min(i+1, len(want))])
				}
			}
		}
	}
}

// The vector paths divide by a slot in floating point.
func TestFreezeCountsWholeSlots(t *testing.T) {
	tracks := [][]scenario.Leg{{{}}, {{X: 100}}}
	for _, path := range geometry.Paths() {
		c := newFast(settings{Nodes: 2, Range: 250, SenseRange: 550}, tracks, path)
		for slots := range int32(1022) {
			for _, extra := range []time.Duration{0, Slot - 1} {
				c.reset(tracks)
				c.BackOff(1, 0, 1022)
				now := DIFS + time.Duration(slots)*Slot + extra
				c.Transmit(0, -1, now, now+1, now+1, now+1)
				if r := c.radios[1]; r.due.tick()-r.freeAt()-difs != tick(1022-slots)*slot {
					t.Fatalf("%v: due at %d after %d slots and %v", path, r.due.tick(), slots, extra)
				}
			}
		}
	}
}
