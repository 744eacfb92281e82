// Package safetensors reads tensors of finite floats in the safetensors format.
//
// A file starts with the length of its header, in eight bytes. The header is a JSON object that gives
// each tensor's type, its shape, and where its values lie in the rest of the file. All numbers are little-endian.
package safetensors

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// A Tensor has its values in row-major order.
type Tensor struct {
	Shape  []int
	Values []float64
}

type entry struct {
	Type    string `json:"dtype"`
	Shape   []int  `json:"shape"`
	Offsets []int  `json:"data_offsets"`
}

// Read returns the tensors of a file, by name.
func Read(content []byte) (map[string]Tensor, error) {
	const lengthSize = 8
	if bytes.HasPrefix(content, []byte("PK\x03\x04")) {
		return nil, errors.New("it is a zip archive, as torch.save and numpy.savez write, and not a safetensors file")
	}
	if len(content) <= lengthSize || content[lengthSize] != '{' {
		return nil, errors.New("it is not a safetensors file")
	}
	length, rest := binary.LittleEndian.Uint64(content), content[lengthSize:]
	if length > uint64(len(rest)) {
		return nil, errors.New("it ends within its header: it is cut short, or is not a safetensors file")
	}
	var header map[string]json.RawMessage
	if err := json.Unmarshal(rest[:length], &header); err != nil {
		return nil, fmt.Errorf("its header is damaged: %w", err)
	}
	delete(header, "__metadata__")

	data, tensors := rest[length:], map[string]Tensor{}
	var spans [][]int
	size := 0
	for _, name := range slices.Sorted(maps.Keys(header)) {
		var e entry
		err := json.Unmarshal(header[name], &e)
		if err != nil || len(e.Offsets) != 2 || e.Offsets[0] < 0 || e.Offsets[0] > e.Offsets[1] {
			return nil, fmt.Errorf("the header's entry for %q is damaged", name)
		}
		if e.Offsets[1] > len(data) {
			return nil, fmt.Errorf("it ends within %q: it is cut short", name)
		}
		size += e.Offsets[1] - e.Offsets[0]
		if size > len(data) { // so that a small file cannot ask for much memory
			return nil, errLayout
		}
		tensors[name], err = decode(e, data[e.Offsets[0]:e.Offsets[1]])
		if err != nil {
			return nil, fmt.Errorf("%q %w", name, err)
		}
		spans = append(spans, e.Offsets)
	}
	if !tile(spans, len(data)) {
		return nil, errLayout
	}
	return tensors, nil
}

var errLayout = errors.New("it is damaged: its tensors overlap, or leave bytes unused")

// tile reports whether some spans cover each byte up to a size exactly once.
func tile(spans [][]int, size int) bool {
	slices.SortFunc(spans, slices.Compare)
	end := 0
	for _, span := range spans {
		if span[0] != end {
			return false
		}
		end = span[1]
	}
	return end == size
}

func decode(e entry, data []byte) (Tensor, error) {
	width := map[string]int{"F32": 4, "F64": 8}[e.Type]
	if width == 0 {
		return Tensor{}, fmt.Errorf("has the type %q; save it as float32 or float64", e.Type)
	}
	wanted := float64(width) // a float cannot wrap round
	for _, extent := range e.Shape {
		wanted *= float64(extent)
	}
	if wanted != float64(len(data)) || slices.ContainsFunc(e.Shape, func(extent int) bool { return extent < 0 }) {
		return Tensor{}, fmt.Errorf("has %d bytes, which do not fit its shape %v", len(data), e.Shape)
	}
	values := make([]float64, len(data)/width)
	for i := range values {
		if width == 4 {
			values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:])))
		} else {
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
		}
		if math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
			return Tensor{}, fmt.Errorf("has a value that is not finite: number %d is %g", i, values[i])
		}
	}
	return Tensor{e.Shape, values}, nil
}
