package table

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// byteOrderMarks has UTF-32 before UTF-16, whose mark is the start of its own.
var byteOrderMarks = []struct {
	mark, name string
	encoding   encoding.Encoding
}{
	{"\xff\xfe\x00\x00", "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// codePages are those in which Windows saves text, around the world.
var codePages = []string{
	"windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254", "windows-1255",
	"windows-1256", "windows-1257", "windows-874", "gb18030", "big5", "shift_jis", "euc-kr",
}

// decode turns a file into UTF-8. What the file shows of itself outranks the setting, so that a
// scenario still works after its table has been saved again as Unicode.
func (t *Table) decode(data []byte) (string, error) {
	set := t.options.Encoding
	if set != "" && encodingNamed(set) == nil {
		return "", mistake.In("encoding", "%s is not known; try one of %s", Quote(set), strings.Join(codePages, ", "))
	}
	for _, bom := range byteOrderMarks {
		if rest, found := bytes.CutPrefix(data, []byte(bom.mark)); found {
			return t.decodeAs(rest, bom.name, bom.encoding)
		}
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if name := unmarkedUTF16(data); name != "" {
		return t.decodeAs(data, name, encodingNamed(name))
	}
	isASCII := !slices.ContainsFunc(data, func(b byte) bool { return b >= utf8.RuneSelf })
	switch {
	case utf8.Valid(data) && (set == "" || !isASCII):
		t.Note("encoding: UTF-8")
		return string(data), nil
	case set != "":
		return t.decodeAs(data, set, encodingNamed(set))
	}
	if name := t.codePageOfHeaders(data); name != "" {
		t.Note("the code page is the one in which the expected headers appear")
		return t.decodeAs(data, name, encodingNamed(name))
	}
	return "", t.notUnicode(data)
}

// encodingNamed is nil for an unknown name.
func encodingNamed(name string) encoding.Encoding {
	aliases := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874", "latin-1": "latin1"}
	if alias, ok := aliases[strings.ToLower(name)]; ok {
		name = alias
	}
	if e, err := htmlindex.Get(name); err == nil {
		return e
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil {
		return e
	}
	return nil
}

func (t *Table) decodeAs(data []byte, name string, e encoding.Encoding) (string, error) {
	text, err := e.NewDecoder().String(string(data))
	if err != nil {
		return "", mistake.At(t.File, 0, "cannot be read as %s: %v", name, err)
	}
	if at := strings.IndexRune(text, utf8.RuneError); at >= 0 {
		return "", mistake.At(t.File, lineAt(text, at), "has bytes that are not %s; correct %s, or save the file as UTF-8",
			name, t.options.setting("encoding"))
	}
	t.Note("encoding: %s", name)
	return text, nil
}

// unmarkedUTF16 recognises UTF-16 by the zero byte that goes with each digit and delimiter.
func unmarkedUTF16(data []byte) string {
	data = data[:min(len(data), 1024)]
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := len(data) / 8; {
	case zeros[1] > enough && zeros[1] > 8*zeros[0]:
		return "UTF-16LE"
	case zeros[0] > enough && zeros[0] > 8*zeros[1]:
		return "UTF-16BE"
	}
	return ""
}

// codePageOfHeaders is the code page in which the most expected headers appear, provided that
// every page that does as well gives the same text. Otherwise it is empty.
func (t *Table) codePageOfHeaders(data []byte) string {
	var best []string
	most := 1
	for _, page := range codePages {
		top, found := strings.ToLower(decodeLoosely(data[:min(len(data), 1<<16)], page)), 0
		for _, header := range t.options.Expect {
			if !isPrintableASCII(header) && strings.Contains(top, strings.ToLower(clean(header))) {
				found++
			}
		}
		if found > most {
			best, most = nil, found
		}
		if found == most {
			best = append(best, page)
		}
	}
	if len(best) == 0 {
		return ""
	}
	text := decodeLoosely(data, best[0])
	if slices.ContainsFunc(best[1:], func(page string) bool { return decodeLoosely(data, page) != text }) {
		return ""
	}
	return best[0]
}

// decodeLoosely leaves U+FFFD for the bytes that a code page does not have.
func decodeLoosely(data []byte, page string) string {
	text, err := encodingNamed(page).NewDecoder().Bytes(data)
	if err != nil {
		return string(utf8.RuneError)
	}
	return string(text)
}

// notUnicode shows the first cell that is not UTF-8 as each code page has it, for the user to pick.
func (t *Table) notUnicode(data []byte) error {
	if bytes.Count(data[:min(len(data), 1024)], []byte{0}) > 1 {
		return mistake.At(t.File, 0, "is not a text file or an xlsx workbook")
	}
	at, mostlySound := firstInvalid(data)
	const breaks, reach = ",;\t\r\n\"", 40
	start := max(bytes.LastIndexAny(data[:at], breaks)+1, at-reach)
	cell := data[start:min(len(data), at+reach)]
	if end := bytes.IndexAny(cell, breaks); end >= 0 {
		cell = cell[:end]
	}
	line := lineAt(string(data[:at]), at)
	if mostlySound {
		return mistake.At(t.File, line, "%s is not UTF-8, though the rest of the file is; retype it, or set %s if the file is in a code page",
			Quote(string(cell)), t.options.setting("encoding"))
	}
	var seen, choices []string
	for _, page := range codePages {
		if text := decodeLoosely(cell, page); !strings.ContainsRune(text, utf8.RuneError) && !slices.Contains(seen, text) {
			seen, choices = append(seen, text), append(choices, Quote(page)+" for "+Quote(text))
		}
	}
	return mistake.At(t.File, line, "is not UTF-8; save it as UTF-8, or set %s to its code page: %s",
		t.options.setting("encoding"), strings.Join(append(choices, "or another"), ", "))
}

// firstInvalid finds the first byte that is not UTF-8, and tells whether the file is UTF-8 for
// the most part, as it is when one name was pasted in from elsewhere.
func firstInvalid(data []byte) (first int, mostlySound bool) {
	sound, invalid := 0, 0
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if size > 1 {
			sound++
		} else if r == utf8.RuneError {
			if invalid++; invalid == 1 {
				first = at
			}
		}
		at += size
	}
	return first, sound > invalid
}

func lineAt(text string, at int) int { return 1 + strings.Count(unixLines(text[:at]), "\n") }
