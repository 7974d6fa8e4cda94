package checks

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// eachNode calls visit for every node of every Go file, with the file's path in
// the checkout. The node's children are skipped if visit returns false.
func eachNode(t *testing.T, visit func(path string, at token.Position, node ast.Node) bool) {
	t.Helper()
	files := token.NewFileSet()
	err := filepath.WalkDir(testenv.Root(), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		short, err := filepath.Rel(testenv.Root(), path)
		ast.Inspect(file, func(node ast.Node) bool {
			return node != nil && visit(filepath.ToSlash(short), files.Position(node.Pos()), node)
		})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// The linter finds calls in a header, but not assignments.
func TestHeadersOnlyDeclare(t *testing.T) {
	eachNode(t, func(path string, at token.Position, node ast.Node) bool {
		var header ast.Stmt
		switch node := node.(type) {
		case *ast.IfStmt:
			header = node.Init
		case *ast.SwitchStmt:
			header = node.Init
		}
		assignment, isAssignment := header.(*ast.AssignStmt)
		if header != nil && (!isAssignment || assignment.Tok != token.DEFINE) {
			t.Errorf("%s:%d: the header has a side effect; give it a line of its own", path, at.Line)
		}
		return true
	})
}

// Assumptions are exempt, since they are stored in outputs for users of the command.
func TestTheLibraryNamesOptionsAndNotFlags(t *testing.T) {
	const readsNCOsFlags = "internal/layout/nasa/history.go"
	flag := regexp.MustCompile(`(^|[ "(])--[a-z]+`)
	eachNode(t, func(path string, at token.Position, node ast.Node) bool {
		if strings.HasPrefix(path, "cmd/") || strings.HasPrefix(path, "internal/dev/") ||
			strings.HasSuffix(path, "_test.go") || path == readsNCOsFlags {
			return false
		}
		switch node := node.(type) {
		case *ast.CallExpr:
			method, ok := node.Fun.(*ast.SelectorExpr)
			return !ok || method.Sel.Name != "Assume"
		case *ast.BasicLit:
			if flag.MatchString(node.Value) {
				t.Errorf("%s:%d: write \"option GoName\", which the command respells as its flag", path, at.Line)
			}
		}
		return true
	})
}
