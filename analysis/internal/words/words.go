// Package words says what a paper would call a protocol, a key, a metric or a value.
//
// A column's declaration may give its title, and the labels of its values. Otherwise words are derived from names.
package words

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"manetsweep/analysis/internal/table"
	"manetsweep/store"
)

var unitSuffixes = []string{"s", "m", "j", "db", "dbm", "deg", "bps", "mps"}

var abbreviations = map[string]string{
	"min": "minimum", "max": "maximum", "tx": "transmissions", "ns2": "ns-2", "ns3": "ns-3",
	"ack": "ACK", "rto": "RTO", "arp": "ARP", "let": "LET", "mac": "MAC", "rts": "RTS", "rtt": "RTT", "snr": "SNR", "tc": "TC", "tcp": "TCP", "ttl": "TTL",
}

// Title names a column without its unit, as in "Maximum speed".
func Title(column store.Column) string {
	if column.Title != "" {
		return table.Printable(column.Title)
	}
	if _, name, dotted := strings.Cut(column.Key, "."); dotted {
		return derive(name)
	}
	return derive(column.Name)
}

// Without takes a protocol's name off the title of one of its own columns: "DSR flow state" becomes "Flow state".
func Without(protocol, title string) string { return capital(strings.TrimPrefix(title, protocol+" ")) }

// Label is the title with the unit, for an axis.
func Label(column store.Column) string {
	if column.Unit == "" || counts(column) {
		return Title(column)
	}
	return Title(column) + " (" + column.Unit + ")"
}

// counts reports that a column's title begins with its unit, as "Packets sent" does.
func counts(column store.Column) bool {
	return strings.HasPrefix(Lower(Title(column))+" ", column.Unit+" ")
}

var (
	underscores = strings.NewReplacer(".", "_", "-", "_")
	plainName   = regexp.MustCompile(`^[A-Za-z_][\w.]*$`)
	// What is quoted, a number or a function is matched too, so that no name is found inside it.
	tokens = regexp.MustCompile(`"[^"]*"|'[^']*'|\d[\w.]*|[A-Za-z_][\w.]*\(?`)
)

// IsName tells the name of a column from an expression.
func IsName(text string) bool { return plainName.MatchString(text) }

// SpellOut gives the title of an expression of a table's columns.
func SpellOut(expression string, of *store.Table) string {
	return capital(tokens.ReplaceAllStringFunc(expression, func(token string) string {
		if column := of.Column(underscores.Replace(token)); column != nil {
			return Lower(Title(*column))
		}
		return token
	}))
}

func derive(name string) string {
	parts := strings.FieldsFunc(name, func(r rune) bool { return r == '_' || r == '.' })
	if last := len(parts) - 1; last > 0 && slices.Contains(unitSuffixes, parts[last]) {
		parts = parts[:last]
	}
	if last := len(parts) - 1; last > 0 && slices.Contains([]string{"min", "max", "mean"}, parts[last]) {
		parts = append(parts[last:], parts[:last]...)
	}
	for i, part := range parts {
		if word, short := abbreviations[part]; short {
			parts[i] = word
		}
	}
	return capital(table.Printable(strings.Join(parts, " ")))
}

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 || strings.HasPrefix(text, "ns-") {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// Lower fits a title into a sentence. An acronym keeps its capitals.
func Lower(title string) string {
	runes := []rune(title)
	if len(runes) > 1 && !unicode.IsUpper(runes[1]) {
		runes[0] = unicode.ToLower(runes[0])
	}
	return string(runes)
}

// Value writes a key's value with its unit, as in "AODV", "off", "20 m/s" and "11 Mb/s".
func Value(column store.Column, text string) string {
	amount, unit := Amount(column, text)
	return strings.TrimSpace(amount + " " + unit)
}

// Amount is [Value] in two parts.
func Amount(column store.Column, text string) (amount, unit string) {
	number, err := strconv.ParseFloat(text, 64)
	switch {
	case text == "":
		return "none", ""
	case column.Type == store.Bool && text == "true":
		return "on", ""
	case column.Type == store.Bool:
		return "off", ""
	case column.Type == store.String || err != nil:
		return table.Printable(choiceLabel(column, text)), ""
	case math.IsInf(number, 1):
		return "unlimited", ""
	case column.Unit == "b/s" || column.Unit == "Hz":
		for i, prefix := range []string{"G", "M", "k"} {
			if scale := math.Pow10(9 - 3*i); number >= scale {
				return table.Brief(number / scale), prefix + column.Unit
			}
		}
	}
	if len(text) > table.LongestTyped {
		text = table.Brief(number)
	}
	return text, column.Unit
}

// choiceLabel returns how a key's value is shown. A label may hold commas, so it ends only before the next name and =.
func choiceLabel(column store.Column, text string) string {
	_, label, found := strings.Cut(","+column.Labels, ","+text+"=")
	if !found {
		return text
	}
	return nextLabel.Split(label, 2)[0]
}

var nextLabel = regexp.MustCompile(`,[\w.-]+=`)

// Cause names a cause of loss, given the metric that counts it.
func Cause(metric store.Column) string {
	return cmp.Or(table.Printable(metric.Cause), derive(strings.TrimPrefix(metric.Name, "drop_")))
}

// Kind names a kind of routing packet.
func Kind(kind string) string { return derive(strings.ReplaceAll(kind, "-", "_")) }

// List joins words as in "a, b and c".
func List(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// Better is 1 if more of a metric is better, -1 if less is, and 0 if that is not known.
func Better(metric store.Column) float64 {
	return map[string]float64{"more": 1, "less": -1}[metric.Better]
}
