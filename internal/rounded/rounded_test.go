package rounded

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAgainstPackageMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		x, y := math.Ldexp(r.Float64(), r.IntN(40)-20), 8*r.Float64()-4
		for _, c := range []struct {
			name                 string
			got, want, tolerance float64
		}{
			{"Exp", Exp(100 * y), math.Exp(100 * y), 1e-14},
			{"Log", Log(x, math.E), math.Log(x), 1e-15},
			{"Pow", Pow(x, y), math.Pow(x, y), 1e-14},
			{"Pow as a root", Pow(x, 0.5), math.Sqrt(x), 0},
		} {
			if !(math.Abs(c.got-c.want) <= c.tolerance*math.Abs(c.want)) {
				t.Fatalf("%s, at x = %v and y = %v, is %v and not %v", c.name, x, y, c.got, c.want)
			}
		}
	}
}

// Run IDs depend on these bits, so they may never change, whatever the CPU or the compiler.
func TestTheBitsNeverChange(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var digest uint64
	for range 2000 {
		x, y := math.Ldexp(r.Float64(), r.IntN(40)-20), float64(r.IntN(8001)-4000)/1000
		for _, value := range []float64{Exp(y), Log(x, math.E), Log(x, 10), Pow(x, y)} {
			digest = digest*1099511628211 + math.Float64bits(value)
		}
	}
	if digest != 0xa400ddb9ddefc16 {
		t.Errorf("the digest is %#x", digest)
	}
}
