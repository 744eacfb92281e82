package catalog

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"manetsweep/kernel"
)

var update = flag.Bool("update", false, "write the reference page")

const referencePage = "../../../docs/reference.md"

func TestReference(t *testing.T) {
	c, err := New(nil)
	if err != nil {
		t.Fatal(err)
	}
	page := c.reference()
	if *update {
		if err := os.WriteFile(referencePage, []byte(page), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if stored, _ := os.ReadFile(referencePage); string(stored) != page {
		t.Error("docs/reference.md differs from the declarations: run `make reference`")
	}
}

func (c *Catalog) reference() string {
	var page strings.Builder
	escape := strings.NewReplacer("|", `\|`, "<", "&lt;", "*", `\*`)
	section := func(heading, text string, rows [][]string) {
		fmt.Fprintf(&page, "\n%s\n\n%s| %s |\n%s|\n", heading, text, strings.Join(rows[0], " | "), strings.Repeat("|---", len(rows[0])))
		for _, row := range rows[1:] {
			fmt.Fprintf(&page, "| `%s` |", row[0])
			for _, cell := range row[1:] {
				fmt.Fprintf(&page, " %s |", escape.Replace(cell))
			}
			page.WriteString("\n")
		}
	}
	page.WriteString("# Reference\n\nEvery protocol, grid key and metric, as `sweep list` prints them. `make reference` writes this page from\n" +
		"their declarations in the code. [Grid files](grids.md) and [Results](results.md) say how to use them.\n")
	section("## Protocols", "", c.ProtocolRows())
	section("## Keys", "The allowed values follow the meaning.\n\n", KeyRows(slices.DeleteFunc(slices.Clone(c.Keys), func(k *Key) bool { return k.Protocol != nil })))
	section("## Keys of a class", "[Classes of node](classes.md) says how to use them.\n\n", append(KeyRows(nil), c.ClassRows()...))
	section("## Metrics", "A metric that is undefined in a run is null.\n\n", c.MetricRows())
	page.WriteString("\n## The protocols' own keys\n")
	for _, protocol := range c.Protocols {
		if protocol.Keys != nil {
			section("### "+protocol.Name(), "", KeyRows(protocol.Keys))
		}
	}
	return page.String()
}

func define[P any](name string) []kernel.Definition {
	return []kernel.Definition{kernel.Define(name, "", func(*kernel.Net, *P) kernel.Protocol { return nil })}
}

func wrap[P any](name string, inner kernel.Definition) kernel.Definition {
	return kernel.Wrap(name, "", inner, func(_ *kernel.Net, _ *P, inner kernel.Protocol) kernel.Protocol { return inner })
}

func TestAnOutsideProtocolMayNotClash(t *testing.T) {
	type flows struct {
		Flows bool `key:"flows" default:"true"`
	}
	type mean struct {
		Mean bool `key:"mean_s" default:"true"`
	}
	type tx struct {
		Tx kernel.Count `metric:"tx"`
	}
	type nested struct {
		Tx kernel.Count `metric:"b_tx"`
	}
	type twice struct {
		Key bool `key:"tx" default:"true"`
		tx
	}
	for want, extra := range map[string][]kernel.Definition{
		"a metric of hello would share the column hello_tx with one of sweep's own": define[tx]("hello"),
		"a metric of a would share the column a_tx with the key a.tx":               define[twice]("a"),
		"metrics of a-b and a would share the column a_b_tx":                        append(define[tx]("a-b"), define[nested]("a")...),
		"protocol b: two metrics are named tx":                                      {wrap[tx]("b", define[tx]("a")[0])},
		"two keys are named b.flows":                                                {wrap[flows]("b", define[flows]("a")[0])},
		"two protocols are named aodv":                                              define[flows]("aodv"),
		"a name has lower-case letters":                                             define[flows]("My AODV"),
		"two keys are named traffic.flows":                                          define[flows]("traffic"),
		"key delay.mean_s would share the column delay_mean_s":                      define[mean]("delay"),
	} {
		if _, err := New(extra); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
