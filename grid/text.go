package grid

import "manetsweep/grid/internal/catalog"

// Parse is [Load] for a grid that is in no file. Errors call it "grid", and its paths are relative to the
// working directory.
func Parse(text string, options Options) (*Grid, error) {
	declared, err := catalog.New(options.Protocols)
	if err != nil {
		return nil, err
	}
	return parse("grid", []byte(text), options.Set, declared)
}
