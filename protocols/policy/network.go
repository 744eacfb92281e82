package policy

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"manetsweep/protocols/policy/internal/safetensors"
)

// A network scores a candidate. It is a list of fully connected layers, with ReLU between them.
//
// It computes in double precision, whatever the precision of its file. Another program that does so
// picks the same candidate, unless two scores agree to some 15 digits. Each product is converted
// explicitly, so that no CPU fuses it with the addition.
type network struct {
	layers []layer
}

type layer struct {
	weights []float64 // a row for each output, with a column for each input
	biases  []float64
	outputs []float64 // room for the latest result
}

// choose is an [Agent] that takes the first candidate with the highest score.
func (net *network) choose(d *Decision) int {
	if len(d.Candidates) == 1 {
		return 0
	}
	best, highest := 0, 0.0
	for i := range d.Candidates {
		score := net.score((*[features]float32)(d.Rows[i*features:]))
		if i == 0 || score > highest {
			best, highest = i, score
		}
	}
	return best
}

func (net *network) score(row *[features]float32) float64 {
	net.layers[0].applyToFeatures(row)
	for i := 1; i < len(net.layers); i++ {
		net.layers[i].applyToOutputs(net.layers[i-1].outputs)
	}
	return net.layers[len(net.layers)-1].outputs[0]
}

// applyToFeatures computes the first layer. Most of the work is here, so the sum is written out, which
// lets the compiler keep the features in registers.
func (l *layer) applyToFeatures(row *[features]float32) {
	x0, x1, x2, x3 := float64(row[0]), float64(row[1]), float64(row[2]), float64(row[3])
	x4, x5, x6, x7 := float64(row[4]), float64(row[5]), float64(row[6]), float64(row[7])
	x8, x9, x10 := float64(row[8]), float64(row[9]), float64(row[10])
	weights, outputs := l.weights, l.outputs[:len(l.biases)]
	for i, bias := range l.biases {
		w := (*[features]float64)(weights)
		weights = weights[features:]
		outputs[i] = float64(w[0]*x0) + float64(w[1]*x1) + float64(w[2]*x2) + float64(w[3]*x3) +
			float64(w[4]*x4) + float64(w[5]*x5) + float64(w[6]*x6) + float64(w[7]*x7) +
			float64(w[8]*x8) + float64(w[9]*x9) + float64(w[10]*x10) + bias
	}
}

// applyToOutputs computes a later layer, from the ReLU of the outputs of the layer before it.
func (l *layer) applyToOutputs(inputs []float64) {
	for i, bias := range l.biases {
		weights := l.weights[i*len(inputs):][:len(inputs)]
		sum := 0.0
		for j, input := range inputs {
			sum += float64(weights[j] * max(input, 0))
		}
		l.outputs[i] = sum + bias
	}
}

// tensorName matches names such as "0.weight", "layers.2.bias" and "fc1.weight". The number is the layer's place.
var tensorName = regexp.MustCompile(`^(?:.*?(\d{0,9})\.)?(weight|bias)$`)

// readNetwork reads the content of a safetensors file.
func readNetwork(content []byte) (*network, error) {
	tensors, err := safetensors.Read(content)
	if err != nil {
		return nil, err
	}
	names, err := weightNames(tensors)
	if err != nil {
		return nil, err
	}
	net, inputs := &network{}, features
	source := fmt.Sprintf("a candidate has %d features", features)
	for _, name := range names {
		weights := tensors[name]
		if len(weights.Shape) != 2 || weights.Shape[0] == 0 || weights.Shape[1] != inputs {
			return nil, fmt.Errorf("%q has the shape %v, but needs [outputs %d], since %s", name, weights.Shape, inputs, source)
		}
		outputs := weights.Shape[0]
		biasName := strings.TrimSuffix(name, "weight") + "bias"
		biases, given := tensors[biasName]
		if !given {
			biases.Values = make([]float64, outputs)
		} else if !slices.Equal(biases.Shape, []int{outputs}) {
			return nil, fmt.Errorf("%q has the shape %v, but needs [%d], a value for each row of %q", biasName, biases.Shape, outputs, name)
		}
		net.layers = append(net.layers, layer{weights.Values, biases.Values, make([]float64, outputs)})
		inputs, source = outputs, fmt.Sprintf("%q has %d outputs", name, outputs)
	}
	if inputs != 1 {
		return nil, fmt.Errorf("the last layer must have one output, the score, but %s", source)
	}
	return net, nil
}

// weightNames returns the name of each layer's weights, in the order of the layers.
func weightNames(tensors map[string]safetensors.Tensor) ([]string, error) {
	byPlace := map[int]string{}
	for _, name := range slices.Sorted(maps.Keys(tensors)) {
		parts := tensorName.FindStringSubmatch(name)
		if parts == nil {
			return nil, fmt.Errorf(`%q is no part of a layer: name the tensors "0.weight", "0.bias", "1.weight" and so on`, name)
		}
		if parts[2] == "bias" {
			_, hasWeights := tensors[strings.TrimSuffix(name, "bias")+"weight"]
			if !hasWeights {
				return nil, fmt.Errorf("%q has no weights beside it", name)
			}
			continue
		}
		place, _ := strconv.Atoi(parts[1])
		if parts[1] == "" && len(tensors) > 2 || byPlace[place] != "" {
			return nil, fmt.Errorf("%q needs a number of its own in its name, to give the order of the layers", name)
		}
		byPlace[place] = name
	}
	if len(byPlace) == 0 {
		return nil, errors.New("it holds no layer")
	}
	var names []string
	for _, place := range slices.Sorted(maps.Keys(byPlace)) {
		names = append(names, byPlace[place])
	}
	return names, nil
}
