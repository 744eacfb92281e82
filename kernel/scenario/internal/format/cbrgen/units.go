package cbrgen

import (
	"fmt"
	"strings"

	"manetsweep/kernel/scenario/internal/lines"
)

// quantity reads a number above 0 with a unit, whose factor is 0 if it is unknown.
func quantity(what, text string, factor func(unit string) float64) (float64, error) {
	digits, unit := splitUnit(text)
	scale := factor(unit)
	if digits == "" || scale == 0 || strings.ContainsAny(text, "$[") {
		digits, scale = text, 1 // let the whole of it be named in the error
	}
	value, err := lines.Number(what, digits)
	if err == nil && value <= 0 {
		err = fmt.Errorf("the %s %s must be above 0", what, lines.Excerpt(text))
	}
	return value * scale, err
}

func splitUnit(text string) (digits, unit string) {
	digits = strings.TrimRight(text, "bBgGkKmMnpsu/")
	return digits, text[len(digits):]
}

func timeUnit(unit string) float64 {
	return map[string]float64{"": 1, "s": 1, "ms": 1e-3, "m": 1e-3, "us": 1e-6, "u": 1e-6, "ns": 1e-9}[unit]
}

// rateUnit follows ns-2: a prefix means the same in either case, and a capital B means bytes.
func rateUnit(unit string) float64 {
	scale := 1.0
	if unit != "" {
		if prefix := strings.IndexByte("kKmMgG", unit[0]); prefix >= 0 {
			scale, unit = [...]float64{1e3, 1e6, 1e9}[prefix/2], unit[1:]
		}
	}
	return scale * map[string]float64{"": 1, "b": 1, "bps": 1, "b/s": 1, "B": 8, "Bps": 8, "B/s": 8}[unit]
}
