package chart

import (
	"hash/fnv"
	"image/color"
	"math"
	"slices"

	"manetsweep/analysis/internal/figure"
)

// palette starts with the colours of Okabe and Ito, "Color universal design", without their yellow,
// which is faint on white. The darker ones of Tol, "Colour schemes", follow.
var palette = []uint32{
	0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0x000000,
	0x882255, 0x999933, 0x332288, 0x888888, 0x44aa99, 0xaa4499, 0x117733,
}

// looks gives each built-in protocol a colour of its own, and the dash and marker that it prefers. Those
// that are compared most often are the farthest apart.
var looks = map[string]figure.Style{
	"aodv": look(0x0072b2, 0, 0), "dsr": look(0xd55e00, 1, 1), "aomdv": look(0x009e73, 2, 2), "dsdv": look(0xe69f00, 3, 3),
	"olsr": look(0xcc79a7, 4, 4), "gpsr": look(0x56b4e9, 5, 5), "oracle": look(0x000000, 6, 7), "static": look(0x888888, 7, 8),
	"aodv-ns3": look(0x003f73, 2, 7), "dsdv-ns3": look(0xa85f00, 5, 10),

	"sqr-aodv": look(0xc4122f, 1, 3), "sq-aodv": look(0x117733, 3, 4), "mdr": look(0xaa4499, 2, 5), "rsqr": look(0x999933, 5, 6),
	"obsur": look(0x332288, 4, 9), "aomr-lm": look(0xee3377, 3, 10), "zd-aomdv": look(0x8c510a, 1, 11),
	"mar": look(0x6a3d9a, 3, 2), "lor-p": look(0xb39b00, 2, 12), "lor-1": look(0x44aa99, 4, 13), "lor-2": look(0x882255, 5, 6),
	"policy": look(0x7a1f00, 0, 9),
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

func look(hex uint32, dash, marker int) figure.Style {
	return figure.Style{Colour: rgb(hex), Dash: dash, Marker: marker}
}

// numbered is the look of the nth of some lines that stand for no protocol.
func numbered(n int) figure.Style { return look(palette[n%len(palette)], n, n) }

// lookOf gives a user's protocol a colour that follows from its name alone. The hues leave out the
// blue and the orange of AODV and DSR, beside which it is most likely to stand.
func lookOf(protocol string) figure.Style {
	if style, known := looks[protocol]; known {
		return style
	}
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(protocol))
	spread := hash.Sum32() * 0x9e3779b1 >> 16 // names that differ in their last letter get distant hues
	hue := 60 + float64(spread)/(1<<16)*200
	if hue > 160 {
		hue += 95
	}
	channel := func(peak float64) uint8 {
		return uint8(35 + 135*min(max(2-math.Abs(math.Remainder(hue-peak, 360))/60, 0), 1))
	}
	return figure.Style{Colour: color.NRGBA{R: channel(0), G: channel(120), B: channel(240), A: 0xff}, Dash: 1, Marker: 1}
}

// A wardrobe dresses the lines of one figure. No two get the same dash or marker while another is left.
type wardrobe struct {
	dashes, markers []int
	variants        map[string]int
}

// dress returns the look of a protocol's next line. Its variants are lighter and darker in turn.
func (w *wardrobe) dress(protocol string) figure.Style {
	style, variant := lookOf(protocol), w.variants[protocol]
	w.variants[protocol]++
	towards, share := 255.0, min(0.2+0.2*float64((variant+1)/2), 0.7)
	if variant%2 == 0 && style.Colour != rgb(0) {
		towards = 0
	}
	if variant > 0 {
		mix := func(channel uint8) uint8 { return uint8(float64(channel) + share*(towards-float64(channel))) }
		style.Colour.R, style.Colour.G, style.Colour.B = mix(style.Colour.R), mix(style.Colour.G), mix(style.Colour.B)
	}
	style.Dash, style.Marker = take(&w.dashes, style.Dash, figure.Dashes), take(&w.markers, style.Marker, figure.Markers)
	return style
}

// take returns the first free choice from the wanted one on. When none is left, all are free again.
func take(taken *[]int, wanted, choices int) int {
	if len(*taken) == choices {
		*taken = nil
	}
	for slices.Contains(*taken, wanted) {
		wanted = (wanted + 1) % choices
	}
	*taken = append(*taken, wanted)
	return wanted
}
