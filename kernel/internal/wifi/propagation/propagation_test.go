package propagation

import (
	"maps"
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/scenario"
)

const (
	nodes = 295      // half of the last block is empty
	unit  = 1e-14    // milliwatts
	floor = 7.94e-11 // -101 dBm
)

// The nodes take turns to have these powers.
var classDBm = [...]float64{0, 10, -7, 0}

func eachModel(test func(Model)) {
	for _, loss := range []string{"log-distance", "free-space", "two-ray", "disk"} {
		for _, fading := range []string{"none", "nakagami", "shadowing"} {
			cutoff := map[string]float64{"free-space": 900, "disk": 250}[loss]
			test(Model{loss, 0, 2.7, 46.6777, 2.4e9, 1.5, fading, 1.5, 3, cutoff})
		}
	}
}

// scatter has nodes in one place, close together, below ground, and far apart.
func scatter(model Model) (*Medium, [][]scenario.Leg) {
	random := rand.New(rand.NewPCG(1, 2))
	tracks := make([][]scenario.Leg, nodes)
	for n := range tracks {
		side := []float64{0, 2, 300, 4000}[min(n/5, 2+n%2)]
		tracks[n] = []scenario.Leg{{
			X: side * random.Float64(), Y: side * random.Float64(), Z: 2 + min(side, 8)*(random.Float64()-0.5),
			VX: min(side, 9) * random.Float64(), VZ: min(side, 1) * random.Float64(),
		}}
	}
	field := geometry.New(geometry.Config{Nodes: len(tracks), Range: 1, Deep: true})
	field.Reset(tracks)
	field.SwitchOff(20)
	m := New(field, model, unit, floor, classDBm[:]...)
	classOf := make([]uint8, nodes)
	for n := range classOf {
		classOf[n] = uint8(n % len(classDBm))
	}
	m.Reset(field.Ceiling(time.Second), classOf)
	return m, tracks
}

type arrival struct {
	power  float32
	travel int32
	strong bool
}

func arrivals(t *testing.T, m *Medium, sender int32) map[int32]arrival {
	found := map[int32]arrival{}
	for _, group := range m.Begin(sender, time.Second/2, uint32(sender)*77, floor/unit, 100*floor/unit) {
		var g Arrivals
		for i := range g.Power {
			g.Power[i] = 1 // left by another frame
		}
		m.Spread(group, &g)
		for i, power := range g.Power {
			if g.Heard>>i&1 == 0 && power != 0 {
				t.Errorf("lane %d does not hear the frame, but has a power of %g", i, power)
			}
		}
		var longest int32
		for heard := g.Heard; heard != 0; heard &= heard - 1 {
			i := bits.TrailingZeros64(heard)
			node := m.field.Seated()[int(group)*GroupSize+i]
			found[node], longest = arrival{g.Power[i], g.Travel[i], g.Strong>>i&1 != 0}, max(longest, g.Travel[i])
		}
		if g.Longest != longest || g.Strong&^g.Heard != 0 {
			t.Errorf("the longest way is %d, not %d; %x are strong, of %x", longest, g.Longest, g.Strong, g.Heard)
		}
	}
	return found
}

// textbook returns the milliwatts received without fading, for 1 mW sent.
func textbook(model Model, distance, z1, z2 float64) float64 {
	wavelength := LightSpeed / model.Frequency
	h1, h2 := max(z1+model.AntennaHeight, 0), max(z2+model.AntennaHeight, 0)
	switch {
	case model.Cutoff > 0 && distance > model.Cutoff:
		return 0
	case model.Loss == "disk":
		return 1
	case model.Loss == "log-distance":
		return math.Pow(10, -(model.ReferenceLossDB+10*model.Exponent*math.Log10(max(distance, 1)))/10)
	case model.Loss == "two-ray" && distance <= 0.5:
		return 1
	case model.Loss == "two-ray" && distance > 4*math.Pi*h1*h2/wavelength:
		return h1 * h1 * h2 * h2 / math.Pow(distance, 4)
	}
	return min(wavelength*wavelength/(16*math.Pi*math.Pi*distance*distance), 1)
}

