package track

import "math"

// A Box holds all points between two corners.
type Box struct{ Low, High Point }

// Nowhere returns the box that holds no point.
func Nowhere() Box {
	inf := math.Inf(1)
	return Box{Point{X: inf, Y: inf, Z: inf}, Point{X: -inf, Y: -inf, Z: -inf}}
}

// Size returns the lengths of the box's sides.
func (b Box) Size() Point {
	return Point{X: b.High.X - b.Low.X, Y: b.High.Y - b.Low.Y, Z: b.High.Z - b.Low.Z}
}

// With returns the smallest box that also holds p.
func (b Box) With(p Point) Box {
	return Box{
		Point{X: min(b.Low.X, p.X), Y: min(b.Low.Y, p.Y), Z: min(b.Low.Z, p.Z)},
		Point{X: max(b.High.X, p.X), Y: max(b.High.Y, p.Y), Z: max(b.High.Z, p.Z)},
	}
}

// OnGlobe reports whether X could be a longitude throughout the box, and Y a latitude.
func (b Box) OnGlobe() bool {
	return b.Low.X >= -180 && b.High.X <= 360 && b.Low.Y >= -90 && b.High.Y <= 90
}

// SuggestsDegrees reports whether the box is too small for a network in metres, and lies where
// longitudes and latitudes do, in either order.
func (b Box) SuggestsDegrees() bool {
	const widest = 3 // more than 100 km of longitude, up to the polar circles
	swapped := Box{Point{X: b.Low.Y, Y: b.Low.X}, Point{X: b.High.Y, Y: b.High.X}}
	spread := max(b.Size().X, b.Size().Y)
	return spread > 1e-5 && spread < widest && (b.OnGlobe() || swapped.OnGlobe())
}
