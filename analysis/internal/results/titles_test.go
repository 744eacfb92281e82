package results

import (
	"testing"

	"manetsweep/analysis/internal/words"
	"manetsweep/store"
)

func TestTitlesOfAFolderThatStoredNone(t *testing.T) {
	d := store.Description{
		Settings: []store.Setting{{Key: "protocol", Values: []string{"lor-2", "sqr-aodv", "mine"}}},
		Tables: []store.Table{{Columns: []store.Column{
			{Name: "protocol", Key: "protocol", Role: store.Key},
			{Name: "pdr"}, {Name: "sent", Title: "Its own title"}, {Name: "sqr_aodv_best_chosen"}, {Name: "mine_rate", SharedBy: "mine"},
			{Name: "lor_2_let_max", Key: "lor-2.let_max", Role: store.Key},
			{Name: "mine_ttl", Key: "mine.ttl", Role: store.Key, Title: "Hop limit"},
		}}, {Columns: []store.Column{{Name: "sent"}}}},
	}
	entitle(&d)
	columns := append(d.Tables[0].Columns, d.Tables[1].Columns...)
	for i, want := range []string{
		"Protocol", "Packet delivery ratio", "Its own title", "SQR-AODV best chosen", "Mine rate", "LOR-2 maximum LET", "mine hop limit", "Its own title",
	} {
		if got := words.Title(columns[i]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if pdr := columns[1]; !pdr.Ratio || words.Better(pdr) != 1 {
		t.Errorf("pdr is %+v", pdr)
	}
}