func TestEveryRadioAboveTheFloorGetsTheTextbookPower(t *testing.T) {
	eachModel(func(model Model) {
		m, tracks := scatter(model)
		for sender := int32(0); sender < nodes; sender += 7 {
			found := arrivals(t, m, sender)
			for n := range int32(len(tracks)) {
				_, _, z1 := m.field.Position(sender, time.Second/2)
				_, _, z2 := m.field.Position(n, time.Second/2)
				distance := math.Sqrt(m.field.Distance2(sender, n, time.Second/2))
				want := textbook(model, distance, z1, z2) * math.Pow(10, classDBm[int(sender)%len(classDBm)]/10)
				if gains := m.transmitters[0].pass.gains; gains != nil {
					want *= float64(gains.pick(uint32(sender)*77, n))
				}
				switch got, heard := found[n]; {
				case n == sender || n == 20 || want < floor*0.999:
					if heard {
						t.Fatalf("%+v: node %d hears node %d", model, n, sender)
					}
				case want > floor*1.001:
					if math.Abs(float64(got.power)/min(want/unit/m.Scale(), MostPower)-1) > 1e-3 || math.Abs(float64(got.travel)-0.5-distance/LightSpeed*1e9) > 0.51 {
						t.Fatalf("%+v: at %g m, got %+v, want a power of %g", model, distance, got, want/unit)
					}
				}
			}
		}
	})
}

func TestVectorPathsEqualPortable(t *testing.T) {
	for _, path := range geometry.Paths()[1:] {
		t.Run(path.String(), func(t *testing.T) {
			eachModel(func(model Model) {
				m, _ := scatter(model)
				for sender := int32(0); sender < nodes; sender += 3 {
					m.Use(path)
					got := arrivals(t, m, sender)
					m.Use(geometry.Portable)
					if want := arrivals(t, m, sender); !maps.Equal(got, want) {
						t.Fatalf("%+v, from %d:\n got %v\nwant %v", model, sender, got, want)
					}
				}
			})
		})
	}
}

func TestVectorPathsSumPowers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for count := range 40 {
		frames := make([]*Arrivals, count+1)
		for i := range frames {
			frames[i] = new(Arrivals)
		}
		factor, want := count%4-1, [2]uint64{}
		level := 4 * (count + factor)
		for lane := range GroupSize {
			sum := 0
			for i, frame := range frames {
				power := random.IntN(9)
				frame.Power[lane] = float32(power)
				if i == count {
					if sum >= level {
						want[0] |= 1 << lane
					}
					power *= factor
				}
				sum += power
			}
			if sum >= level {
				want[1] |= 1 << lane
			}
		}
		for _, path := range geometry.Paths() {
			without, with := atLeast(path, frames[:count], frames[count], float32(factor), float32(level))
			if got := [2]uint64{without, with}; got != want {
				t.Errorf("%v, %d frames: got %x, want %x", path, count, got, want)
			}
		}
	}
}

func TestGainsAreTheQuantilesOfTheirDistributions(t *testing.T) {
	for model, below := range map[Model]func(x float64) float64{
		{Fading: "nakagami", NakagamiM: 0.5}:  func(x float64) float64 { return math.Erf(math.Sqrt(x / 2)) },
		{Fading: "nakagami", NakagamiM: 2}:    func(x float64) float64 { return 1 - math.Exp(-2*x)*(1+2*x) },
		{Fading: "shadowing", ShadowingDB: 8}: func(x float64) float64 { return math.Erfc(-10*math.Log10(x)/8/math.Sqrt2) / 2 },
		{Fading: "nakagami", NakagamiM: 100}: func(x float64) (chance float64) {
			for k, term := 0.0, math.Exp(-100*x); k < 100; k++ {
				chance, term = chance+term, term*100*x/(k+1)
			}
			return 1 - chance
		},
	} {
		for i, gain := range model.gains() {
			if got, want := below(float64(gain)), (float64(i)+0.5)/(1<<gainBits); !(math.Abs(got-want) < 1e-5) {
				t.Fatalf("%+v: gain %d is at the quantile %g, not %g", model, i, got, want)
			}
		}
	}
}

func TestNeighboursFadeIndependently(t *testing.T) {
	const frames = 40000
	g, random := (&Model{Fading: "shadowing", ShadowingDB: 1}).gains(), rand.New(rand.NewPCG(3, 4))
	for other := int32(1); other <= 64; other++ {
		alike := 0
		for range frames {
			if key := random.Uint32(); g.pick(key, 0) < 1 == (g.pick(key, other) < 1) {
				alike++
			}
		}
		if math.Abs(float64(alike)-frames/2) > 4*math.Sqrt(frames/4) {
			t.Errorf("nodes 0 and %d fade alike in %d of %d frames", other, alike, frames)
		}
	}
}
