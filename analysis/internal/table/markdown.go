package table

import (
	"bufio"
	"fmt"
	"strings"
	"unicode"
)

// WriteMarkdown writes the table as GitHub's Markdown has it, with the caption below.
func (t Table) WriteMarkdown(w *bufio.Writer) {
	l := t.layOut(syntax{open: "| ", between: " | ", close: " |", text: escapeMarkdown, number: Printable})
	l.writeLine(w, l.headings)
	rules := make([]string, len(l.widths))
	for i, cells := range l.widths {
		rules[i] = strings.Repeat("-", max(cells, 2))
		if t.Columns[i].Numeric {
			rules[i] = rules[i][1:] + ":"
		}
	}
	l.writeLine(w, rules)
	l.writeRows(w, t.Rows)
	fmt.Fprint(w, "\n"+escapeMarkdown(t.Caption)+"\n")
}

func escapeMarkdown(text string) string {
	runes := []rune(Printable(text))
	inWord := func(i int) bool {
		return i >= 0 && i < len(runes) && (unicode.IsLetter(runes[i]) || unicode.IsDigit(runes[i]))
	}
	var escaped strings.Builder
	for i, r := range runes {
		// An underscore inside a word is no emphasis, and column names are full of them.
		if strings.ContainsRune("\\`*[]<>|&~$", r) || r == '_' && (!inWord(i-1) || !inWord(i+1)) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}
