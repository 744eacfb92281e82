package formula

import (
	"math"
	"strings"
	"testing"
)

var (
	variables = []Variable{
		{"nodes", Number}, {"mobility.max_speed", Number}, {"protocol", Text}, {"dsr.flow_state", Truth},
		{"sqr-aodv.weight", Number}, {"aodv.weight", Number}, {"lor-2.lead", Number}, {"duration", Number},
	}
	given = []string{"50", "20", "sqr-aodv", "", "0.25", "", "3", "600"}
)

func evaluate(f *Formula) Value {
	var values []Value
	for _, v := range f.Uses {
		values = append(values, variables[v].Kind.Parse(given[v]))
	}
	return f.Eval(values)
}

func TestValues(t *testing.T) {
	null := math.NaN()
	for kind, cases := range map[Kind]map[string]float64{
		Number: {
			"sqrt(nodes * 200)": 100, "7 / 2": 3.5, "7 % 4": 3, "-2^2": -4, "2 ** 3 ** 2": 512, "(-2)^3": -8, "10^-2": 0.01,
			"8^(1/3)": 2, "log10(1000)": 3, "log2(1024)": 10, "log(1)": 0, "exp(1)": math.E, "pow(10, 22)": 1e22, "1.1^1e300": math.Inf(1),
			"min(3, nodes, 2)": 2, "max(1, inf)": math.Inf(1), "round(2.5) + floor(-0.5) + ceil(0.1) + abs(-1)": 4,
			"mobility.max_speed + mobility_max_speed": 40, "nodes-sqr-aodv.weight": 49.75, "lor-2.lead*duration": 1800,
			"0.1 * 10 - 1":         0, // 5.6e-17 if fused
			"nodes > 10 ? 1 : 2":   1,
			"aodv.weight ?? nodes": 50,
			"1 / 0":                null, "log(0)": null, "sqrt(-1)": null, "(-8)^0.5": null, "aodv.weight^0": null, "max(aodv.weight, inf)": null,
		},
		Truth: {
			`protocol == "sqr-aodv"`: 1, `protocol in ['aodv', 'dsr']`: 0, "nodes not in [1, 2]": 1, "10 < nodes <= 50": 1,
			`protocol endsWith "aodv" and not (nodes != 50)`: 1,
			"dsr.flow_state": null, "!dsr.flow_state": null, "aodv.weight < 1": null, "dsr.flow_state && true": null,
			"dsr.flow_state || true": 1, "dsr.flow_state && false": 0, "false || dsr.flow_state": null,
			"aodv.weight == null": 1, "nodes != nil": 1, "nodes == null": 0,
		},
	} {
		for text, want := range cases {
			f, err := Compile(text, variables, kind)
			if err != nil {
				t.Errorf("%s: %v", text, err)
			} else if got := evaluate(f); got.Number != want && !(got.IsNull() && math.IsNaN(want)) {
				t.Errorf("%s is %v, want %v", text, got.Number, want)
			}
		}
	}
}

func TestFaultsAreLocated(t *testing.T) {
	for text, want := range map[string]string{
		"":                        "character 1: the expression is empty",
		"1 + node > 2":            "character 5: node is unknown; did you mean nodes?",
		"max_speed > 2":           "did you mean mobility.max_speed?",
		"protocol == aodv":        "character 13: aodv is unknown; text stands in quotes",
		"nodes = 5":               "character 7: equality is written ==",
		"nodes >":                 "ends too soon",
		"nodes":                   "it gives a number, where true or false is needed",
		`nodes == "50"`:           "character 7: one side is a number, and the other text",
		"2 * protocol > 1":        "character 5: * needs a number, and this is text",
		"sin(1) > 0":              "character 1: there is no function sin, only abs,",
		"now() > 0":               "there is no function now",
		"sqrt(1, 2) > 0":          "sqrt takes one number",
		"nodes in 1..1000000000":  "in needs a list",
		strings.Repeat("(", 3000): "at most 2000 characters",

		strings.Repeat("0<(", 60) + "1" + strings.Repeat("?1:0)<2", 60): "",
	} {
		if _, err := Compile(text, variables, Truth); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

func FuzzCompile(f *testing.F) {
	f.Add(`nodes > 1 ? sqr-aodv.weight^2 : log(nodes ?? 1)`)
	f.Fuzz(func(_ *testing.T, text string) {
		if compiled, err := Compile(text, variables, Number); err == nil {
			evaluate(compiled)
		}
	})
}
