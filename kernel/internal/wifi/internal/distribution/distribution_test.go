package distribution

import (
	"math"
	"testing"
)

func TestAgainstPackageMath(t *testing.T) {
	check := func(name string, x, got, want float64) {
		if math.Abs(got-want) > 1e-9*want+1e-10 {
			t.Errorf("%s(%g) = %g, want %g", name, x, got, want)
		}
	}
	for x := 0.01; x < 40; x *= 1.3 {
		check("NormalBelow", -x, NormalBelow(-x), math.Erfc(x/math.Sqrt2)/2)
		chance, _ := NewGamma(3).Below(x)
		check("Gamma(3)", x, chance, 1-math.Exp(-x)*(1+x+x*x/2))
	}
}
