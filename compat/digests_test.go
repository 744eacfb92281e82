package compat_test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// scenarios matches the grids whose digests are frozen. A grid may be added, but never changed.
const scenarios = "testdata/scenarios/*.toml"

// A frozenRun is a line of a release's digests.txt.
type frozenRun struct {
	scenario, protocol, id, digest string
	corrections                    string // their names between commas, or "none"
}

func (r frozenRun) String() string {
	return strings.Join([]string{r.scenario, r.protocol, r.id, r.digest, r.corrections}, " ")
}

func TestDigestsChangeOnlyUnderANamedCorrection(t *testing.T) {
	runs := present(t).frozenRuns(t)
	eachRelease(t, func(t *testing.T, record string) {
		report(t, "these runs differ from the release's", unexplained(parseRuns(t, read(t, record, "digests.txt")), runs))
	})
}

func TestAChangedDigestNeedsANewCorrection(t *testing.T) {
	released := parseRuns(t, "ns-2 mdr a-0 1111 admission\n")
	for line, breaks := range map[string]int{
		"ns-2 mdr a-0 1111 admission":         0,
		"ns-2 mdr a-0 2222 admission":         1,
		"ns-2 mdr a-0 2222 admission,salvage": 0,
		"ns-2 mdr b-0 1111 admission":         1,
	} {
		if got := unexplained(released, parseRuns(t, line)); len(got) != breaks {
			t.Errorf("%s gives the breaks %q, want %d", line, got, breaks)
		}
	}
}

// unexplained lists the released runs that are gone, or whose digests have changed under the same corrections.
func unexplained(released, present []frozenRun) (breaks []string) {
	for _, old := range released {
		i := slices.IndexFunc(present, func(r frozenRun) bool { return r.id == old.id })
		switch {
		case i < 0:
			breaks = append(breaks, fmt.Sprintf("%s in %s.toml: no run has the ID %s", old.protocol, old.scenario, old.id))
		case present[i].digest != old.digest && present[i].corrections == old.corrections:
			breaks = append(breaks, fmt.Sprintf("%s in %s.toml: run %s has the digest %s, want %s",
				old.protocol, old.scenario, old.id, present[i].digest, old.digest))
		}
	}
	return breaks
}

func parseRuns(t *testing.T, text string) (runs []frozenRun) {
	for _, line := range lines(text) {
		var r frozenRun
		must(fmt.Sscan(line, &r.scenario, &r.protocol, &r.id, &r.digest, &r.corrections))(t)
		runs = append(runs, r)
	}
	return runs
}

// frozenRuns runs each scenario. One that names no protocol is run with all of them.
func (p program) frozenRuns(t *testing.T) (runs []frozenRun) {
	var protocols []string
	for _, fact := range p.keys(t) {
		if name, ok := strings.CutPrefix(fact, "key protocol allows "); ok {
			protocols = append(protocols, name)
		}
	}
	for _, grid := range must(filepath.Glob(scenarios))(t) {
		dir := filepath.Join(t.TempDir(), "folder")
		args := []string{"--grid", grid, "--out", dir}
		if !strings.Contains(read(t, grid), "\nprotocol =") {
			args = append(args, "--set", "protocol="+strings.Join(protocols, ","))
		}
		p.run(t, args...)
		runs = append(runs, p.storedRuns(t, strings.TrimSuffix(filepath.Base(grid), ".toml"), dir)...)
	}
	return runs
}

func (p program) storedRuns(t *testing.T, scenario, dir string) (runs []frozenRun) {
	var study struct {
		Points []struct {
			ID          string
			Corrections []string
		}
	}
	check(t, json.Unmarshal([]byte(read(t, dir, "study.json")), &study))
	rows := parseCSV(t, p.run(t, "export", dir))
	for _, row := range rows[1:] {
		cell := func(column string) string { return row[slices.Index(rows[0], column)] }
		run := frozenRun{scenario, cell("protocol"), cell("run_id"), cell("digest"), "none"}
		for _, point := range study.Points {
			if strings.HasPrefix(run.id, point.ID) && len(point.Corrections) > 0 {
				run.corrections = strings.Join(point.Corrections, ",")
			}
		}
		runs = append(runs, run)
	}
	return runs
}

// recordDigests writes a release's digests.txt.
func (p program) recordDigests(t *testing.T, record string) {
	var text strings.Builder
	for _, run := range p.frozenRuns(t) {
		fmt.Fprintln(&text, run)
	}
	write(t, text.String(), record, "digests.txt")
}
