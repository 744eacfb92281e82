package cli

import (
	"math"
	"slices"
	"strconv"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

var eventNames = []string{"generate", "send", "frame", "receive", "deliver", "link_failed", "drop", "lost", "death", "enter", "leave"}

func windowFlags() []urfave.Flag {
	return []urfave.Flag{
		&urfave.Float64Flag{Name: "from", Usage: "leave out what comes before `SECONDS`"},
		&urfave.Float64Flag{Name: "to", Usage: "leave out what comes after `SECONDS`", DefaultText: "the end"},
	}
}

func filterFlags() []urfave.Flag {
	return append(windowFlags(),
		&urfave.StringSliceFlag{Name: "node", Usage: "trace only what happens at these `NODES`: numbers or names, between commas"},
		&urfave.StringSliceFlag{Name: "flow", Usage: "trace only the packets of these `FLOWS`"},
		&urfave.StringSliceFlag{Name: "event", Usage: "trace only these `EVENTS`, such as lost,link_failed"},
	)
}

// window returns the seconds of a run that --from and --to ask for.
func window(c *urfave.Context, run *storedRun) (from, to float64, err error) {
	end := run.settings.Config.Duration.Seconds()
	from, to = c.Float64("from"), math.Inf(1)
	if c.IsSet("to") {
		to = c.Float64("to")
	}
	switch {
	case !(from >= 0 && from < end):
		return 0, 0, badInputf("--from %g is outside the run, which goes from 0 to %g s", from, end)
	case !(to > from):
		return 0, 0, badInputf("--to %g must be later than --from, which is %g", to, from)
	}
	return from, min(to, end), nil
}

// A filter chooses events. An empty list lets all pass.
type filter struct {
	from, to     float64
	nodes, flows []int
	events       []string
}

func (f *filter) passes(e *kernel.Event) bool {
	return f.from <= e.Time && e.Time <= f.to && admits(f.nodes, int(e.Node)) && admits(f.flows, e.Flow) && admits(f.events, e.Action)
}

func admits[T comparable](list []T, value T) bool {
	return len(list) == 0 || slices.Contains(list, value)
}

func newFilter(c *urfave.Context, run *storedRun) (*filter, error) {
	for _, flag := range filterFlags() {
		if name := flag.Names()[0]; c.IsSet(name) && c.String("trace") == "" {
			return nil, badInputf("--%s filters a trace: add --trace FILE, or --trace - for standard output", name)
		}
	}
	var f filter
	var err error
	if f.from, f.to, err = window(c, run); err != nil {
		return nil, err
	}
	if f.nodes, err = chosenNodes(c.StringSlice("node"), &run.settings.Config); err != nil {
		return nil, err
	}
	if f.flows, err = chosenFlows(c.StringSlice("flow"), run); err != nil {
		return nil, err
	}
	for _, word := range betweenCommas(c.StringSlice("event")...) {
		event, err := oneOf("--event", word, eventNames...)
		if err != nil {
			return nil, err
		}
		f.events = append(f.events, event)
	}
	return &f, nil
}

func betweenCommas(lists ...string) (words []string) {
	for _, list := range lists {
		for word := range strings.SplitSeq(list, ",") {
			words = append(words, strings.TrimSpace(word))
		}
	}
	return words
}

// chosenNodes takes a number as the trace has it, even if that is another node's name.
func chosenNodes(lists []string, config *kernel.Config) (nodes []int, err error) {
	names := config.Names()
	for _, list := range lists {
		words := []string{list}
		if !slices.Contains(names, list) { // a name may hold a comma
			words = betweenCommas(list)
		}
		for _, word := range words {
			node, err := strconv.Atoi(word)
			if err != nil || node < 0 || node >= len(names) {
				node = slices.Index(names, word)
			}
			if node < 0 || word == "" {
				return nil, badInputf("--node: the run has no node %q; its nodes are numbered from 0 to %d", word, len(names)-1)
			}
			nodes = append(nodes, node)
		}
	}
	return nodes, nil
}

func chosenFlows(lists []string, run *storedRun) (flows []int, err error) {
	if len(lists) == 0 {
		return nil, nil
	}
	var drawn scenario.Instance
	drawn.Draw(&run.settings.Config.Settings, run.grid.Seed, run.replication)
	for _, word := range betweenCommas(lists...) {
		flow, err := strconv.Atoi(word)
		if err != nil || flow < 0 || flow >= len(drawn.Flows) {
			return nil, badInputf("--flow: the run has no flow %q; it has %d, numbered from 0", word, len(drawn.Flows))
		}
		flows = append(flows, flow)
	}
	return flows, nil
}
