package main

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
)

// A profile has the instructions of each function.
type profile map[string]int

func (p profile) total() (sum float64) {
	for _, count := range p {
		sum += float64(count)
	}
	return sum
}

func (p profile) costliest(n int) []string {
	functions := slices.SortedFunc(maps.Keys(p), func(a, b string) int { return cmp.Or(p[b]-p[a], cmp.Compare(a, b)) })
	return functions[:min(max(n, 0), len(functions))]
}

// A block is code that QEMU translates and runs as a whole.
type block struct {
	function     string
	length, runs int
}

// The further bytes of a long instruction are on a line without a mnemonic.
var instruction = regexp.MustCompile(`^0x0*([0-9a-f]+):  [0-9a-f ]+  +\S`)

// readLog counts what one thread runs between its two marks. QEMU lists a block's instructions after a line
// "IN: function", and logs each run as "Trace thread: host [base/address/flags/flags] function".
func readLog(log io.Reader) (profile, error) {
	var (
		blocks     = map[string]*block{} // by address
		listed     *block
		marks      int
		thread     string
		lastRemark string
	)
	lines := bufio.NewScanner(log)
	lines.Buffer(make([]byte, 1<<20), 1<<20)
	for lines.Scan() {
		line := lines.Bytes()
		if run, ok := bytes.CutPrefix(line, []byte("Trace ")); ok {
			runner, _, _ := bytes.Cut(run, []byte(":"))
			_, address, _ := bytes.Cut(run, []byte("/"))
			address, _, _ = bytes.Cut(address, []byte("/"))
			switch b := blocks[string(bytes.TrimLeft(address, "0"))]; {
			case b == nil:
				return nil, fmt.Errorf("QEMU lists no instructions for %q; it may lack a disassembler", line)
			case b.function == markName:
				marks, thread = marks+1, string(runner)
			case marks == 1 && string(runner) == thread:
				b.runs++
			}
		} else if function, ok := bytes.CutPrefix(line, []byte("IN: ")); ok {
			listed = &block{function: string(function)}
		} else if match := instruction.FindSubmatch(line); match != nil && listed != nil {
			listed.length++
			if blocks[string(match[1])] == nil && listed.length == 1 {
				blocks[string(match[1])] = listed
			}
		} else if len(line) > 0 && line[0] != '-' && !bytes.HasPrefix(line, []byte("0x")) {
			lastRemark = string(line)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	if marks != 2 {
		return nil, fmt.Errorf("the run passed %d of its 2 marks, and ended with %q", marks, lastRemark)
	}
	cost := profile{}
	for _, b := range blocks {
		cost[b.function] += b.length * b.runs
	}
	return cost, nil
}
