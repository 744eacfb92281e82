package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/tcl"
)

// A command is one Tcl command of an ns-2 file, with any `$ns_ at TIME` taken off.
type command struct {
	words []tcl.Word
	line  int
	when  string // TIME as written; empty if the command runs as the file is read
	late  bool   // its variables are looked up when it runs, not where it stands
}

// word returns the word at an index, or "" if there is none.
func (c *command) word(index int) string {
	if index >= len(c.words) {
		return ""
	}
	return c.words[index].Text
}

// is reports whether the word at an index is one of names, in any letter case.
func (c *command) is(index int, names ...string) bool { return oneOf(c.word(index), names...) }

func oneOf(word string, names ...string) bool {
	for _, name := range names {
		if len(word) == len(name) && strings.EqualFold(word, name) {
			return true
		}
	}
	return false
}

func (c *command) String() string {
	words := make([]string, len(c.words))
	for i, word := range c.words {
		if words[i] = word.Text; word.Braced {
			words[i] = "{" + word.Text + "}"
		}
	}
	return strings.Join(words, " ")
}

func (c *command) time() (time.Duration, error) {
	if c.when == "" {
		return 0, nil
	}
	seconds, err := nonNegative("time", c.when)
	return fromSeconds(seconds), err
}

// variable returns the name in $name, ${name} or \$name, or "" for any other word.
func variable(word string) string {
	name, ok := strings.CutPrefix(strings.TrimPrefix(word, `\`), "$")
	if !ok {
		return ""
	}
	if len(name) > 2 && name[0] == '{' && name[len(name)-1] == '}' {
		return name[1 : len(name)-1]
	}
	return name
}

func isSimulator(word string) bool { return oneOf(variable(word), "ns_", "ns") }

// nodeDigits returns the number in a variable such as node_(3), node(3), node3 or n3, or "".
func nodeDigits(name string) string {
	switch {
	case len(name) > 4 && oneOf(name[:4], "node"):
		name = name[4:]
	case len(name) > 1 && oneOf(name[:1], "n"):
		name = name[1:]
	default:
		return ""
	}
	name = strings.TrimPrefix(name, "_")
	if len(name) > 2 && name[0] == '(' && name[len(name)-1] == ')' {
		name = name[1 : len(name)-1]
	}
	if name == "" || name[0] < '0' || name[0] > '9' {
		return ""
	}
	return name
}

func nodeNumber(word string) (int, error) {
	digits := nodeDigits(variable(word))
	if digits == "" {
		return 0, fmt.Errorf("%s does not name a node by its number, as $node_(3) and $n3 do", excerpt(word))
	}
	return whole("node", digits, 0, maxNodes-1)
}

// What a reader may say of a command, other than that it is wrong.
var (
	errNotMine = errors.New("unknown to this reader")
	errBeside  = errors.New("known to be about something else")
)

// Any command that makes or changes movement or traffic has one of these in it.
var (
	movementWords = regexp.MustCompile(`(?i)\b(setdest\w*|[xyz]_|random-motion\s+[^0\s])(\s|$|")`)
	trafficWords  = regexp.MustCompile(`(?im)\bnew\s+(Agent|Application)/|\b(Agent/UDP|Application/Traffic/CBR)\s|` +
		`\$\S+\s+(attach|detach|create-connection|(simplex-)?connect|set\s+(rate_|interval_|packet_?Size_|random_|maxpkts_)|(start|stop)\s*("|\}|;|$))`)
)

// A script hands the commands of an ns-2 file to the reader of its movement or of its traffic. It
// runs no Tcl, so it refuses every other command that touches the reader's subject. It lists the
// rest as unread, provided that they are harmless or stand in a whole simulation script.
type script struct {
	*lines
	read         func(*command) error
	mine, others *regexp.Regexp // the words of the reader's subject, and of the other's

	whole      bool  // the file makes a simulator or nodes
	doubt      error // the first command that only a whole script may have
	skipped    tally
	top, timed command // kept for their memory
}

func (s *script) run() error {
	// A script makes its simulator early, so a long file of something else need not be read out.
	const patience = 1000
	for s.next() && (s.whole || s.doubt == nil || s.skipped.count < patience) {
		if s.isComment() {
			continue
		}
		line := s.number
		if err := s.commands(line); err != nil {
			return s.errorAt(line, "%v", err)
		}
	}
	if !s.whole && s.doubt != nil {
		return s.doubt
	}
	s.warnOf(&s.skipped, "line", "not read; whatever is set there must be set in the grid file")
	return nil
}

// commands handles the commands that begin on the current line.
func (s *script) commands(line int) error {
	for source := s.continued(); source != ""; {
		words, rest, err := tcl.Next(source, s.top.words[:0])
		if errors.Is(err, tcl.ErrOpenBrace) {
			words, rest, err = tcl.Next(s.braced(source), words[:0])
		}
		if err != nil {
			return err
		}
		c := &s.top
		*c, source = command{words: words, line: line}, rest
		if isSimulator(c.word(0)) && c.is(1, "at") {
			err = s.scheduled(c)
		} else {
			err = s.handle(c)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// continued returns the current line, joined to those that a backslash carries it on to.
func (s *script) continued() string {
	if !strings.HasSuffix(s.text, `\`) {
		return s.text
	}
	var joined strings.Builder
	for more := true; more && joined.Len() < maxLine; more = more && s.next() {
		var text string
		text, more = strings.CutSuffix(s.text, `\`)
		joined.WriteString(text + " ")
	}
	return joined.String()
}

// braced returns source with the lines that it takes to close its braces.
func (s *script) braced(source string) string {
	var joined strings.Builder
	joined.WriteString(source)
	for depth := tcl.Depth(source); depth > 0 && joined.Len() < maxLine && s.next(); {
		text := s.continued()
		joined.WriteString("\n" + text)
		depth += tcl.Depth(text)
	}
	return joined.String()
}

// scheduled handles the commands inside `$ns_ at TIME "..."`.
func (s *script) scheduled(at *command) error {
	if len(at.words) != 4 || at.word(2) == "" {
		return errors.New("`at` takes a time, and a command in quotes")
	}
	for source := strings.ReplaceAll(at.word(3), `\"`, `"`); source != ""; {
		words, rest, err := tcl.Next(source, s.timed.words[:0])
		if err != nil {
			return err
		}
		s.timed, source = command{words: words, line: at.line, when: at.word(2)}, rest
		s.timed.late = at.words[3].Braced || strings.HasPrefix(s.timed.word(0), `\`)
		if err := s.handle(&s.timed); err != nil {
			return err
		}
	}
	return nil
}

func (s *script) handle(c *command) error {
	// God is ns-2's table of shortest paths, which feeds only its statistics.
	if len(c.words) == 0 || oneOf(variable(c.word(0)), "god_", "god") || c.is(0, "set") && c.is(1, "god_", "god") {
		return nil
	}
	switch err := s.read(c); {
	case errors.Is(err, errNotMine):
		return s.skip(c)
	case errors.Is(err, errBeside):
		s.skipped.add(c.line)
		return nil
	default:
		return err
	}
}

var (
	wholeScriptWords = regexp.MustCompile(`(?i)\[\s*(new\s+Simulator|\$ns_?\s+node)\s*\]`)
	sourceWords      = regexp.MustCompile(`(?im)(^|[;{\["])\s*source\s`)
	switchWords      = regexp.MustCompile(`(?i)\$\S+\s+(switch\s+o(n|ff)|shutdown|startup|o(n|ff)\s*("|\}|;|$))`)
	multicastWords   = regexp.MustCompile(`(?i)\$\S+\s+(join|leave)(-group)?\s`)
)

// skip passes over a command that the reader does not know, if that cannot change what it reads.
func (s *script) skip(c *command) error {
	text := c.String()
	s.whole = s.whole || wholeScriptWords.MatchString(text)
	switch {
	case c.is(0, "puts"), c.is(1, "color", "label", "shape", "add-mark", "delete-mark", "trace-annotate"):
		return nil // these only print, or decorate the animation
	case sourceWords.MatchString(text):
		return fmt.Errorf("%s runs another file; name that file in the grid instead", excerpt(text))
	case switchWords.MatchString(text):
		return fmt.Errorf("%s: switching nodes on and off is not supported", excerpt(text))
	case multicastWords.MatchString(text):
		return fmt.Errorf("%s: multicast is not supported", excerpt(text))
	case s.mine.MatchString(text):
		return fmt.Errorf("%s cannot be read: loops, procedures and other Tcl are not run; write out each command with its numbers", excerpt(text))
	case c.is(0, "set"), c.is(1, "set") && nodeDigits(variable(c.word(0))) == "", c.is(1, "reset", "halt"):
	case s.doubt == nil && !s.others.MatchString(text):
		s.doubt = s.errorAt(c.line, "unknown command %s", excerpt(text))
	}
	s.skipped.add(c.line)
	return nil
}
