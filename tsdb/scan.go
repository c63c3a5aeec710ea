package tsdb

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// ErrTorn is the cause of an error for a file that ends within a point, as that of a killed run
// may. Every point before it is whole.
var ErrTorn = errors.New("the file ends in the middle of a point")

const bufferSize = 64 << 10

// maxScan bounds the memory that a quote which never closes can take.
const maxScan = 8 * maxLine

// A scanner cuts line protocol into points, without parsing them. A point is one line, unless a
// text in it has a newline.
type scanner struct {
	in    *bufio.Reader
	point []byte // what has been read of the next point
	lexer lexer  // has seen the finished lines of point
	lexed int    // their length
	line  int    // where the point last returned, or the unfinished one, starts
	lines int    // the newlines read so far
}

func newScanner(r io.Reader) *scanner {
	return &scanner{in: bufio.NewReaderSize(r, bufferSize)}
}

// next returns a point with its final newline, valid until the next call, and skips comments and
// blank lines. After io.EOF it may be called again, to go on with a file that has grown.
func (s *scanner) next() ([]byte, error) {
	if point := s.nextIfUsual(); point != nil {
		return point, nil
	}
	for {
		if len(s.point) == 0 {
			s.line = s.lines + 1
		}
		if err := s.readLine(); err != nil {
			return nil, err
		}
		point, blank := s.point, isBlank(s.point)
		if !blank && s.lexer.endsInText(point[s.lexed:]) {
			s.lexed = len(point)
			continue
		}
		s.point, s.lexer, s.lexed = point[:0], lexer{}, 0
		if !blank {
			return point, nil
		}
	}
}

// nextIfUsual takes the next point straight from the buffer, if it is one line that is all there.
func (s *scanner) nextIfUsual() []byte {
	buffered, _ := s.in.Peek(s.in.Buffered())
	point := buffered[:bytes.IndexByte(buffered, '\n')+1]
	if len(s.point) > 0 || len(point) == 0 || point[0] <= '#' || mayEndInText(point) {
		return nil
	}
	_, _ = s.in.Discard(len(point)) // what is buffered cannot fail
	s.lines++
	s.line = s.lines
	return point
}

// mayEndInText is a quick test of a point's first line. If a text is open at its end, then its last
// quote either opens that text or is escaped within it.
func mayEndInText(line []byte) bool {
	quote := bytes.LastIndexByte(line, '"')
	return quote > 0 && (line[quote-1] == '=' || line[quote-1] == '\\')
}

func (s *scanner) readLine() error {
	for {
		piece, err := s.in.ReadSlice('\n')
		s.point = append(s.point, piece...)
		switch {
		case len(s.point) > maxScan:
			return fmt.Errorf("line %d: the point does not end within %d bytes", s.line, maxScan)
		case err == nil:
			s.lines++
			return nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return err
		}
	}
}

// end says what is wrong, if anything, with the file ending where next met io.EOF. A point
// without its newline is torn even if it parses, for its timestamp may have lost digits.
func (s *scanner) end() error {
	if isBlank(s.point) {
		return nil
	}
	return fmt.Errorf("line %d: %w", s.line, ErrTorn)
}

func isBlank(line []byte) bool {
	line = bytes.TrimLeft(line, " \t\r\n")
	return len(line) == 0 || line[0] == '#'
}

// A lexer follows a point just far enough to tell which quotes enclose text. Those in the
// measurement, the tags and the keys are ordinary characters.
type lexer struct {
	inFields, inValue, inText bool
}

// endsInText takes the point's next line.
func (l *lexer) endsInText(line []byte) bool {
	if !l.inText && bytes.IndexByte(line, '"') < 0 {
		return false
	}
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '\\':
			i++
		case c == '"' && l.inValue:
			l.inText = !l.inText
		case l.inText:
		case c == ' ':
			l.inFields = true
		case c == '=' || c == ',':
			l.inValue = l.inFields && c == '='
		}
	}
	return l.inText
}
