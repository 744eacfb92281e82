// Package tcl splits Tcl source into commands and words. It evaluates nothing.
package tcl

import (
	"errors"
	"strings"
)

// A Word is an argument as written, without its quotes or braces.
type Word struct {
	Text   string
	Braced bool // variables in it stand as they are until it is run
}

// These say that a command may go on in the next line.
var (
	ErrOpenBrace   = errors.New("a brace is never closed")
	ErrOpenQuote   = errors.New("a quote is never closed")
	ErrOpenBracket = errors.New("a bracket is never closed")
)

const maxWords = 1000

// Next appends the words of the first command in source, and returns the source after it. An empty
// command has no words. Unlike in Tcl, any word may begin a comment, as in SUMO's old exports.
func Next(source string, words []Word) (_ []Word, rest string, err error) {
	for at := 0; at < len(source); {
		switch c := source[at]; {
		case c == ' ' || c == '\t':
			at++
		case c == ';' || c == '\n':
			return words, source[at+1:], nil
		case c == '#':
			_, rest, _ = strings.Cut(source[at:], "\n")
			return words, rest, nil
		case len(words) == maxWords:
			return words, "", errors.New("the command has too many words")
		default:
			word, size, err := firstWord(source[at:])
			if err != nil {
				return words, "", err
			}
			words, at = append(words, word), at+size
		}
	}
	return words, "", nil
}

var endsWord = [256]bool{' ': true, '\t': true, ';': true, '\n': true}

func firstWord(source string) (word Word, size int, err error) {
	switch source[0] {
	case '{':
		size = closing(source, '{', '}')
		if size == 0 {
			return word, 0, ErrOpenBrace
		}
	case '"':
		size = closing(source, '"', '"')
		if size == 0 {
			return word, 0, ErrOpenQuote
		}
	default:
		return bareWord(source)
	}
	if size < len(source) && !endsWord[source[size]] && source[size] != '#' {
		return word, 0, errors.New("a space is missing after a closing quote or brace")
	}
	return Word{Text: source[1 : size-1], Braced: source[0] == '{'}, size, nil
}

func bareWord(source string) (word Word, size int, err error) {
	for size < len(source) && !endsWord[source[size]] {
		switch source[size] {
		case '\\':
			size = min(size+2, len(source))
		case '[':
			nested := closing(source[size:], '[', ']')
			if nested == 0 {
				return word, 0, ErrOpenBracket
			}
			size += nested
		default:
			size++
		}
	}
	return Word{Text: source[:size]}, size, nil
}

// closing returns the length of the group that source begins with, or 0 if it has no end.
func closing(source string, open, shut byte) int {
	depth := 1
	for at := 1; at < len(source); at++ {
		switch source[at] {
		case '\\':
			at++
		case shut:
			depth--
			if depth == 0 {
				return at + 1
			}
		case open:
			depth++
		}
	}
	return 0
}

// Depth returns how many more braces a line opens than it closes.
func Depth(line string) int {
	var depth int
	for at := 0; at < len(line); at++ {
		switch line[at] {
		case '\\':
			at++
		case '{':
			depth++
		case '}':
			depth--
		}
	}
	return depth
}
