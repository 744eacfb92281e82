package policy

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

type tensor struct {
	name   string
	shape  []int
	values []float64
}

func zeros(name string, shape ...int) tensor {
	size := 1
	for _, extent := range shape {
		size *= extent
	}
	return tensor{name, shape, make([]float64, size)}
}

// randomTensors returns the weights and biases of layers with some numbers of outputs. As text, the
// layers' names are out of order.
func randomTensors(widths ...int) (tensors []tensor) {
	source, inputs := rand.New(rand.NewPCG(1, 2)), features
	for i, outputs := range widths {
		layer := fmt.Sprint("layers.", 8+2*i)
		tensors = append(tensors, zeros(layer+".weight", outputs, inputs), zeros(layer+".bias", outputs))
		inputs = outputs
	}
	for _, t := range tensors {
		for i := range t.values {
			t.values[i] = source.Float64() - 0.5
		}
	}
	return tensors
}

func encode(tensors ...tensor) []byte {
	header := map[string]any{"__metadata__": map[string]string{"format": "np"}}
	var data []byte
	for _, t := range tensors {
		header[t.name] = map[string]any{"dtype": "F64", "shape": t.shape, "data_offsets": []int{len(data), len(data) + 8*len(t.values)}}
		data, _ = binary.Append(data, binary.LittleEndian, t.values)
	}
	text, _ := json.Marshal(header)
	return withHeader(string(text), data)
}

func withHeader(header string, data []byte) []byte {
	return slices.Concat(binary.LittleEndian.AppendUint64(nil, uint64(len(header))), []byte(header), data)
}

func plainScore(tensors []tensor, row []float32) float64 {
	var values []float64
	for _, feature := range row {
		values = append(values, float64(feature))
	}
	for i := 0; i < len(tensors); i += 2 {
		outputs := slices.Clone(tensors[i+1].values)
		for j, weight := range tensors[i].values {
			input := values[j%len(values)]
			if i > 0 {
				input = max(input, 0)
			}
			outputs[j/len(values)] += weight * input
		}
		values = outputs
	}
	return values[0]
}

func TestFirstOfTheHighestIsTaken(t *testing.T) {
	shortestQueue := zeros("weight", 1, features) // as a lone torch.nn.Linear without a bias is saved
	shortestQueue.values[queue] = -1
	net, err := readNetwork(encode(shortestQueue))
	if err != nil {
		t.Fatal(err)
	}
	d := Decision{Rows: make([]float32, 4*features)}
	for i, share := range []float32{0.5, 0.2, 0.2, 0.9} {
		d.Candidates, d.Rows[i*features+queue] = append(d.Candidates, 0), share
	}
	row := net.choose(&d)
	if row != 1 {
		t.Errorf("took row %d", row)
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	good := encode(randomTensors(4, 1)...)
	holding := func(value float64) []byte {
		weights := zeros("0.weight", 1, features)
		weights.values[3] = value
		return encode(weights)
	}
	entry := func(text string) []byte { return withHeader(`{"0.weight": {`+text+`}}`, make([]byte, 44)) }
	for _, test := range []struct {
		content []byte
		want    string
	}{
		{nil, "not a safetensors file"},
		{[]byte("0.5, 0.25, 0.125, 1\n"), "not a safetensors file"},
		{[]byte("PK\x03\x04 and so on"), "torch.save"},
		{good[:40], "cut short"},
		{good[:len(good)-1], "cut short"},
		{append(slices.Clone(good), 0), "bytes unused"},
		{withHeader(`{"0.weight"`, nil), "header is damaged"},
		{entry(`"dtype": "F16", "shape": [2, 11], "data_offsets": [0, 44]`), `"F16"; save it as float32`},
		{entry(`"dtype": "F32", "shape": [1, 12], "data_offsets": [0, 44]`), "do not fit its shape"},
		{entry(`"dtype": "F32", "shape": [-1, -11], "data_offsets": [0, 44]`), "do not fit its shape"},
		{entry(`"dtype": "F32", "shape": [4611686018427387905, 11], "data_offsets": [0, 44]`), "do not fit its shape"},
		{entry(`"dtype": "F32", "shape": [1, 11], "data_offsets": [44, 0]`), "is damaged"},
		{holding(math.NaN()), `"0.weight" has a value that is not finite: number 3 is NaN`},
		{holding(math.Inf(-1)), "not finite"},
		{encode(), "no layer"},
		{encode(zeros("0.weight", features, 1)), "has the shape [11 1], but needs [outputs 11], since a candidate has 11 features"},
		{encode(zeros("0.weight", features)), "has the shape [11]"},
		{encode(zeros("0.weight", 0, features), zeros("1.weight", 1, 0)), "has the shape [0 11]"},
		{encode(zeros("0.weight", 4, features), zeros("1.weight", 1, 5)), `since "0.weight" has 4 outputs`},
		{encode(zeros("0.weight", 4, features)), "must have one output"},
		{encode(zeros("0.weight", 1, features), zeros("0.bias", 2)), `"0.bias" has the shape [2], but needs [1]`},
		{encode(zeros("0.weight", 1, features), zeros("1.bias", 1)), "no weights"},
		{encode(zeros("0.weight", 1, features), zeros("0.running_mean", 1)), "no part of a layer"},
		{encode(zeros("hidden.weight", 1, features), zeros("out.weight", 1, 1)), "a number of its own"},
	} {
		_, err := readNetwork(test.content)
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("want an error with %q, got %v", test.want, err)
		}
	}
}

func FuzzReadNetwork(f *testing.F) {
	f.Add(encode(randomTensors(2, 1)...))
	f.Fuzz(func(_ *testing.T, content []byte) {
		net, err := readNetwork(content)
		if err == nil {
			net.score(new([features]float32))
		}
	})
}
