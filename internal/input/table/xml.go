package table

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// readXML takes a record's attributes and elements alike as its cells. encoding/xml knows only the
// five entities of the standard, so a document can make it neither fetch nor expand anything.
func (t *Table) readXML(text string) error {
	t.Note("format: XML")
	decoder := xml.NewDecoder(strings.NewReader(strings.TrimLeft(text, " \t")))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	nodes, root := tree{file: t.File}, &node{}
	open, texts := root, [][]byte{nil} // the text so far of each open element
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if errors.Is(err, io.EOF) {
			return t.readTree(root)
		}
		if syntax, is := errors.AsType[*xml.SyntaxError](err); is {
			return mistake.At(t.File, syntax.Line, "is not valid XML: %s", syntax.Msg)
		} else if err != nil {
			return mistake.At(t.File, line, "is not valid XML: %v", err)
		}
		switch last := len(texts) - 1; token := token.(type) {
		case xml.StartElement:
			if open, err = nodes.addElement(open, token, line, last); err != nil {
				return err
			}
			texts = append(texts, nil)
		case xml.CharData:
			texts[last] = append(texts[last], token...)
		case xml.EndElement:
			open.text = clean(string(texts[last]))
			open, texts = open.parent, texts[:last]
		}
	}
}

func (t *tree) addElement(parent *node, start xml.StartElement, line, depth int) (*node, error) {
	if start.Name.Space == "urn:schemas-microsoft-com:office:spreadsheet" {
		return nil, mistake.At(t.file, 0, "is an Excel 2003 XML workbook; save it as .xlsx")
	}
	element, err := t.add(parent, node{name: start.Name.Local, line: line}, depth)
	for _, attribute := range start.Attr {
		name := attribute.Name
		isMarkup := name.Local == "xmlns" || name.Space == "xmlns" || strings.HasSuffix(name.Space, "XMLSchema-instance")
		if err == nil && !isMarkup {
			_, err = t.add(element, node{name: name.Local, line: line, text: clean(attribute.Value)}, depth)
		}
	}
	return element, err
}
