package script

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"manetsweep/internal/keys"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/script/tcl"
)

// What a reader may say of a command, other than that it is wrong.
var (
	ErrNotMine = errors.New("unknown to this reader")
	ErrBeside  = errors.New("known to be about something else")
)

// Any command that makes or changes movement or traffic has one of these in it.
var (
	MovementWords = regexp.MustCompile(`(?i)\b(setdest\w*|[xyz]_|random-motion\s+[^0\s])(\s|$|")`)
	TrafficWords  = regexp.MustCompile(`(?im)\bnew\s+(Agent|Application)/|\b(Agent/UDP|Application/Traffic/(CBR|Exponential))\s|` +
		`\$\S+\s+(attach|detach|create-connection|(simplex-)?connect|set\s+(rate_|interval_|burst_time_|idle_time_|packet_?Size_|random_|maxpkts_|window_\s+[^\s\]])|produce(more)?\s|(start|stop)\s*("|\}|;|$))`)
)

// ActivityWords finds the commands that make a node enter or leave.
var ActivityWords = regexp.MustCompile(`(?i)\$g\(.*\)\s+(start|stop)`)

var commandStart = regexp.MustCompile(`(?i)^(\\?\$[\w{]\S*\s+\S|set\s+\S+\s+\S|source\s+\S+\.tcl|(proc\s+\S+|for|foreach\s+\S+|while|if)\s+[{$\[])`)

// Matches reports whether a file is Tcl.
func Matches(l *lines.Reader) bool {
	return slices.ContainsFunc(l.Ahead(), func(line string) bool { return commandStart.MatchString(line[:min(len(line), 1000)]) })
}

// A script hands the commands of an ns-2 file to a reader, either of movement or of traffic. It runs no Tcl.
// So if the reader does not know a command, there are three cases:
//   - The command has a word of the reader's subject, as a loop around setdest has. The file is refused.
//   - It is harmless, or the file is a whole simulation script. A warning lists it as unread.
//   - Otherwise the file is probably not what the user meant, and is refused.
type script struct {
	*lines.Reader
	read         func(*Command) error
	mine, others *regexp.Regexp

	whole      bool  // the file makes a simulator or nodes
	doubt      error // the first command that only a whole script may have
	skipped    lines.Tally
	top, timed Command // reused, so that reading a line allocates nothing
}

// Run gives read each command of a file. mine and others find the words of the reader's subject, and of
// the other reader's.
func Run(l *lines.Reader, read func(*Command) error, mine, others *regexp.Regexp) error {
	s := script{Reader: l, read: read, mine: mine, others: others}
	return s.run()
}

func (s *script) run() error {
	// A whole script makes its simulator early. So give up after this many unread lines in a file that has not.
	const patience = 1000
	for s.Next() && (s.whole || s.doubt == nil || s.skipped.Count < patience) {
		if s.IsComment() {
			continue
		}
		line := s.Number
		if err := s.commands(line); err != nil {
			return s.ErrorAt(line, "%v", err)
		}
	}
	if !s.whole && s.doubt != nil {
		return s.doubt
	}
	s.WarnOf(&s.skipped, "line", keys.UnreadScript)
	return nil
}

