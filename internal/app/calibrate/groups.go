package calibrate

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// smallestGroup is how many calls a value needs to have settings of its own.
const smallestGroup = 3

// grouping sorts calls by a column.
type grouping struct {
	// names[0] is empty, and stands for the calls in no group.
	names []string
	value func(calllog.Call) string
	// expression gives the value in a rule.
	expression string
}

func (g grouping) of(call calllog.Call) int {
	if len(g.names) == 1 {
		return 0
	}
	if i, found := slices.BinarySearch(g.names, g.value(call)); found {
		return i
	}
	return 0
}

func groupBy(column string, log *calllog.Log, calls []calllog.Call, berths []string) (grouping, error) {
	if column == "" {
		return grouping{names: []string{""}}, nil
	}
	g, err := findColumn(column, log)
	if err != nil {
		return g, err
	}
	sizes := map[string]int{}
	for _, call := range calls {
		sizes[g.value(call)]++
	}
	maps.DeleteFunc(sizes, func(name string, size int) bool {
		return name == "" || size < smallestGroup || (g.expression == "berth.name" && !slices.Contains(berths, name))
	})
	if len(sizes) == 0 {
		what := "value of this column"
		if g.expression == "berth.name" {
			what = "berth of berth.names"
		}
		return g, mistake.New("--by %s: no %s has %d calls in the period", column, what, smallestGroup)
	}
	g.names = append([]string{""}, slices.Sorted(maps.Keys(sizes))...)
	return g, nil
}

// findColumn takes one of our columns, by its own name or its header in the file, or any other.
func findColumn(column string, log *calllog.Log) (grouping, error) {
	choices := map[string]grouping{}
	for _, header := range log.TextColumns {
		choices[header] = grouping{expression: "ship[" + strconv.Quote(header) + "]", value: func(c calllog.Call) string { return c.Texts[header] }}
	}
	for _, header := range log.NumberColumns {
		choices[header] = grouping{
			expression: "string(ship[" + strconv.Quote(header) + "])", value: func(c calllog.Call) string { return fmt.Sprint(c.Numbers[header]) },
		}
	}
	for ours, g := range map[string]grouping{
		"service": {expression: "ship.service", value: func(c calllog.Call) string { return c.Service }},
		"name":    {expression: "ship.name", value: func(c calllog.Call) string { return c.Name }},
		"berth":   {expression: "berth.name", value: func(c calllog.Call) string { return c.Berth }},
		"length":  {expression: "string(ship.length)", value: func(c calllog.Call) string { return fmt.Sprint(c.Length) }},
	} {
		for _, header := range log.Headers[ours] {
			choices[ours], choices[header] = g, g
		}
	}
	names := slices.Sorted(maps.Keys(choices))
	if g, found := choices[column]; found {
		return g, nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, column) }); i >= 0 {
		return choices[names[i]], nil
	}
	slices.SortStableFunc(names, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	return grouping{}, mistake.New("--by %s: the calls of %s cannot be grouped by that; %s", column, log.File,
		mistake.Hint(column, slices.CompactFunc(names, strings.EqualFold)))
}
