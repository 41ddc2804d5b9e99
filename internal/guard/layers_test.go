package guard

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/option"
)

const module = "github.com/tapgen/tapgen/"

// layers lists the folders from the top down. A package may import those in its own folder, and
// those of the layers below. Folders that share a layer may not import each other.
var layers = [][]string{
	{"cmd", "examples", "bench", "internal/guard"},
	{"internal/web"},
	{"internal/app"},
	{"forms", "internal/project"},
	{"internal/read", "internal/render", "internal/chip", "internal/meter"},
	{"internal/stamp"},
	{"design"},
	{"budget", "internal/option"},
	{"tap", "regulator", "thermal", "panel", "part"},
	{"internal/calc", "internal/base"},
}

// place returns a package's layer and folder, or -1.
func place(pkg string) (int, string) {
	for i, folders := range layers {
		for _, folder := range folders {
			if strings.HasPrefix(pkg+"/", folder+"/") {
				return i, folder
			}
		}
	}
	return -1, ""
}

// fault says what is wrong with an import, or returns "".
func fault(pkg, path string) string {
	layer, folder := place(pkg)
	designLayer, _ := place("design")
	target, own := strings.CutPrefix(path, module)
	targetLayer, targetFolder := place(target)
	switch {
	case layer < 0:
		return "its folder is in no layer"
	case own && targetLayer <= layer && targetFolder != folder:
		return "that does not point down"
	case own && layer == 0 && folder == "cmd" && targetLayer > 2 && targetFolder != "internal/base" && targetFolder != "internal/option":
		return "a face reaches the library through internal/app"
	case own && folder == "internal/web" && (targetFolder == "forms" || targetFolder == "internal/read" && target != "internal/read/table"):
		return "a front end reads and writes files through internal/app"
	case layer >= designLayer && pkg != "internal/base/testtool" && (path == "os" || strings.HasPrefix(path, "os/") || strings.HasPrefix(path, "net")):
		return "calculations do no I/O"
	case folder != "internal/chip" && strings.HasPrefix(path, "periph.io/"):
		return "every byte for a bus must pass the guard in internal/chip"
	case folder != "cmd" && (path == "flag" || strings.Contains(path, "urfave/cli")):
		return "only the command line knows of flags"
	}
	return ""
}

func eachFile(t *testing.T, do func(pkg, path string, file *ast.File)) {
	count := 0
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if count++; err == nil {
			do(strings.TrimPrefix(filepath.ToSlash(filepath.Dir(path)), "../../"), path, file)
		}
		return err
	})
	if err != nil || count < 50 {
		t.Fatalf("%d files: %v", count, err)
	}
}

func TestImportsPointDown(t *testing.T) {
	eachFile(t, func(pkg, path string, file *ast.File) {
		for _, spec := range file.Imports {
			if why := fault(pkg, strings.Trim(spec.Path.Value, `"`)); why != "" {
				t.Errorf("%s imports %s, but %s", path, spec.Path.Value, why)
			}
		}
	})
	for _, wrong := range [][2]string{
		{"internal/render/report", module + "internal/read"}, {"internal/read", module + "internal/render/doc"}, {"tap", module + "part"},
		{"design", module + "forms"}, {"cmd/tapgen", module + "design"}, {"budget", "os"}, {"internal/new", "fmt"},
	} {
		if fault(wrong[0], wrong[1]) == "" {
			t.Errorf("%s may import %s", wrong[0], wrong[1])
		}
	}
}

// Below the core, text writes an option as {name}, and package say words it.
func TestLibrarySpellsNoFlag(t *testing.T) {
	flag, named := regexp.MustCompile(`--[a-z]`), regexp.MustCompile(`\{([a-z][a-z0-9-]*)\}`)
	eachFile(t, func(pkg, path string, file *ast.File) {
		ast.Inspect(file, func(n ast.Node) bool {
			text, ok := n.(*ast.BasicLit)
			if !ok || strings.HasPrefix(pkg, "cmd") {
				return true
			}
			if flag.MatchString(text.Value) && pkg != "internal/app" {
				t.Errorf("%s spells a flag in %s", path, text.Value)
			}
			for _, m := range named.FindAllStringSubmatch(text.Value, -1) {
				if option.Named(m[1]) == nil {
					t.Errorf("%s names the option %s, which there is not", path, m[1])
				}
			}
			return true
		})
	})
}
