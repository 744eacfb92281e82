package words

import (
	"testing"

	"manetsweep/store"
)

func key(name, unit string, of store.Type) store.Column {
	return store.Column{Name: underscores.Replace(name), Key: name, Role: store.Key, Unit: unit, Type: of}
}

func TestLabels(t *testing.T) {
	table := store.Table{Columns: []store.Column{{Name: "delay_mean_s"}, {Name: "width", Title: "Field width"}}}
	for want, column := range map[string]store.Column{
		"Maximum speed (m/s)":                  key("mobility.max_speed", "m/s", store.Float),
		"Reference loss (dB)":                  key("radio.reference_loss_db", "dB", store.Float),
		"TCP minimum RTO (s)":                  key("traffic.tcp_min_rto", "s", store.Float),
		"Maximum LET (s)":                      key("lor-2.let_max", "s", store.Float),
		"TTL threshold":                        key("mine.ttl_threshold", "", store.Int),
		"ns-2 quirks":                          key("ns2_quirks", "", store.Bool),
		"Packets sent":                         {Name: "sent", Unit: "packets", Title: "Packets sent"},
		"Mean delay * 1e3 / sqrt(field width)": {Title: SpellOut("delay_mean_s * 1e3 / sqrt(width)", &table)},
	} {
		if got := Label(column); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestValues(t *testing.T) {
	for want, got := range map[string]string{
		"5.5 Mb/s":  Value(key("mac.data_rate", "b/s", store.Float), "5500000"),
		"866 m":     Value(key("width", "m", store.Float), "866.0254037844386"),
		"unlimited": Value(key("energy.initial_max", "J", store.Float), "inf"),
		"off":       Value(key("dsr.flow_state", "", store.Bool), "false"),
		"CBR":       Value(store.Column{Labels: "a=A, b,cbr=CBR"}, "cbr"),
		"A, b":      Value(store.Column{Labels: "a=A, b,cbr=CBR"}, "a"),
		"cbr":       Value(key("traffic.file", "", store.String), "cbr"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
