package manual

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/plan"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// tables writes the tables of one page, from the top down.
type tables struct {
	// shown has the settings that the page has explained, so that a later table only names them.
	shown map[string]bool
}

func (t tables) write(request []string) (string, error) {
	if len(request) < 2 {
		return "", errors.New("give the kind of table and what it is of")
	}
	switch kind, of := request[0], request[1:]; kind {
	case "keys":
		return t.keys(of)
	case "choices":
		return choices(of[0])
	case "settings":
		return t.components(of[0], of[1:])
	case "figures":
		return figures(of[0])
	}
	return "", errors.New("the kinds of table are keys, choices, settings and figures")
}

func (t tables) keys(patterns []string) (string, error) {
	keys := slices.DeleteFunc(scenario.Keys(), func(key core.Setting) bool { return !matches(patterns, key.Key) })
	if len(keys) == 0 {
		return "", errors.New("no key of a scenario matches")
	}
	return t.settings(keys), nil
}

func matches(patterns []string, key string) bool {
	expression := strings.NewReplacer(".", `\.`, "**", ".+", "*", `[^.]+`).Replace(strings.Join(patterns, "|"))
	return regexp.MustCompile("^(" + expression + ")$").MatchString(key)
}

// builtIn gives what `use` can name in each table of a scenario.
func builtIn() map[string][]core.Spec {
	specs := map[string][]core.Spec{"plan": plan.Planners()}
	for _, slot := range catalog.BuiltIn.Slots() {
		for _, component := range catalog.BuiltIn.Choices(slot.Table) {
			specs[slot.Table] = append(specs[slot.Table], component.Describe())
		}
	}
	return specs
}

func choices(table string) (string, error) {
	specs := builtIn()[table]
	if len(specs) == 0 {
		return "", errors.New("nothing is built in for that table")
	}
	text := header(code(table+".use"), "What it does")
	for _, spec := range specs {
		text += row(code(spec.Name), sentence(spec.Doc))
	}
	return text, nil
}

func (t tables) components(table string, names []string) (string, error) {
	specs, text := builtIn()[table], ""
	for _, name := range names {
		i := slices.IndexFunc(specs, func(spec core.Spec) bool { return spec.Name == name })
		if i < 0 {
			return "", fmt.Errorf("%s is not built in for [%s]", name, table)
		}
		text += fmt.Sprintf("**`[%s] use = %q`**: %s.\n\n%s\n", table, name, prose(specs[i].Doc), t.settings(specs[i].Settings))
	}
	return text, nil
}

func (t tables) settings(settings []core.Setting) string {
	var rows string
	var repeated []string
	for _, s := range settings {
		meaning := row(s.Key[strings.LastIndex(s.Key, ".")+1:], s.Type, s.Default, s.Doc)
		if t.shown[meaning] && !strings.HasSuffix(s.Doc, "as in calls") {
			repeated = append(repeated, code(s.Key))
			continue
		}
		t.shown[meaning] = true
		rows += row(code(s.Key), sentence(s.Doc), s.Type, code(s.Default))
	}
	switch {
	case len(settings) == 0:
		return "It has no settings.\n"
	case rows == "":
		return "Its keys are as above: " + strings.Join(repeated, ", ") + ".\n"
	case len(repeated) > 0:
		rows += "\nThese keys are as above: " + strings.Join(repeated, ", ") + ".\n"
	}
	return header("Key", "Meaning", "Type", "Default") + rows
}

func header(titles ...string) string {
	return row(titles...) + strings.Repeat("|---", len(titles)) + "|\n"
}

func row(cells ...string) string {
	text := "|"
	for _, cell := range cells {
		text += " " + strings.ReplaceAll(cell, "|", `\|`) + " |"
	}
	return text + "\n"
}

func code(text string) string {
	if text == "" {
		return ""
	}
	return "`" + text + "`"
}

// name matches the keys in a description, such as cost.ship_hour and gap_m.
var name = regexp.MustCompile(`\b[a-z]{2,}([._][a-z]+)+\b`)

func prose(doc string) string { return name.ReplaceAllString(doc, "`$0`") }

func sentence(doc string) string {
	doc = prose(doc)
	if doc == "" {
		return ""
	}
	return strings.ToUpper(doc[:1]) + doc[1:]
}
