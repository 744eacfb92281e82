package chart

import (
	"slices"
	"strings"

	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/words"
)

// value writes a level of an axis, with its unit.
func (d Design) value(axis, level int) string {
	return words.Value(d.Axes[axis].Column, d.Axes[axis].Text(level))
}

// phrases words the settings that a point has on some axes, as "DSR", "Nodes = 50" and "Flow state off".
func (d Design) phrases(levels, axes []int) (phrases []string) {
	for _, axis := range d.withFollowers(axes) {
		column, level := d.Axes[axis].Column, levels[axis]
		title, protocol := words.Title(column), levels[results.Protocol]
		if slices.Contains(axes, results.Protocol) && strings.HasPrefix(column.Key, d.Axes[results.Protocol].Text(protocol)+".") {
			title = words.Without(d.value(results.Protocol, protocol), title)
		}
		if strings.EqualFold(title, column.Unit) {
			column.Unit = ""
		}
		switch value := words.Value(column, d.Axes[axis].Text(level)); {
		case axis == results.Protocol:
			phrases = append(phrases, value)
		case level == results.Absent:
		case d.Axes[axis].Numbers != nil:
			phrases = append(phrases, title+" = "+value)
		case value == "on" || value == "off":
			phrases = append(phrases, title+" "+value)
		default:
			phrases = append(phrases, title+": "+value)
		}
	}
	return phrases
}

// lineName joins a line's phrases, as in "DSR, flow state off".
func (d Design) lineName(levels, axes []int) string {
	phrases := d.phrases(levels, axes)
	for i := 1; i < len(phrases); i++ {
		phrases[i] = words.Lower(phrases[i])
	}
	return strings.Join(phrases, ", ")
}

// Wording names a place in the grid by its protocol and the free axes.
func (d Design) Wording(levels []int) string {
	return d.lineName(levels, append([]int{results.Protocol}, d.Free...))
}

func (d Design) noun(axis int) string { return words.Lower(words.Title(d.Axes[axis].Column)) }
