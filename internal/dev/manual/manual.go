// Package manual keeps the tables of the manual in step with the program's own descriptions of its
// settings and figures. It is no part of the quaytwin binary.
//
// A page asks for a table with two comments, and "task docs" writes it between them:
//
//	<!-- generated: settings crane pool -->
//	<!-- end -->
//
// The requests are:
//
//	keys PATTERN...        the scenario's keys that match; * is one part of a key, and a final ** any number
//	choices TABLE          the built-in components of a table, or the planners of "plan"
//	settings TABLE USE...  the settings of those components
//	figures LEVEL          the figures of a level
package manual

import (
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"
)

// Pages reads the README and the pages under docs, by their path from the root of the repository.
func Pages(root string) (map[string]string, error) {
	files, pages := os.DirFS(root), map[string]string{}
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*/*.md"} {
		paths, err := fs.Glob(files, pattern)
		if err != nil || len(paths) == 0 {
			return nil, fmt.Errorf("no page matches %s", pattern)
		}
		for _, path := range paths {
			text, err := fs.ReadFile(files, path)
			if err != nil {
				return nil, err
			}
			pages[path] = string(text)
		}
	}
	return pages, nil
}

const begin, end = "<!-- generated: ", "<!-- end -->"

var generated = regexp.MustCompile(`(?ms)^` + begin + `([^\n]*?) -->\n.*?^` + end)

// Refresh gives the page with each of its generated tables written anew.
func Refresh(page string) (string, error) {
	blocks := generated.FindAllStringSubmatchIndex(page, -1)
	if len(blocks) != strings.Count(page, "\n"+begin) {
		return "", fmt.Errorf("a generated table lacks its %s", end)
	}
	var fresh strings.Builder
	tables, copied := tables{shown: map[string]bool{}}, 0
	for _, at := range blocks {
		request := page[at[2]:at[3]]
		table, err := tables.write(strings.Fields(request))
		if err != nil {
			return "", fmt.Errorf("generated: %s: %w", request, err)
		}
		fmt.Fprintf(&fresh, "%s%s%s -->\n%s\n\n%s", page[copied:at[0]], begin, request, strings.TrimSpace(table), end)
		copied = at[1]
	}
	return fresh.String() + page[copied:], nil
}
