package grid

import (
	"crypto/sha256"
	"fmt"
	"hash/crc32"
	"os"

	"manetsweep/internal/keys"
	"manetsweep/internal/textfile"
	"manetsweep/kernel/scenario"
)

// attachOwnFiles gives a point's protocol the content of its parameters of the type [kernel.File].
func (g *Grid) attachOwnFiles(point *Point) error {
	for _, e := range g.entries {
		if !e.key.File || !point.applies(e.key) {
			continue
		}
		name := point.get(e.key).(string)
		file, err := g.fileFor(point, e.key.Name, &name)
		if err != nil {
			return err
		}
		e.key.Set(point.Params, keys.NewFile(name, file.bytes))
	}
	return nil
}

// readOwnFile reads a protocol's file once, so that the ID, the protocol and the folder's copy all have the same bytes.
func readOwnFile(source string) (*parsed, error) {
	info, err := os.Stat(source)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file", source)
	case info.Size() > textfile.MaxSize:
		return nil, fmt.Errorf("%s holds more than the limit of %d MiB", source, textfile.MaxSize>>20)
	}
	content, err := os.ReadFile(source)
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256(content)
	return &parsed{
		File: &scenario.File{Content: shortHex(sum[:])}, source: source, sums: []uint32{crc32.ChecksumIEEE(content)}, bytes: string(content),
	}, nil
}