// commands handles the commands that begin on the current line.
func (s *script) commands(line int) error {
	for source := s.continued(); source != ""; {
		words, rest, err := s.firstCommand(source)
		if err != nil {
			return err
		}
		c := &s.top
		*c, source = Command{Words: words, Line: line}, rest
		if IsSimulator(c.Word(0)) && c.Is(1, "at") {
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

// firstCommand splits off the first command in source. It reads more lines while a brace, a quote or a
// bracket is open.
func (s *script) firstCommand(source string) (words []tcl.Word, rest string, err error) {
	const mostLines = 200
	words, rest, err = tcl.Next(source, s.top.Words[:0])
	firstFault := err
	for more := 0; err != nil; more++ {
		inQuotes := errors.Is(err, tcl.ErrOpenQuote) || errors.Is(err, tcl.ErrOpenBracket)
		switch {
		case more == mostLines || len(source) > lines.MaxLength:
			return nil, "", firstFault
		case errors.Is(err, tcl.ErrOpenBrace) && more == 0:
			source = s.braced(source)
		case inQuotes && s.Next():
			source += "\n" + s.continued()
		case inQuotes || !errors.Is(firstFault, tcl.ErrOpenBrace): // the open quote was a slip
			return nil, "", firstFault
		default:
			return nil, "", err
		}
		words, rest, err = tcl.Next(source, words[:0])
	}
	return words, rest, nil
}

// continued returns the current line, joined to those that a backslash carries it on to.
func (s *script) continued() string {
	if !strings.HasSuffix(s.Text, `\`) {
		return s.Text
	}
	var joined strings.Builder
	for more := true; more && joined.Len() < lines.MaxLength; more = more && s.Next() {
		var text string
		text, more = strings.CutSuffix(s.Text, `\`)
		joined.WriteString(text + " ")
	}
	return joined.String()
}

// braced returns source with the lines that it takes to close its braces.
func (s *script) braced(source string) string {
	var joined strings.Builder
	joined.WriteString(source)
	for depth := tcl.Depth(source); depth > 0 && joined.Len() < lines.MaxLength && s.Next(); {
		text := s.continued()
		joined.WriteString("\n" + text)
		depth += tcl.Depth(text)
	}
	return joined.String()
}

// scheduled handles the commands inside `$ns_ at TIME "..."`.
func (s *script) scheduled(at *Command) error {
	if len(at.Words) != 4 || at.Word(2) == "" {
		return errors.New("`at` takes a time, and a command in quotes")
	}
	for source := strings.ReplaceAll(at.Word(3), `\"`, `"`); source != ""; {
		words, rest, err := tcl.Next(source, s.timed.Words[:0])
		if err != nil {
			return err
		}
		s.timed, source = Command{Words: words, Line: at.Line, When: at.Word(2)}, rest
		s.timed.Late = at.Words[3].Braced || strings.HasPrefix(s.timed.Word(0), `\`)
		if err := s.handle(&s.timed); err != nil {
			return err
		}
	}
	return nil
}

func (s *script) handle(c *Command) error {
	// God is ns-2's table of shortest paths, which feeds only its statistics.
	if len(c.Words) == 0 || lines.OneOf(Variable(c.Word(0)), "god_", "god") || c.Is(0, "set") && c.Is(1, "god_", "god") {
		return nil
	}
	switch err := s.read(c); {
	case errors.Is(err, ErrNotMine):
		return s.skip(c)
	case errors.Is(err, ErrBeside):
		s.skipped.Add(c.Line)
		return nil
	default:
		return err
	}
}

// WholeScriptWords finds the making of a simulator or a node.
var WholeScriptWords = regexp.MustCompile(`(?i)\[\s*(new\s+Simulator|\$ns_?\s+node)\s*\]`)

var (
	sourceWords    = regexp.MustCompile(`(?im)(^|[;{\["])\s*source\s`)
	switchWords    = regexp.MustCompile(`(?i)\$\S+\s+(switch\s+o(n|ff)|shutdown|startup|o(n|ff)\s*("|\}|;|$))`)
	multicastWords = regexp.MustCompile(`(?i)\$\S+\s+(join|leave)(-group)?\s`)
)

// skip passes over a command that the reader does not know, if that cannot change what it reads.
func (s *script) skip(c *Command) error {
	text := c.String()
	s.whole = s.whole || WholeScriptWords.MatchString(text)
	switch {
	case c.Is(0, "puts"), c.Is(1, "color", "label", "shape", "add-mark", "delete-mark", "trace-annotate"):
		return nil // these only print, or decorate the animation
	case sourceWords.MatchString(text):
		return fmt.Errorf("%s runs another file; name that file in the grid instead", lines.Excerpt(text))
	case switchWords.MatchString(text):
		return fmt.Errorf("%s: nodes go on and off only by lines such as `$ns_ at 9 \"$node_(3) switch OFF\"`, in the movement or activity file", lines.Excerpt(text))
	case multicastWords.MatchString(text):
		return fmt.Errorf("%s: multicast is not supported", lines.Excerpt(text))
	case s.mine.MatchString(text):
		return fmt.Errorf("%s cannot be read: loops, procedures and other Tcl are not run; write out each command with its numbers", lines.Excerpt(text))
	case c.Is(0, "set"), c.Is(1, "set") && !IsNode(c.Word(0)), c.Is(1, "reset", "halt"):
	case s.doubt == nil && !s.others.MatchString(text):
		s.doubt = s.ErrorAt(c.Line, "unknown command %s", lines.Excerpt(text))
	}
	s.skipped.Add(c.Line)
	return nil
}
