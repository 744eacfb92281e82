package scenario

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"strings"

	"manetsweep/kernel/scenario/internal/lines"
)

// A fingerprint is part of the run_id, which is promised for good: nothing here may change what it
// computes. What a later format adds is written only where it is there, after a negative mark.

func (f *File) fingerprint() string {
	sum := sha256.New()
	out := printer{bufio.NewWriter(sum)}
	if f.movement != nil {
		out.movement(f.movement)
	}
	for _, node := range f.activity {
		out.texts(node.ID)
		out.spells(node.Stays)
	}
	for _, flow := range f.flows {
		out.ints(int64(flow.Source), int64(flow.Destination), int64(flow.Size), int64(flow.Segment),
			int64(flow.Interval), int64(flow.Spacing), int64(flow.Limit))
		out.spells(flow.Spells)
		if incomplete(flow) {
			out.ints(-1, int64(flow.Open))
			out.texts(flow.Names[:]...)
		}
		if flow.TCP.Variant != "" {
			out.tcp(&flow.TCP)
		}
		if flow.Model != "" { // only ns-2's files give on and off times, so the two means say all
			out.ints(-3, int64(flow.OnOff.On), int64(flow.OnOff.Off))
			out.texts(flow.Model)
		}
	}
	out.floats(f.joules...)
	_ = out.Flush()
	return hex.EncodeToString(sum.Sum(nil)[:8])
}

// fingerprintOfText covers the names of some nodes and the lines of their files. It does not depend on
// encoding, packing, line ends or empty lines.
func fingerprintOfText(names, paths []string) (string, error) {
	sum := sha256.New()
	out := printer{bufio.NewWriter(sum)}
	out.texts(names...)
	for _, path := range paths {
		out.ints(-4)
		_, _, err := lines.ReadFile(nil, path, func(l *lines.Reader) (any, error) {
			for l.Next() {
				if l.Text != "" {
					out.texts(strings.TrimRight(l.Raw, "\r\n"))
				}
			}
			return nil, nil
		})
		if err != nil {
			return "", err
		}
	}
	_ = out.Flush()
	return hex.EncodeToString(sum.Sum(nil)[:8]), nil
}

type printer struct{ *bufio.Writer }

func (p printer) movement(m *Movement) {
	for node := range m.nodes() {
		var count int64
		for range m.legs(node) {
			count++
		}
		p.ints(count)
		for leg := range m.legs(node) {
			p.ints(int64(leg.Start))
			p.floats(leg.X, leg.Y, leg.VX, leg.VY)
			if m.file.spatial {
				p.floats(leg.Z, leg.VZ)
			}
		}
	}
	for _, stays := range m.Presence {
		p.ints(-1)
		p.spells(stays)
	}
	if m.file.Names != nil {
		p.ints(-2)
		p.texts(m.file.Names...)
	}
}

func (p printer) tcp(t *TCP) {
	p.ints(-2)
	p.texts(t.Variant)
	p.ints(int64(t.Window), int64(t.Threshold), int64(t.InitialWindow), int64(t.MaxCongestion),
		int64(t.MinRTO), int64(t.MaxRTO), int64(t.AckDelay), int64(t.AckSize), int64(len(t.Batches)))
	for _, batch := range t.Batches {
		p.ints(int64(batch))
	}
}

func (p printer) spells(spells []Spell) {
	p.ints(int64(len(spells)))
	for _, spell := range spells {
		p.ints(int64(spell.Start), int64(spell.Stop))
	}
}

func (p printer) texts(texts ...string) {
	for _, text := range texts {
		p.ints(int64(len(text)))
		_, _ = p.WriteString(text)
	}
}

func (p printer) ints(numbers ...int64) {
	for _, number := range numbers {
		_, _ = p.Write(binary.LittleEndian.AppendUint64(p.AvailableBuffer(), uint64(number)))
	}
}

func (p printer) floats(numbers ...float64) {
	for _, number := range numbers {
		if math.IsNaN(number) {
			number = -1 // the bits of a NaN can differ by CPU
		}
		p.ints(int64(math.Float64bits(number + 0)))
	}
}
