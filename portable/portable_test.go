package portable

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAgainstPackageMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		x, y, z := math.Exp(40*r.Float64()-20), 8*r.Float64()-4, 2*r.Float64()-1
		for _, c := range []struct {
			name             string
			got, want, error float64
		}{
			{"Exp", Exp(100 * y), math.Exp(100 * y), 1e-13},
			{"Log", Log(x), math.Log(x), 1e-15},
			{"Pow", Pow(x, y), math.Pow(x, y), 1e-13},
			{"FromDB", FromDB(10 * y), math.Pow(10, y), 1e-14},
			{"ToDB", ToDB(x), 10 * math.Log10(x), 1e-14},
			{"2 + Sin", 2 + Sin(5*y), 2 + math.Sin(5*y), 1e-14},
			{"2 + Cos", 2 + Cos(5*y), 2 + math.Cos(5*y), 1e-14},
			{"Atan2", Atan2(y, x*z), math.Atan2(y, x*z), 2e-15},
			{"Acos", Acos(z), math.Acos(z), 1e-12},
		} {
			if !(math.Abs(c.got/c.want-1) <= c.error) {
				t.Fatalf("%s, at x = %v, y = %v and z = %v, is %v and not %v", c.name, x, y, z, c.got, c.want)
			}
		}
	}
}

func TestEdgesAgainstPackageMath(t *testing.T) {
	check := func(name string, x, y, got, want float64) {
		near := !math.IsInf(want, 0) && math.Abs(got-want) <= 1e-12*math.Abs(want)
		if got != want && !near && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%s, at x = %v and y = %v, is %v and not %v", name, x, y, got, want)
		}
	}
	edges := []float64{0, 1, -1, 0.5, 2, -3, 1e300, -1e300, 1e-300, math.Inf(1), math.Inf(-1), math.NaN()}
	for _, x := range edges {
		check("Exp", x, 0, Exp(x), math.Exp(x))
		check("Log", x, 0, Log(x), math.Log(x))
		check("Acos", x, 0, Acos(x), math.Acos(x))
		for _, y := range edges {
			if y/x != 0 || y == 0 { // where the quotient underflows, math.Atan2 loses the sign
				check("Atan2", x, y, Atan2(y, x), math.Atan2(y, x))
			}
			if math.Abs(x) < 10 && math.Abs(y) < 10 {
				check("Pow", x, y, Pow(x, y), math.Pow(x, y))
			}
		}
	}
}

// Stored results and run IDs depend on these bits, so they may never change, whatever the CPU or the compiler.
func TestTheBitsNeverChange(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var digest uint64
	add := func(values ...float64) {
		for _, value := range values {
			digest = digest*1099511628211 + math.Float64bits(value)
		}
	}
	for range 2000 {
		x, y := math.Ldexp(r.Float64(), r.IntN(40)-20), float64(r.IntN(8001)-4000)/1000
		add(Exp(y), Log(x), Pow(x, y), FromDB(y), ToDB(x), Sin(x), Cos(y), Atan2(y, x), Acos(float64(y/4)))
	}
	if digest != 0xf5edef3636def124 {
		t.Errorf("the digest is %#x", digest)
	}
}
