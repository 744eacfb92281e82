package grid

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/internal/keys"
	"manetsweep/internal/spelling"
)

// read takes a value, a list or a range.
func (e *entry) read(value any) (err error) {
	items := []any{value}
	switch value := value.(type) {
	case []any:
		items, e.listed = value, true
	case map[string]any:
		if items, err = expandRange(e.key, value); err != nil {
			return err
		}
		e.listed = true
	}
	if len(items) == 0 {
		return errors.New("the list is empty")
	} else if len(items) > canon.MaxPoints {
		return fmt.Errorf("has %d values; the limit is %d", len(items), canon.MaxPoints)
	}
	for _, item := range items {
		checked, err := convert(e.key, item)
		if err != nil {
			return err
		}
		e.values, e.texts = append(e.values, checked), append(e.texts, canon.Text(checked))
	}
	return nil
}

var kindNames = map[keys.Kind]string{
	keys.Bool: "true or false", keys.Int: "a whole number", keys.Float: "a number", keys.String: "a string in quotes",
}

// convert returns a TOML value as the key's kind, if the key allows it.
func convert(key *catalog.Key, value any) (any, error) {
	var converted any
	switch v := value.(type) {
	case bool:
		if key.Kind == keys.Bool {
			converted = v
		}
	case int64:
		switch key.Kind {
		case keys.Int:
			converted = v
		case keys.Float:
			converted = float64(v)
		}
	case float64:
		if key.Kind == keys.Float {
			converted = v + 0 // turns -0 into 0
		} else if key.Kind == keys.Int && v == math.Trunc(v) && math.Abs(v) <= 1<<53 {
			converted = int64(v)
		}
	case string:
		if key.Kind == keys.String {
			return convertString(key, v)
		} else if key.Kind == keys.Float && math.IsInf(key.Max, 1) && strings.EqualFold(v, "unlimited") {
			converted = math.Inf(1)
		} else if key.Unit == bitsPerSecond {
			rate, err := parseRate(v)
			if err != nil {
				return nil, err
			}
			return convert(key, rate)
		}
	}
	if converted == nil {
		return nil, fmt.Errorf("must be %s, not %s", kindNames[key.Kind], describe(value))
	}
	return converted, key.Check(converted)
}

func convertString(key *catalog.Key, text string) (string, error) {
	if isFileKey(key) && strings.IndexAny(text, "=+-@\t\r") == 0 {
		return "./" + text, nil // the same file, under a name that no spreadsheet takes for a formula
	}
	if key.Name == "traffic.from" || key.Name == "traffic.to" {
		return strings.ToLower(text), nil // a class's name is part of its keys, whose letter case does not matter
	}
	if i := slices.IndexFunc(key.Choices, func(choice string) bool { return strings.EqualFold(choice, text) }); i >= 0 {
		return key.Choices[i], nil
	}
	if err := key.Check(text); err != nil {
		return "", fmt.Errorf("%w%s", err, spelling.Hint(text, key.Choices))
	}
	return text, nil
}

func describe(value any) string {
	switch value := value.(type) {
	case string:
		return fmt.Sprintf("the string %.100q", value)
	case []any:
		return "a list inside a list"
	case map[string]any:
		return "a table"
	}
	return fmt.Sprint(value)
}

var rangeParts = []string{"from", "to", "step"}

// part returns what a table has under a name in any letter case, or nil.
func part(table map[string]any, name string) any {
	for written, value := range table {
		if strings.EqualFold(written, name) {
			return value
		}
	}
	return nil
}

// isRange reports whether a table was meant as a range.
func isRange(table map[string]any) bool {
	return part(table, "from") != nil || part(table, "to") != nil
}

// isSpan reports whether a table was meant to draw a key.
func isSpan(table map[string]any) bool { return part(table, "min") != nil || part(table, "max") != nil }

// expandRange lists from, from+step and so on, as far as to. It counts in decimals, so that a range
// gives exactly the numbers that one would type in a list.
func expandRange(key *catalog.Key, table map[string]any) ([]any, error) {
	errForm := errors.New("a range is { from = NUMBER, to = NUMBER, step = NUMBER }")
	var parts [3]*big.Rat
	for name, value := range table {
		i := slices.Index(rangeParts, strings.ToLower(name))
		if text, isText := value.(string); isText && key.Unit == bitsPerSecond {
			var err error
			if value, err = parseRate(text); err != nil {
				return nil, fmt.Errorf("%.100s %w", name, err)
			}
		}
		if _, isText := value.(string); i < 0 || isText || parts[i] != nil {
			return nil, errForm
		}
		parts[i], _ = new(big.Rat).SetString(fmt.Sprint(value))
	}
	if slices.Contains(parts[:], nil) {
		return nil, errForm
	}
	from, to, step := parts[0], parts[1], parts[2]
	if step.Sign() == 0 {
		return nil, errors.New("the range's step must not be 0")
	}
	steps := new(big.Rat).Sub(to, from)
	if steps.Quo(steps, step).Sign() < 0 {
		return nil, errors.New("the range is empty: its step leads away from its end")
	}
	if count, _ := steps.Float64(); count >= canon.MaxPoints {
		return nil, fmt.Errorf("the range has %s values; the limit is %d", strconv.FormatFloat(math.Floor(count)+1, 'g', 9, 64), canon.MaxPoints)
	}
	var values []any
	for range new(big.Int).Quo(steps.Num(), steps.Denom()).Int64() + 1 {
		value, _ := from.Float64()
		values = append(values, value)
		from.Add(from, step)
	}
	return values, nil
}
