// Package layers checks that imports go one way: from the command line down to the kernel and the store.
package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const root = "../../.."

// mayImport says what the packages in and below a folder may import of ours, beside each other and the
// helpers in internal. The longest folder that matches decides. Tests may import anything.
var mayImport = map[string][]string{
	"cmd":                 {"cli"},
	"cli":                 {"analysis", "examples", "grid", "kernel", "protocols", "store"},
	"grid":                {"kernel", "protocols", "store"},
	"grid/runner":         {"grid", "kernel", "store"},
	"store":               {},
	"analysis":            {"store"},
	"kernel":              {},
	"kernel/internal":     {"kernel/scenario"},
	"kernel/scenario":     {},
	"protocols":           {"kernel"},
	"portable":            {},
	"internal":            {},
	"internal/drive":      {"kernel"},
	"internal/formula":    {}, // builds on the helpers random and spelling
	"internal/keys":       {}, // builds on formula
	"internal/provenance": {"store"},
	"internal/textfile":   {}, // builds on the helpers memory and realpath
	"internal/testkit":    {"analysis", "cli", "grid", "kernel", "protocols", "store"},
}

func within(name, folder string) bool { return name == folder || strings.HasPrefix(name, folder+"/") }

// allowed judges an import between two of our packages. Folders without a rule hold no part of the product.
func allowed(from, to string) bool {
	for layer := from; layer != "."; layer = path.Dir(layer) {
		switch others, ruled := mayImport[layer]; {
		case !ruled:
		case to == "portable": // it imports nothing of ours
			return true
		case layer == "internal" || layer == "portable":
			return false
		default:
			return within(to, layer) || within(to, "internal") || slices.ContainsFunc(others, func(other string) bool { return within(to, other) })
		}
	}
	return true
}

func TestImportsGoOneWay(t *testing.T) {
	checked := 0
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata"):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join(root, name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if to, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "manetsweep/"); ours {
				checked++
				if !allowed(path.Dir(name), to) {
					t.Errorf("%s may not import %s", name, to)
				}
			}
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Errorf("checked %d imports: %v", checked, err)
	}
}

func TestAWrongImportIsNoticed(t *testing.T) {
	for _, wrong := range [][2]string{
		{"store/folder", "kernel"}, {"store", "grid"}, {"analysis/internal/report", "protocols/aodv"}, {"grid/runner", "protocols"},
		{"kernel/scenario", "kernel/internal/geometry"}, {"protocols/dsr", "store"}, {"internal/spelling", "internal/canon"},
	} {
		if allowed(wrong[0], wrong[1]) {
			t.Errorf("%s may import %s", wrong[0], wrong[1])
		}
	}
}
