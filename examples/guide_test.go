package examples

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// Each Go block of the guide must be a piece of the file that it last linked to, apart from white
// space. A line "// ..." stands for lines left out.
func TestTheGuideQuotesTheExamples(t *testing.T) {
	linksAndBlocks := regexp.MustCompile("(?s)\\]\\((\\.\\./[^)#]+)\\)|```go\n(.*?)```")
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	var path, code string
	var blocks int
	for _, match := range linksAndBlocks.FindAllStringSubmatch(read(t, "../docs/adding-a-protocol.md"), -1) {
		if link := match[1]; link != "" {
			path = filepath.Join("../docs", link)
			code = words(read(t, path))
			continue
		}
		blocks++
		rest := code
		for piece := range strings.SplitSeq(match[2], "// ...\n") {
			var found bool
			_, rest, found = strings.Cut(rest, words(piece))
			if !found {
				t.Errorf("%s does not have:\n%s", path, piece)
				break
			}
		}
	}
	if blocks == 0 {
		t.Error("the guide has no Go block")
	}
}
