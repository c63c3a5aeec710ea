package chart

import (
	"encoding/xml"
	"html/template"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A node is an element of a parsed chart.
type node struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []node     `xml:",any"`
}

// parse reads markup as XML, which is stricter than any browser.
func parse(t *testing.T, markup template.HTML) node {
	t.Helper()
	var root node
	if err := xml.Unmarshal([]byte(markup), &root); err != nil {
		t.Fatalf("%v in %s", err, markup)
	}
	return root
}

func onlyPanel(t *testing.T, f Figure) node {
	t.Helper()
	if len(f.Panels) != 1 {
		t.Fatalf("got %d panels, want 1", len(f.Panels))
	}
	return parse(t, f.Panels[0].SVG)
}

func (n node) attr(key string) string {
	for _, a := range n.Attrs {
		if a.Name.Local == key {
			return a.Value
		}
	}
	return ""
}

// find returns the elements within n that have a .class or a tag.
func (n node) find(selector string) []node {
	class, byClass := strings.CutPrefix(selector, ".")
	var found []node
	for _, child := range n.Children {
		if child.XMLName.Local == selector || (byClass && slices.Contains(strings.Fields(child.attr("class")), class)) {
			found = append(found, child)
		}
		found = append(found, child.find(selector)...)
	}
	return found
}

func (n node) texts(selector string) []string {
	var texts []string
	for _, found := range n.find(selector) {
		texts = append(texts, found.Text)
	}
	return texts
}

func (n node) boxes(selector string) []box {
	var boxes []box
	for _, rect := range n.find(selector) {
		number := func(key string) float64 {
			v, _ := strconv.ParseFloat(rect.attr(key), 64)
			return v
		}
		boxes = append(boxes, box{number("x"), number("y"), number("x") + number("width"), number("y") + number("height")})
	}
	return boxes
}

func want[T comparable](t *testing.T, what string, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// hour counts from midnight UTC on Monday 20 January 2014.
func hour(h float64) time.Time {
	return time.Date(2014, 1, 20, 0, 0, 0, 0, time.UTC).Add(time.Duration(h * float64(time.Hour)))
}
