package scenario

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// keyLines finds the line of every key, by a path such as "crane.breakdowns.1.from". The decoder
// keeps positions to itself, so this reads the text with a parser that shows them. It goes first,
// and refuses deep nesting, on which the decoder would take minutes and gigabytes.
func keyLines(file string, data []byte) (map[string]int, error) {
	f := finder{lines: map[string]int{}, entries: map[string]int{}}
	for offset, b := range data {
		if b == '\n' {
			f.lineEnds = append(f.lineEnds, uint32(offset))
		}
	}
	var parser unstable.Parser
	parser.Reset(data)
	table := ""
	for f.tooDeep == 0 && parser.NextExpression() {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			f.value(f.key(table, node), node.Value())
		} else {
			table = f.key("", node)
		}
	}
	if syntax := (*unstable.ParserError)(nil); errors.As(parser.Error(), &syntax) {
		// The highlight is a slice of data, so its capacity tells where it starts.
		offset := min(max(0, cap(data)-cap(syntax.Highlight)), len(data))
		return nil, mistake.At(file, f.lineAt(uint32(offset)), "%s", syntaxAdvice(syntax.Message))
	}
	if f.tooDeep > 0 {
		return nil, mistake.At(file, f.tooDeep, "nests more than %d levels deep", maxDepth)
	}
	return f.lines, nil
}

type finder struct {
	lineEnds []uint32
	lines    map[string]int
	entries  map[string]int // how many each array of tables has so far
	line     int            // of the last key
	tooDeep  int            // the line at which the limit was passed
}

func (f *finder) lineAt(offset uint32) int {
	before, _ := slices.BinarySearch(f.lineEnds, offset)
	return before + 1
}

// key notes each part of a dotted key, and returns its path.
func (f *finder) key(path string, node *unstable.Node) string {
	for parts := node.Key(); parts.Next() && f.tooDeep == 0; {
		f.line = f.lineAt(parts.Node().Raw.Offset)
		path = f.note(strings.TrimPrefix(path+"."+string(parts.Node().Data), "."))
		if node.Kind == unstable.ArrayTable && parts.IsLast() {
			f.entries[path]++
		}
		if n := f.entries[path]; n > 0 {
			path = f.note(path + "." + strconv.Itoa(n-1))
		}
	}
	return path
}

func (f *finder) note(path string) string {
	if strings.Count(path, ".") > maxDepth {
		f.tooDeep = f.line
	}
	if f.lines[path] == 0 {
		f.lines[path] = f.line
	}
	return path
}

func (f *finder) value(path string, node *unstable.Node) {
	children := node.Children()
	for i := 0; f.tooDeep == 0 && children.Next(); i++ {
		if child := children.Node(); node.Kind == unstable.InlineTable {
			f.value(f.key(path, child), child.Value())
		} else if node.Kind == unstable.Array {
			f.value(f.note(path+"."+strconv.Itoa(i)), child)
		}
	}
}
