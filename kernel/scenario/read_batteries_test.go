package scenario

import (
	"fmt"
	"strings"
	"testing"

	"manetsweep/kernel/scenario/internal/format/batteries"
)

var batteryForms = []string{
	"node,joules\n0,12.5\n2,1000\n3,inf",
	"Batteries, by node\n\n Node ; Joules (J) ;\n;;\n0;12,5;\n\n2,0;1000\n3;Inf\n",
	"sep=,\n'JOULES','node'\n'12,5',0\n# spare\n1e3, 2.0\nunlimited,3",
	"\tnode\tjoules\n\t3\tinf\n\t2\t1000\n\t0\t12.5",
	"Node ID,Initial energy (kJ)\n0,0.0125\n2,1\n3,inf",
	"joules of each node\n# node joules\n0   12.5\n2 1000\n3 inf",
}

func TestBatteryForms(t *testing.T) {
	for _, text := range batteryForms {
		if table, warned, err := parsed(batteries.Read, text); err != nil || warned != "" || fmt.Sprint(table.Joules) != "[12.5 NaN 1000 +Inf]" {
			t.Errorf("%s\ngot %v, %q, %v", text, table.Joules, warned, err)
		}
	}
	if _, warned, err := parsed(batteries.Read, "node,joules,role\n0,1,relay"); err != nil || !strings.Contains(warned, "not read: `role`") {
		t.Errorf("another column gives %q, %v", warned, err)
	}
}

func TestRefusedBatteries(t *testing.T) {
	refuses(t, batteries.Read, "", map[string]string{
		"":                            "f: expected a header",
		"0,5\nnode,joules\n1,5":       "f:1: this row stands above the header",
		"node,joules":                 "f: lists no battery",
		"node,joules,joules\n0,1,2":   "f:1: the column `joules` is there twice",
		"node,joules\n0,5\n0,6":       "f:3: node 0 is given twice, first on line 2",
		"node,joules\n0,12,5":         "f:2: the row has 3 values",
		"node,joules\n0,":             "f:2: the row `0,` has no energy",
		"node,joules\n0,-1":           "f:2: the energy `-1` is negative",
		"node,joules\n0,NaN":          "f:2: the energy `NaN` is not",
		"node,joules\n0.5,1":          "f:2: the node `0.5` must be a whole number",
		"node,joules\n0,'1":           "misplaced quote",
		"node;joules\n0;1,234":        "f:2: the energy `1,234` has a comma",
		"node;joules\n0;1.234\n1;0,5": "f:2: the energy `1.234` has a point",
	})
}

func TestABatteryOfAMissingNodeIsBlamedOnItsLine(t *testing.T) {
	path := writeFile(t, t.TempDir(), "b.csv", "node,joules\n1,5\n50,5\n2,5\n")
	joules, _, err := ReadBatteries(path)
	if err != nil {
		t.Fatal(err)
	}
	err = settings(func(s *Settings) { s.Batteries.File, s.Batteries.Given = path, joules }).Validate()
	if err == nil || !strings.Contains(err.Error(), "b.csv:3: names node 50") {
		t.Errorf("got %v", err)
	}
}

func FuzzBatteries(f *testing.F) {
	for _, text := range batteryForms {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		table, _, err := parsed(batteries.Read, text)
		for node, joules := range table.Joules {
			if listed := table.Lines[node] > 0; err == nil && listed != (joules >= 0) {
				t.Fatalf("node %d has %g J", node, joules)
			}
		}
	})
}
