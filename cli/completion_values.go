package cli

import (
	"regexp"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/grid"
	"manetsweep/internal/canon"
	"manetsweep/store"
)

// placeholder finds the word by which a flag's help stands for its value, such as `FILE`.
var placeholder = regexp.MustCompile("`([^`]+)`")

// A choiceFlag takes one of some words.
type choiceFlag struct {
	*urfave.StringFlag
	choices []string
}

// maxRunIDs is how many run IDs are offered.
const maxRunIDs = 200

func (t *typed) flagValues(flag urfave.Flag, current string) offer {
	if choice, ok := flag.(choiceFlag); ok {
		return wordsOffer(choice.choices...)
	}
	switch name := flag.Names()[0]; name {
	case "metric", "columns", "baseline", "set":
		return t.values(name, current)
	case "table":
		return wordsOffer(t.tablesOf("metrics")...)
	}
	if match := placeholder.FindStringSubmatch(usageOf(flag)); match != nil {
		return t.values(match[1], current)
	}
	return offer{}
}

// listSoFar returns the finished items of a list with commas.
func listSoFar(current string) string { return current[:strings.LastIndex(current, ",")+1] }

// values offers what a placeholder stands for.
func (t *typed) values(place, current string) offer {
	place, _, _ = strings.Cut(place, ".")
	switch place {
	case "FILE":
		return offer{paths: "files"}
	case "DIR", "FOLDER":
		return offer{paths: "folders"}
	case "EXAMPLE":
		return wordsOffer(exampleNames()...)
	case "TABLE":
		if len(t.arguments) > 0 {
			return wordsOffer(t.tablesOf(t.arguments[0])...)
		}
	case "RUN_ID":
		return t.runIDs(current)
	case "METRIC", "metric":
		return t.metrics().after(listSoFar(current))
	case "columns":
		o := t.metrics()
		o.words = append(o.words, wordsOffer(canon.RunIDColumn, canon.ReplicationColumn, canon.DigestColumn, canon.ProgramColumn).words...)
		for _, axis := range t.axes() {
			o.words = append(o.words, candidate{word: strings.NewReplacer(".", "_", "-", "_").Replace(axis)})
		}
		return o.after(listSoFar(current))
	case "AXIS":
		return wordsOffer(t.axes()...).after(listSoFar(current))
	case "PROTOCOL", "baseline":
		return t.baselines(current)
	case "set":
		return t.assignments(current)
	}
	if strings.Contains(place, "|") {
		return wordsOffer(strings.Split(place, "|")...)
	}
	return offer{}
}

// study returns that of the folder on the command line, or nil if there is none yet.
func (t *typed) study() *store.Description {
	if len(t.arguments) == 0 {
		return nil
	}
	results, err := store.Open(t.arguments[0])
	if err != nil {
		return nil
	}
	return &results.Description
}

func (t *typed) metrics() (o offer) {
	for _, row := range t.listed("metrics") {
		if tableOf("metrics", row) == canon.Runs {
			o.words = append(o.words, candidate{row[0], row[len(row)-1]})
		}
	}
	return o
}

// axes returns those of the folder, or without one every key.
func (t *typed) axes() (names []string) {
	if study := t.study(); study != nil {
		return study.Axes
	}
	for _, row := range t.listed("keys") {
		names = append(names, row[0])
	}
	return names
}

func (t *typed) baselines(current string) (o offer) {
	key, _, chosen := strings.Cut(current, "=")
	study := t.study()
	if study == nil {
		for _, row := range t.listed("protocols") {
			o.words = append(o.words, candidate{row[0], row[1]})
		}
		return o
	}
	for _, setting := range study.Settings {
		switch {
		case chosen && setting.Key == key:
			return wordsOffer(setting.Values...).after(key + "=")
		case setting.Key == "protocol":
			o.words = append(o.words, wordsOffer(setting.Values...).words...)
		case slices.Contains(study.Axes, setting.Key):
			o.words = append(o.words, candidate{word: setting.Key + "="})
		}
	}
	return o
}

// assignments offers each key, and after its = the values that it can have.
func (t *typed) assignments(current string) (o offer) {
	key, value, chosen := strings.Cut(current, "=")
	if chosen {
		return wordsOffer(grid.Choices(key, t.extra)...).after(key + "=" + listSoFar(value))
	}
	for _, row := range t.listed("keys") {
		o.words = append(o.words, candidate{row[0] + "=", row[len(row)-1]})
	}
	return o
}

// runIDs offers each point's first run, and its others once the point is typed.
func (t *typed) runIDs(current string) (o offer) {
	study := t.study()
	if study == nil {
		return o
	}
	id, _, pointTyped := strings.Cut(current, "-")
	for i, point := range study.Points {
		for replication := 0; strings.HasPrefix(point.ID, id) && replication < study.Replications && len(o.words) < maxRunIDs; replication++ {
			o.words = append(o.words, candidate{study.RunID(i, replication), study.Label(i)})
			if !pointTyped {
				break
			}
		}
	}
	return o
}
