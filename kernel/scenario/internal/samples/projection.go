package samples

import (
	"fmt"
	"math"

	"manetsweep/kernel/scenario/internal/track"
	"manetsweep/portable"
)

// A projection turns longitude and latitude into metres east and north, on the plane that touches
// the WGS 84 ellipsoid amid the samples. Within 100 by 100 km, it shortens no distance by more than
// 0.007%. Heights stay as they are.
type projection struct {
	longitude float64 // of the middle
	latitude  float64
	sin, cos  float64 // of that latitude
	corner    track.Point
}

func (s *Set) projection() (*projection, error) {
	// Longitudes count from the first sample's, since the samples may lie across the date line.
	bounds, origin := track.Nowhere(), s.nodes[0].held.At.X
	for place := range s.nodes {
		for sample := range s.Samples(place) {
			bounds = bounds.With(track.Point{X: math.Remainder(sample.At.X-origin, 360), Y: sample.At.Y})
		}
	}
	// The plane would show the far side of the globe as near, so the limit on metres is not enough.
	if size, b := bounds.Size(), s.Bounds; size.Y > 3 || size.X > 90 {
		return nil, fmt.Errorf("latitudes range from %g to %g and longitudes from %g to %g, past the limit of 100 km each way; "+
			"is there a stray position, such as 0, 0 for want of a fix?", b.Low.Y, b.High.Y, b.Low.X, b.High.X)
	}
	p := &projection{longitude: origin + float64((bounds.Low.X+bounds.High.X)/2)}
	p.latitude = float64((bounds.Low.Y + bounds.High.Y) / 2)
	p.sin, p.cos = portable.SinCosDegrees(p.latitude)
	west := p.of(track.Point{X: origin + bounds.Low.X, Y: min(max(bounds.Low.Y, 0), bounds.High.Y)})
	south := p.of(track.Point{X: p.longitude, Y: bounds.Low.Y})
	p.corner = track.Point{X: west.X, Y: south.Y}
	return p, nil
}

func (p *projection) of(at track.Point) track.Point {
	const radius, eccentricity2 = 6378137.0, 6.69437999014e-3
	sinLat, cosLat := portable.SinCosDegrees(at.Y)
	sinLon, cosLon := portable.SinCosDegrees(at.X - p.longitude)
	normal := radius / math.Sqrt(1-float64(eccentricity2*sinLat*sinLat))
	fromAxis, fromEquator := normal*cosLat, normal*(1-eccentricity2)*sinLat
	return track.Point{
		X: float64(fromAxis*sinLon) - p.corner.X,
		Y: float64(fromEquator*p.cos) - float64(fromAxis*cosLon*p.sin) - p.corner.Y,
		Z: at.Z,
	}
}

// origin finds the place that is projected to 0, 0. It starts in the middle, and steps back by what is
// left over each time. It returns nil if that does not settle, as can happen beside a pole.
func (p *projection) origin() *track.Origin {
	const step, tries, closeEnough = 1e-4, 50, 1e-3 // the step is in degrees, and the last in metres
	at := track.Point{X: p.longitude, Y: p.latitude}
	middle, beside := p.of(at), p.of(track.Point{X: at.X + step, Y: at.Y + step})
	perDegree := track.Point{X: (beside.X - middle.X) / step, Y: (beside.Y - middle.Y) / step}
	for range tries {
		left := p.of(at)
		if math.Abs(left.X) < closeEnough && math.Abs(left.Y) < closeEnough {
			return &track.Origin{Latitude: at.Y, Longitude: math.Remainder(at.X, 360), PerDegree: perDegree}
		}
		at.X -= left.X / perDegree.X
		at.Y -= left.Y / perDegree.Y
		if math.Abs(at.Y) > 90 || math.Abs(at.X-p.longitude) > 90 {
			break
		}
	}
	return nil
}
