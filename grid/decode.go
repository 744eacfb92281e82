package grid

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/textfile"
)

// Limits on a grid file.
const (
	maxGridSize    = 8 << 20
	maxAssignments = 10_000
	maxKeyDepth    = 16
)

// An assignment is a key and its value as they were written, before either is checked.
type assignment struct {
	name  string // dotted
	where string // the file and line, or the flag
	value any
	items map[int]string // the file and line of each text in a list
}

// readText returns the text of a grid file, and its path as the file system spells it.
func readText(path string) ([]byte, string, error) {
	path, err := textfile.Find(path)
	if err != nil {
		return nil, "", err
	}
	file, err := textfile.Open(path)
	if err != nil {
		return nil, "", err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxGridSize+1))
	if len(text) > maxGridSize {
		err = fmt.Errorf("%s: a grid file holds at most %d MiB", path, maxGridSize>>20)
	}
	return text, path, err
}

// decode returns the assignments of a TOML text in their order. The parts of a range, of a drawn key or of
// a derived one come back as one map, however they were written. hasKeys tells the tables of known keys.
func decode(path string, text []byte, hasKeys func(name string) bool) ([]assignment, error) {
	keys, err := locateKeys(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var document map[string]any
	if err := toml.Unmarshal(text, &document); err != nil {
		return nil, syntaxError(path, text, err)
	}
	judged := map[string]bool{} // each table once, or the work would be quadratic in its keys
	isValue := func(name string, table map[string]any) bool {
		if _, known := judged[name]; !known {
			judged[name] = (isRange(table) || isSpan(table) || part(table, "expr") != nil) && !hasKeys(name)
		}
		return judged[name]
	}
	var found []assignment
	seen := map[string]bool{}
	for _, key := range keys {
		a := assignment{where: fmt.Sprintf("%s:%d", path, key.line), value: document, items: map[int]string{}}
		depth := 0
		for depth < len(key.path) {
			table, isTable := a.value.(map[string]any)
			if !isTable || depth > 0 && isValue(a.name, table) {
				break
			}
			a.value = table[key.path[depth]]
			depth++
			a.name = strings.Join(key.path[:depth], ".")
		}
		if table, isTable := a.value.(map[string]any); isTable && len(table) > 0 && !isValue(a.name, table) {
			continue // its own keys follow
		}
		for i, line := range key.items {
			a.items[i] = fmt.Sprintf("%s:%d", path, line)
		}
		if depth == len(key.path) || !seen[a.name] {
			found, seen[a.name] = append(found, a), true
		}
	}
	return found, nil
}

// syntaxError quotes the line at fault, and names the slips that editors and habit cause.
func syntaxError(path string, text []byte, err error) error {
	reason := strings.TrimPrefix(err.Error(), "toml: ")
	located, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: %s", path, reason)
	}
	number, _ := located.Position()
	lines := strings.Split(string(text), "\n")
	line := strings.TrimSpace(lines[min(max(number, 1), len(lines))-1])
	code, _, _ := strings.Cut(line, "#")
	_, value, _ := strings.Cut(code, "=")
	value = strings.TrimSpace(value)
	switch {
	case strings.ContainsAny(code, "“”‘’"):
		reason += `; write straight quotes, "`
	case strings.Contains(code, "\u00a0"):
		reason += "; the line has a no-break space"
	case strings.Contains(value, `\`):
		reason += "; write a path with / or in 'single quotes'"
	case strings.Contains(value, ",") && strings.Trim(value, "0123456789, ") == "":
		reason += "; write a decimal point as . and a list in [brackets]"
	case isWord(strings.Trim(value, "[]")) || bitRate.MatchString(strings.Trim(strings.Split(value, ",")[0], "[]")):
		reason += `; text goes in "quotes"`
	}
	return fmt.Errorf("%s:%d: %s, in: %.100s", path, number, reason, line)
}

func isWord(text string) bool {
	return text != "" && text[0]|0x20 >= 'a' && text[0]|0x20 <= 'z'
}

// decodeOverride reads KEY=VALUE. What is not a TOML value is a string, or a list of the values
// between its commas.
func decodeOverride(text string) (assignment, error) {
	name, value, ok := strings.Cut(text, "=")
	a := assignment{name: strings.TrimSpace(name), where: "--set"}
	if !ok {
		return a, fmt.Errorf("--set %s: write KEY=VALUE", text)
	}
	value = strings.TrimSpace(value)
	a.value = looseValue(value)
	if a.value == value && (strings.Contains(value, ",") || strings.HasPrefix(value, "[")) && !strings.HasPrefix(value, "{") &&
		!strings.EqualFold(a.name, catalog.WhereKey) {
		var list []any
		for item := range strings.SplitSeq(strings.Trim(value, "[]"), ",") {
			list = append(list, looseValue(strings.TrimSpace(item)))
		}
		a.value = list
	}
	return a, nil
}

func looseValue(text string) any {
	var document map[string]any
	line := []byte("value = " + text)
	if _, err := locateKeys(line); err != nil || toml.Unmarshal(line, &document) != nil || len(document) != 1 {
		return text
	}
	return document["value"]
}
