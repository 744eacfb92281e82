package viewer

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"math"
)

// A column holds numbers as whole multiples of 1/Scale, or as the changes of those from row to row. It
// writes them as signed varints, and compresses them as they come.
type column struct {
	Name    string  `json:"name"`
	Scale   float64 `json:"scale"`
	Changes bool    `json:"changes"`
	Data    []byte  `json:"data"` // once it is closed

	last    int64
	pending []byte
	packer  *zlib.Writer
	packed  bytes.Buffer
}

// How finely numbers are kept.
const (
	perSecond = 1e5
	perMetre  = 100
	perJoule  = 1e4
)

func whole(name string) *column                 { return scaled(name, 1) }
func scaled(name string, scale float64) *column { return &column{Name: name, Scale: scale} }
func changing(name string, scale float64) *column {
	return &column{Name: name, Scale: scale, Changes: true}
}

func (c *column) add(value float64) {
	units := int64(math.Round(value * c.Scale))
	c.pending = binary.AppendVarint(c.pending, units-c.last)
	if c.Changes {
		c.last = units
	}
	if len(c.pending) >= 32<<10 {
		c.pack()
	}
}

// pack flushes, so that the size so far is known. Writing to memory cannot fail.
func (c *column) pack() {
	_, _ = c.packer.Write(c.pending)
	_ = c.packer.Flush()
	c.pending = c.pending[:0]
}

type table struct {
	Rows    int       `json:"rows"`
	Columns []*column `json:"columns"`
}

// add takes a value for each column.
func (t *table) add(row ...float64) {
	for i, c := range t.Columns {
		c.add(row[i])
	}
	t.Rows++
}

// A store holds a film's tables, by name.
type store map[string]*table

func (s *store) newTable(name string, columns ...*column) *table {
	if *s == nil {
		*s = store{}
	}
	for _, c := range columns {
		c.packer, _ = zlib.NewWriterLevel(&c.packed, 3) // higher levels take far longer, and gain little
	}
	(*s)[name] = &table{Columns: columns}
	return (*s)[name]
}

// weight is the bytes that the tables take in the page. Since a browser must unpack them, a number
// weighs half a byte however well it packs.
func (s store) weight() int {
	var packed, numbers int
	for _, t := range s {
		numbers += t.Rows * len(t.Columns)
		for _, c := range t.Columns {
			packed += c.packed.Len()
		}
	}
	return max(base64.StdEncoding.EncodedLen(packed), numbers/2)
}

func (s store) close() {
	for _, t := range s {
		for _, c := range t.Columns {
			c.pack()
			_ = c.packer.Close()
			c.Data = c.packed.Bytes()
		}
	}
}
