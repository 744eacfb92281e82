package chart

import (
	"image/color"
	"testing"

	"manetsweep/analysis/internal/figure"
	"manetsweep/protocols"
)

func TestEachBuiltInProtocolHasANameAndAColourOfItsOwn(t *testing.T) {
	owners := map[color.NRGBA]string{}
	for _, protocol := range protocols.Builtin() {
		name := protocol.Name()
		style, known := looks[name]
		if !known || owners[style.Colour] != "" || protocol.Title() == name {
			t.Errorf("%s is called %s, and has the colour %v, as %q has", name, protocol.Title(), style.Colour, owners[style.Colour])
		}
		owners[style.Colour] = name
	}
}

func TestLinesDifferWithoutColour(t *testing.T) {
	w, seen := wardrobe{variants: map[string]int{}}, map[[2]int]bool{}
	for line := range mostLines {
		style := w.dress([]string{"dsr", "mine", "oracle"}[line%3])
		look := [2]int{style.Dash % figure.Dashes, style.Marker % figure.Markers}
		if seen[look] {
			t.Errorf("line %d repeats the dash and marker %v", line, look)
		}
		seen[look] = true
	}
}
