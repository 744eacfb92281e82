// Package headers checks that no side effect hides in the header of an if or a switch. "make lint" runs it.
package headers

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
)

const root = "../../.."

// hidesEffect judges the statement before the semicolon of a header. That statement may declare
// variables, or assign the results of a call whose error the condition then checks.
func hidesEffect(statement ast.Stmt) bool {
	assignment, assigns := statement.(*ast.AssignStmt)
	if !assigns {
		return statement != nil
	}
	last, _ := assignment.Lhs[len(assignment.Lhs)-1].(*ast.Ident)
	setsError := last != nil && last.Name == "err"
	return assignment.Tok != token.DEFINE && !setsError
}

// hiddenEffects lists the places in a file where a header hides a side effect. A nil source is read from the file.
func hiddenEffects(t *testing.T, name string, source any) (places []token.Position) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	for node := range ast.Preorder(file) {
		var first ast.Stmt
		switch node := node.(type) {
		case *ast.IfStmt:
			first = node.Init
		case *ast.SwitchStmt:
			first = node.Init
		case *ast.TypeSwitchStmt:
			first = node.Init
		}
		if hidesEffect(first) {
			places = append(places, files.Position(first.Pos()))
		}
	}
	return places
}

func TestNoHeaderHidesASideEffect(t *testing.T) {
	checked := 0
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && entry.Name()[0] == '.':
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go"):
			return nil
		}
		checked++
		for _, place := range hiddenEffects(t, path.Join(root, name), nil) {
			t.Errorf("%s:%d: move the statement in this header to a line of its own", name, place.Line)
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Errorf("checked %d files: %v", checked, err)
	}
}

func TestHeadersAreToldApart(t *testing.T) {
	for header, want := range map[string]int{
		"if f(); done {}":                1,
		"if n++; n > 3 {}":               1,
		"if done {} else if n = 1; b {}": 1,
		"switch n += 2; n {}":            1,
		"switch f(); v.(type) {}":        1,
		"if n := f(); n > 3 {}":          0,
		"if n, err = f(); err != nil {}": 0,
	} {
		if got := hiddenEffects(t, "header.go", "package p; func _() { "+header+" }"); len(got) != want {
			t.Errorf("%s has %d hidden effects, want %d", header, len(got), want)
		}
	}
}
