package chart

import (
	"testing"

	"manetsweep/store"
)

func TestADistributionNamesTheRowsThatItCounts(t *testing.T) {
	for _, c := range []struct {
		table, column string
		nulls         int
		want          string
	}{
		{"packets", "delay_s", 3, "delivered packets"},
		{"nodes", "death_s", 3, "nodes with a value"},
		{"nodes", "forwarded", 0, "nodes"},
	} {
		if got := rowsCounted(c.table, store.Column{Name: c.column}, c.nulls); got != c.want {
			t.Errorf("%s is of %q, want %q", c.column, got, c.want)
		}
	}
}
