// Package parts declares the parts of which a scenario is made: legs of movement, spells of time and
// flows of packets. The scenario package and its readers of files share them.
package parts

import (
	"math"
	"time"
)

// Products are converted to float64 throughout, so that no compiler fuses them into a sum and
// rounds differently from another.

// A Point is a position, in metres.
type Point struct{ X, Y, Z float64 }

// Distance returns how far q is from p.
func (p Point) Distance(q Point) float64 { return Point{q.X - p.X, q.Y - p.Y, q.Z - p.Z}.Length() }

// Length returns how far p is from the origin.
func (p Point) Length() float64 {
	return math.Sqrt(float64(p.X*p.X) + float64(p.Y*p.Y) + float64(p.Z*p.Z))
}

// A Leg is a stretch of straight motion at constant velocity. It lasts until the node's next leg.
type Leg struct {
	Start  time.Duration
	X, Y   float64 // the position at Start, in metres
	VX, VY float64 // metres per second
	Z, VZ  float64 // the same, upwards; 0 on a flat field
}

// From returns where the leg starts.
func (l Leg) From() Point { return Point{l.X, l.Y, l.Z} }

// Velocity returns the leg's metres per second along each axis.
func (l Leg) Velocity() Point { return Point{l.VX, l.VY, l.VZ} }

// At returns where the leg has led by a time.
func (l Leg) At(t time.Duration) Point {
	elapsed := float64(t-l.Start) / 1e9
	return Point{l.X + float64(l.VX*elapsed), l.Y + float64(l.VY*elapsed), l.Z + float64(l.VZ*elapsed)}
}

// Since returns what is left of the leg at a time.
func (l Leg) Since(t time.Duration) Leg {
	at := l.At(t)
	l.Start, l.X, l.Y, l.Z = t, at.X, at.Y, at.Z
	return l
}
