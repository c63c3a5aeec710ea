package manual

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

const root = "../../.."

func pages(t *testing.T) map[string]string {
	t.Helper()
	pages, err := Pages(root)
	if err != nil {
		t.Fatal(err)
	}
	return pages
}

func TestTheGeneratedTablesAreUpToDate(t *testing.T) {
	for name, page := range pages(t) {
		if fresh, err := Refresh(page); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if fresh != page {
			t.Errorf("%s is out of date; run: task docs", name)
		}
	}
}

func TestRefreshReplacesATableAndKeepsTheRest(t *testing.T) {
	const request = "<!-- generated: keys seed -->\n"
	got, err := Refresh("Before\n" + request + "stale\n<!-- end -->\nBetween\n" + request + "<!-- end -->\nAfter\n")
	want := "Before\n" + request + "| Key | Meaning | Type | Default |\n|---|---|---|---|\n" +
		"| `seed` | The seed of all random numbers | whole number | `1` |\n\n<!-- end -->\nBetween\n" +
		request + "Its keys are as above: `seed`.\n\n<!-- end -->\nAfter\n"
	if err != nil || got != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
	}
	if _, err := Refresh("\n" + request + "Prose\n" + request + "<!-- end -->\n"); err == nil {
		t.Error("a table without its end was taken to include the prose after it")
	}
	for _, bad := range []string{"keys", "keys sede", "choices crain", "settings crane pol", "figures moon", "table crane"} {
		if _, err := Refresh("\n<!-- generated: " + bad + " -->\n<!-- end -->\n"); err == nil {
			t.Errorf("%q gave a table", bad)
		}
	}
}

func TestEverySettingFigureAndExampleIsInTheManual(t *testing.T) {
	var manual string
	var requests [][]string
	for _, page := range pages(t) {
		manual += page
		for _, match := range generated.FindAllStringSubmatch(page, -1) {
			requests = append(requests, strings.Fields(match[1]))
		}
	}
	expect := func(kind, what string, covers func(of []string) bool) {
		if !slices.ContainsFunc(requests, func(r []string) bool { return r[0] == kind && covers(r[1:]) }) {
			t.Errorf("no page has <!-- generated: %s %s -->", kind, what)
		}
	}
	for _, key := range scenario.Keys() {
		expect("keys", key.Key, func(patterns []string) bool { return matches(patterns, key.Key) })
	}
	for table, specs := range builtIn() {
		for _, spec := range specs {
			expect("settings", table+" "+spec.Name, func(of []string) bool { return of[0] == table && slices.Contains(of[1:], spec.Name) })
		}
	}
	for _, level := range catalog.Levels {
		expect("figures", level.Name(), func(of []string) bool { return of[0] == level.Name() })
	}
	for _, example := range scenario.Examples() {
		if !strings.Contains(manual, "`"+example+"`") {
			t.Errorf("no page mentions the example `%s`", example)
		}
	}
}

var (
	fenced  = regexp.MustCompile("(?ms)^```.*?^```")
	link    = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)`)
	dropped = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors gives those that GitHub makes of a page's headings.
func anchors(page string) []string {
	var anchors []string
	for _, match := range heading.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1) {
		anchors = append(anchors, strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return anchors
}

func TestEveryLinkLeadsSomewhereAndEveryPageIsInTheContents(t *testing.T) {
	pages := pages(t)
	for name, page := range pages {
		for _, match := range link.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1) {
			if strings.Contains(match[1], "://") {
				continue
			}
			file, anchor, _ := strings.Cut(match[1], "#")
			target := name
			if file != "" {
				target = path.Join(path.Dir(name), file)
			}
			if _, err := os.Stat(path.Join(root, target)); err != nil {
				t.Errorf("%s: %s leads to no file", name, match[1])
			} else if anchor != "" && !slices.Contains(anchors(pages[target]), anchor) {
				t.Errorf("%s: %s leads to no heading", name, match[1])
			}
		}
		if path.Base(name) != "README.md" && !strings.Contains(pages["docs/README.md"], "]("+strings.TrimPrefix(name, "docs/")+")") {
			t.Errorf("docs/README.md does not list %s", name)
		}
	}
}

func TestThePagesThatTheCodeNamesExist(t *testing.T) {
	pages, mention := pages(t), regexp.MustCompile(`docs/[\w/-]+\.md`)
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && name != "." && (entry.Name() == "node_modules" || strings.HasPrefix(entry.Name(), ".")) {
			return fs.SkipDir
		}
		if !slices.Contains([]string{".go", ".py", ".proto", ".toml", ".yaml", ".yml", ".html"}, path.Ext(name)) {
			return nil
		}
		text, err := os.ReadFile(path.Join(root, name))
		for _, page := range mention.FindAllString(string(text), -1) {
			if pages[page] == "" {
				t.Errorf("%s names %s, which does not exist", name, page)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
