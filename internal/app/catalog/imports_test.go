package catalog_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/quaytwin/quaytwin/"

var root = os.DirFS("../../..")

// importRules say, for the files that match, what they may not import. The module's own packages
// are written without its name. Tests are free of the rules.
var importRules = []struct{ files, forbidden, why string }{
	{`^core/`, `^(internal|plugins|proto|sdk|tsdb|scenarios|cmd)\b|^[^/]*\.`, "the clock needs only the standard library"},
	{`^internal/(engine|input|output)/`, `^(internal/(level|planner|app)|plugins)\b`, "levels and plugins reach it through the catalog"},
	{`^internal/(level|planner)/`, `^(internal/app|plugins)\b`, "only the catalog knows which components are built in"},
	{`^internal/level/\w+/\w+level/audit`, `^internal/level/(quay|hinterland|yard|outage|calendar)$|^(internal/planner|sdk)\b`, "an audit would repeat the faults of the models"},
	{`^internal/level/(quay|hinterland|yard)/\w+level/audit`, `^internal/level/transport$`, "an audit would repeat the faults of the models"},
	{`^(sdk|plugins)/`, `^internal/(level/\w+/\w+level|engine/twin|app)\b`, "users' plugins would link the host"},
}

// isTestHelper matches the packages, such as twintest, that only tests import.
var isTestHelper = regexp.MustCompile(`^internal/.*test$`).MatchString

// productImports gives the imports of each Go file that is not a test, whatever system it is built for.
func productImports(t *testing.T) map[string][]string {
	imports := map[string][]string{}
	for _, top := range []string{"cmd", "core", "internal", "plugins", "proto", "scenarios", "sdk", "tsdb"} {
		err := fs.WalkDir(root, top, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/testdata/") {
				return err
			}
			source, err := fs.ReadFile(root, name)
			if err != nil {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
			for _, spec := range file.Imports {
				imports[name] = append(imports[name], strings.TrimPrefix(strings.Trim(spec.Path.Value, `"`), module))
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return imports
}

func TestImportRules(t *testing.T) {
	imports := productImports(t)
	for _, rule := range importRules {
		files, forbidden, checked := regexp.MustCompile(rule.files), regexp.MustCompile(rule.forbidden), 0
		for file, packages := range imports {
			if !files.MatchString(file) || isTestHelper(path.Dir(file)) {
				continue
			}
			checked++
			if i := slices.IndexFunc(packages, forbidden.MatchString); i >= 0 {
				t.Errorf("%s may not import %s: %s", file, packages[i], rule.why)
			}
		}
		if checked == 0 {
			t.Errorf("no file matches %s", rule.files)
		}
	}
}

// The transport audit is the one that may import what its models share, and only to store its jobs.
func TestTheTransportAuditUsesOnlyStorageOfTheModels(t *testing.T) {
	files, err := fs.Glob(root, "internal/level/transport/transportlevel/audit*.go")
	if err != nil || len(files) == 0 {
		t.Fatalf("the audit's files are %v: %v", files, err)
	}
	for _, file := range slices.DeleteFunc(files, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		source, err := fs.ReadFile(root, file)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range regexp.MustCompile(`\btransport\.[A-Z]\w*`).FindAllString(string(source), -1) {
			if name != "transport.Window" && name != "transport.DropFirst" {
				t.Errorf("%s uses %s, and would repeat the faults of the models", file, name)
			}
		}
	}
}

func TestTheBinaryHasNoDevelopmentCode(t *testing.T) {
	imports, linked := productImports(t), []string{"cmd/quaytwin"}
	for i := 0; i < len(linked); i++ {
		for file, packages := range imports {
			if path.Dir(file) != linked[i] {
				continue
			}
			for _, imported := range packages {
				if strings.HasPrefix(imported, "internal/dev/") || isTestHelper(imported) {
					t.Errorf("%s brings %s into the binary", file, imported)
				} else if !slices.Contains(linked, imported) {
					linked = append(linked, imported)
				}
			}
		}
	}
	if !slices.Contains(linked, "internal/planner/milp") {
		t.Errorf("the walk from cmd/quaytwin stopped short, at %v", linked)
	}
}

func TestInternalHasAtMostTenFolders(t *testing.T) {
	if folders, err := fs.ReadDir(root, "internal"); err != nil || len(folders) > 10 {
		t.Errorf("internal/ has %v: %v", folders, err)
	}
}
