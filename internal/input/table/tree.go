package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A node is a value of a JSON document or an element of an XML one. The items of a JSON array are
// children that all bear the array's name, as repeated elements do in XML.
type node struct {
	name     string
	line     int
	text     string
	isNumber bool
	inList   bool
	children []*node
	parent   *node
}

// A tree counts the nodes of a document as they are read, and stops at a limit.
type tree struct {
	file  string
	nodes int
}

func (t *tree) add(parent *node, child node, depth int) (*node, error) {
	if t.nodes++; t.nodes > MaxCells {
		return nil, mistake.At(t.file, child.line, "more than %d values, which is the limit; split the file", MaxCells)
	}
	if depth > MaxDepth {
		return nil, tooDeep(t.file, child.line)
	}
	child.parent, parent.children = parent, append(parent.children, &child)
	return &child, nil
}

// A recordSet is the nodes at one path, which may be the rows of the table.
type recordSet struct {
	path  string
	nodes []*node
}

// recordSets lists the paths at which nodes have children, in the order in which they first appear.
func recordSets(root *node) (sets []*recordSet) {
	byPath := map[string]*recordSet{}
	var walk func(n *node, path string)
	walk = func(n *node, path string) {
		for _, child := range n.children {
			if len(child.children) == 0 {
				continue
			}
			below := dotted(path, child.name)
			if byPath[below] == nil {
				byPath[below] = &recordSet{path: below}
				sets = append(sets, byPath[below])
			}
			byPath[below].nodes = append(byPath[below].nodes, child)
			walk(child, below)
		}
	}
	walk(root, "")
	return sets
}

func dotted(path, name string) string {
	if path == "" || name == "" {
		return path + name
	}
	return path + "." + name
}

func (s *recordSet) isList() bool { return len(s.nodes) > 1 || s.nodes[0].inList }

// readTree makes a row of each record. What lies deeper has dotted headers, such as "vessel.name".
func (t *Table) readTree(root *node) error {
	set, err := t.chooseRecords(recordSets(root))
	if err != nil {
		return err
	}
	if set.path != "" {
		t.Note("rows: %s", Quote(set.path))
	}
	g, columns, around := grid{file: t.File}, map[string]int{}, map[*node][]member{}
	t.HeaderLine = set.nodes[0].line
	for _, record := range set.nodes {
		if _, known := around[record.parent]; !known {
			around[record.parent] = membersAround(record)
		}
		row, members := Row{Line: record.line}, append(membersOf(record), around[record.parent]...)
		if err := checkSize(t.File, row.Line, 0, max(len(members), len(columns))); err != nil {
			return err
		}
		t.fillRow(&row, members, columns)
		if err := g.add(row); err != nil {
			return err
		}
	}
	t.Rows = g.rows
	t.nameColumns()
	return nil
}

// membersOf gives the cells of a record. The values of a list share a cell, with bars between them.
func membersOf(record *node) (members []member) {
	places, values := map[string]int{}, [][]string{}
	var walk func(n *node, key string)
	walk = func(n *node, key string) {
		if key != "" && (len(n.children) == 0 || n.text != "") {
			place, known := places[key]
			if !known {
				place, places[key] = len(members), len(members)
				members, values = append(members, member{key: key}), append(values, nil)
			}
			members[place].isNumber, values[place] = n.isNumber && !known, append(values[place], n.text)
		}
		for _, child := range n.children {
			walk(child, dotted(key, child.name))
		}
	}
	walk(record, "")
	for i := range members {
		members[i].text = strings.Join(values[i], " | ")
	}
	return members
}

// membersAround gives the plain values of the nodes that hold a record, such as the day of a day's calls.
func membersAround(record *node) (members []member) {
	for n := record.parent; n != nil; n = n.parent {
		if n.parent == nil || (n.parent.parent == nil && !n.inList) {
			break // the document's own values, such as "ok", say nothing of a row
		}
		for _, child := range n.children {
			if len(child.children) == 0 && !child.inList && child.name != record.name {
				members = append(members, member{key: cmp.Or(n.name, "parent") + "." + child.name, text: child.text, isNumber: child.isNumber})
			}
		}
	}
	return members
}

// chooseRecords goes by the setting, then by the expected headers, and then by there being one list only.
func (t *Table) chooseRecords(sets []*recordSet) (*recordSet, error) {
	if len(sets) == 0 {
		return nil, mistake.At(t.File, 0, "holds no records; each row must be an object or an element with named values")
	}
	if path := t.options.Records; path != "" {
		// The name of an XML document's root may be left out.
		at := slices.IndexFunc(sets, func(s *recordSet) bool { return s.path == path || s.path == sets[0].path+"."+path })
		if at < 0 {
			return nil, mistake.In("records", "%s has no records at %s; it has %s", t.File, Quote(path), describeSets(sets))
		}
		return sets[at], nil
	}
	best, most := []*recordSet{}, 0
	for _, set := range sets {
		var header Row
		for _, m := range membersOf(set.nodes[0]) {
			header.cells = append(header.cells, m.key)
		}
		if expected := t.findHeader([]Row{header}).expected; expected > most {
			best, most = []*recordSet{set}, expected
		} else if expected == most && (expected > 0 || set.isList()) {
			best = append(best, set)
		}
	}
	if len(best) == 0 {
		best = sets
	}
	// What lies within each row, such as its vessel, is no rival to the rows.
	outer := best[0]
	if !slices.ContainsFunc(best[1:], func(s *recordSet) bool { return outer.path != "" && !strings.HasPrefix(s.path, outer.path+".") }) {
		return outer, nil
	}
	return nil, mistake.At(t.File, 0, "has several lists that could be the rows: %s; set %s to one of them", describeSets(best), t.options.setting("records"))
}

func describeSets(sets []*recordSet) string {
	const most = 20
	var all []string
	for _, set := range sets[:min(len(sets), most)] {
		all = append(all, fmt.Sprintf("%s (%d)", Quote(set.path), len(set.nodes)))
	}
	return strings.Join(all, ", ")
}
