package compat_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"manetsweep/compat/internal/api"
)

const firstRelease = "bacf5dd"

var source = flag.String("record", "", "record the release whose source and bin/sweep are in this `folder`, which is named for it")

// study is small, but has routes of several hops that break. It leaves the model's keys at their defaults.
const study = `output.interval = 20
protocol = ['aodv', 'dsr', 'aomdv']
mobility.max_speed = [5, 20]
replications = 2
nodes = 12
width = 900
height = 400
duration = 60
traffic.flows = 4
`

func TestRecordRelease(t *testing.T) {
	if *source == "" {
		t.Skip("make record-release runs this")
	}
	target := filepath.Join(releases, filepath.Base(*source))
	if _, err := os.Stat(target); err == nil {
		t.Fatalf("%s exists, and a record is never written again", target)
	}
	record, released := t.TempDir(), program(filepath.Join(*source, "bin", "sweep"))
	write(t, string(must(must(api.Load(*source))(t).Record())(t)), record, "api.txt")
	write(t, strings.Join(released.surface(t), "\n")+"\n", record, "surface.txt")

	released.recordDigests(t, record)

	stored, tables := filepath.Join(record, "folder"), released.tables(t)
	released.run(t, "--grid", write(t, storing(tables, study), record, "grid.toml"), "--out", stored, "--workers", "1")
	for name, dir := range map[string]string{"stored": stored, "extended": released.extend(t, record)} {
		for _, table := range tables {
			write(t, released.run(t, "export", "--table", table, dir), record, name, table+".csv")
		}
	}
	check(t, os.RemoveAll(filepath.Join(stored, ".locks")))
	check(t, os.CopyFS(target, os.DirFS(record)))
}
