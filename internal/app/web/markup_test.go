package web

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"
)

// getPage asks for a page as a browser does.
func getPage(t testing.TB, url string) answer {
	t.Helper()
	return request(t, "GET", url, "", "Accept: text/html")
}

// texts gives the text of each element with a tag, within the one that has an id. The cells of a
// row are joined by "|".
func (a answer) texts(t testing.TB, id, tag string) (texts []string) {
	t.Helper()
	document, err := html.Parse(strings.NewReader(a.body))
	noError(t, err)
	for parent := range document.Descendants() {
		if !slices.Contains(parent.Attr, html.Attribute{Key: "id", Val: id}) {
			continue
		}
		for node := range parent.Descendants() {
			if node.Type == html.ElementNode && node.Data == tag {
				texts = append(texts, textOf(node))
			}
		}
	}
	return texts
}

func textOf(node *html.Node) (text string) {
	for n := range node.Descendants() {
		if n.Type == html.TextNode && n.Data != "\n" {
			text += n.Data
		} else if n.Type == html.ElementNode && n.Data == "td" && n != node.FirstChild {
			text += "|"
		}
	}
	return text
}

// wantRows checks that a table has just so many rows under its header, and how each starts.
func (a answer) wantRows(t testing.TB, id string, starts ...string) {
	t.Helper()
	rows := a.texts(t, id, "tr")
	if rows = rows[min(1, len(rows)):]; !slices.EqualFunc(rows, starts, strings.HasPrefix) {
		t.Errorf("#%s has the rows %q, want %q", id, rows, starts)
	}
}

// wantDetails checks that a chart has a mark with each of these details.
func (a answer) wantDetails(t testing.TB, id string, details ...string) {
	t.Helper()
	all := a.texts(t, id, "title")
	for _, want := range details {
		if !slices.ContainsFunc(all, func(text string) bool { return strings.Contains(text, want) }) {
			t.Errorf("#%s has no mark with %q, of %q", id, want, all)
		}
	}
}
