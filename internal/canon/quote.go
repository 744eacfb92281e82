package canon

import (
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// Quote writes a text as a folder's grid file has it.
func Quote(text string) string {
	line, _ := toml.Marshal(map[string]string{"v": text}) // a string cannot fail
	return strings.TrimSuffix(strings.TrimPrefix(string(line), "v = "), "\n")
}
