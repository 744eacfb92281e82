package compat_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestReleasedFoldersOpen(t *testing.T) {
	eachRelease(t, func(t *testing.T, record string) {
		dir := copyFolder(t, record)
		report(t, "the stored rows have changed", present(t).differences(t, dir, filepath.Join(record, "stored")))
		present(t).run(t, "compare", "--baseline", "aodv", dir)
	})
}

func TestReleasedFoldersReplay(t *testing.T) {
	eachRelease(t, func(t *testing.T, record string) {
		dir := copyFolder(t, record)
		runs := parseCSV(t, read(t, record, "stored", "runs.csv"))
		id, digest := slices.Index(runs[0], "run_id"), slices.Index(runs[0], "digest")
		for _, run := range runs[1:] {
			if got := strings.TrimSpace(present(t).run(t, "replay", dir, run[id])); got != run[digest] {
				t.Errorf("run %s has the digest %s, want %s", run[id], got, run[digest])
			}
		}
	})
}

func TestReleasedFoldersVerify(t *testing.T) {
	eachRelease(t, func(t *testing.T, record string) {
		present(t).run(t, "verify", "--all", filepath.Join(record, "folder"))
		present(t).run(t, "verify", "--all", present(t).extend(t, record))
	})
}

func TestReleasedFoldersExtend(t *testing.T) {
	eachRelease(t, func(t *testing.T, record string) {
		dir := present(t).extend(t, record)
		report(t, "the rows differ from the release's", present(t).differences(t, dir, filepath.Join(record, "extended")))
	})
}

func TestAPlantedDigestIsFound(t *testing.T) {
	record := filepath.Join(releases, firstRelease)
	text := read(t, record, "stored", "runs.csv")
	runs := parseCSV(t, text)
	digest := runs[len(runs)-1][slices.Index(runs[0], "digest")]
	planted := write(t, strings.Replace(text, digest, "0123456789abcdef", 1), t.TempDir(), "runs.csv")
	got := present(t).differences(t, copyFolder(t, record), filepath.Dir(planted))
	if len(got) != 1 || !strings.Contains(got[0], digest) {
		t.Errorf("got %q", got)
	}
}

func copyFolder(t *testing.T, record string) string {
	dir := filepath.Join(t.TempDir(), "folder")
	check(t, os.CopyFS(dir, os.DirFS(filepath.Join(record, "folder"))))
	return dir
}

// extend adds a replication and an axis value to a copy of a release's folder, and returns the copy.
func (p program) extend(t *testing.T, record string) string {
	dir := copyFolder(t, record)
	p.run(t, "--grid", filepath.Join(record, "grid.toml"), "--out", dir, "--set", "replications=3", "--set", "mobility.max_speed=5,20,30")
	return dir
}

// differences compares the tables of a folder with the CSV files in exports. Columns may have been added.
func (p program) differences(t *testing.T, dir, exports string) (found []string) {
	for _, entry := range must(os.ReadDir(exports))(t) {
		table := strings.TrimSuffix(entry.Name(), ".csv")
		want, got := parseCSV(t, read(t, exports, entry.Name())), parseCSV(t, p.run(t, "export", "--table", table, dir))
		if len(got) != len(want) {
			found = append(found, fmt.Sprintf("%s has %d rows, want %d", table, len(got)-1, len(want)-1))
			continue
		}
		for column, name := range want[0] {
			place := slices.Index(got[0], name)
			if place < 0 {
				found = append(found, fmt.Sprintf("%s has no column %s", table, name))
				continue
			}
			for row := range want {
				if got[row][place] != want[row][column] {
					found = append(found, fmt.Sprintf("%s.%s of run %s is %q, want %q", table, name, want[row][0], got[row][place], want[row][column]))
					break
				}
			}
		}
	}
	return found
}

func parseCSV(t *testing.T, text string) [][]string {
	return must(csv.NewReader(strings.NewReader(text)).ReadAll())(t)
}
