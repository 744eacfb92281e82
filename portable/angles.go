package portable

import "math"

// Sin returns the sine of an angle in radians. Its error is about 1e-16 times the angle.
func Sin(radians float64) float64 {
	sin, _ := SinCosDegrees(float64(radians * (180 / math.Pi)))
	return sin
}

// Cos returns the cosine of an angle in radians. Its error is as that of [Sin].
func Cos(radians float64) float64 {
	_, cos := SinCosDegrees(float64(radians * (180 / math.Pi)))
	return cos
}

// SinCosDegrees returns the sine and cosine of an angle in degrees. They are exact at right angles.
func SinCosDegrees(degrees float64) (sin, cos float64) {
	if math.Abs(degrees) > 1e15 {
		degrees = math.Mod(degrees, 360) // so that the quarters fit an int
	}
	quarters := math.Round(degrees / 90)
	x := (degrees - float64(90*quarters)) * (math.Pi / 180)
	// Taylor's series, from the inside out. As |x| is at most π/4, nine terms reach full precision.
	square := x * x
	sin, cos = 1, 1
	for n := 16.0; n > 0; n -= 2 {
		sin, cos = 1-sin*square/(n*(n+1)), 1-cos*square/(n*(n-1))
	}
	sin = float64(sin * x)
	for range int64(quarters) & 3 {
		sin, cos = cos, -sin
	}
	return sin, cos
}

// Atan2 returns the direction of the point (x, y) from the origin, in radians from -π to π.
func Atan2(y, x float64) float64 {
	var angle float64
	switch width, height := math.Abs(x), math.Abs(y); {
	case width == 0 && height == 0:
	case width == height: // they may be infinite
		angle = math.Pi / 4
	case height < width:
		angle = atan(height / width)
	default:
		angle = math.Pi/2 - atan(width/height)
	}
	if math.Signbit(x) {
		angle = math.Pi - angle
	}
	return math.Copysign(angle, y)
}

// Acos returns the angle whose cosine is x, in radians from 0 to π. It is NaN unless x is from -1 to 1.
func Acos(x float64) float64 { return Atan2(math.Sqrt((1-x)*(1+x)), x) }

// atan takes a tangent from 0 to 1.
func atan(t float64) float64 {
	for range 2 { // each round halves the angle, which leaves t below 0.2
		t /= 1 + math.Sqrt(1+float64(t*t))
	}
	// The angle is t (1 - t²/3 + t⁴/5 - ...).
	square, sum := float64(t*t), 0.0
	for n := 23.0; n > 0; n -= 2 {
		sum = 1/n - float64(square*sum)
	}
	return float64(4 * t * sum)
}
