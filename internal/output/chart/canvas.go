package chart

import (
	"fmt"
	"html"
	"html/template"
	"math"
	"strconv"
	"strings"
)

// A canvas collects markup. Text reaches it only through escape.
type canvas struct{ strings.Builder }

// A box is a rectangle given by its edges.
type box struct{ left, top, right, bottom float64 }

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }

// between returns the part of b's row from left to right.
func (b box) between(left, right float64) box { return box{left, b.top, right, b.bottom} }

// printf writes markup, with coordinates (%v) rounded and strings (%s) escaped.
func (c *canvas) printf(format string, args ...any) {
	for i, arg := range args {
		switch arg := arg.(type) {
		case float64:
			args[i] = coordinate(arg)
		case string:
			args[i] = escape(arg)
		}
	}
	fmt.Fprintf(c, format, args...)
}

func (c *canvas) begin(label string, height float64) {
	c.printf(`<svg class="chart" viewBox="0 0 %v %v" role="img" aria-label="%s">`, width, height, label)
}

func (c *canvas) end() template.HTML {
	c.WriteString("</svg>")
	return c.markup()
}

func (c *canvas) markup() template.HTML {
	return template.HTML(c.String()) // printf has escaped every string.
}

// group draws marks that share a tooltip, given as its lines.
func (c *canvas) group(class string, tooltip []string, draw func()) {
	c.printf(`<g class="%s"><title>`, class)
	for i, line := range tooltip {
		if i > 0 {
			c.WriteByte('\n')
		}
		c.WriteString(escape(line))
	}
	c.WriteString("</title>")
	draw()
	c.WriteString("</g>\n")
}

func (c *canvas) rect(class string, b box) {
	c.printf(`<rect class="%s" x="%v" y="%v" width="%v" height="%v"/>`, class, b.left, b.top, b.width(), b.height())
}

func (c *canvas) line(class string, x1, y1, x2, y2 float64) {
	c.printf(`<line class="%s" x1="%v" y1="%v" x2="%v" y2="%v"/>`, class, x1, y1, x2, y2)
}

func (c *canvas) path(class string, p path) {
	c.printf(`<path class="%s" d="%s"/>`, class, p)
}

func (c *canvas) text(class string, x, y float64, s string) {
	if s != "" {
		c.printf(`<text class="%s" x="%v" y="%v">%s</text>`, class, x, y, s)
	}
}

// hatch fills b with diagonals. A nested svg clips them, where a pattern would need an id.
func (c *canvas) hatch(b box) {
	const pitch = 8
	c.rect("closed", b)
	c.printf(`<svg x="%v" y="%v" width="%v" height="%v">`, b.left, b.top, b.width(), b.height())
	var p path
	for x := -b.height(); x < b.width(); x += pitch {
		p.step('M', x, b.height())
		p.step('L', x+b.height(), 0)
	}
	c.path("hatch", p)
	c.WriteString("</svg>")
}

// A path is the d attribute of an SVG path. It is not text, so printf neither escapes nor cuts it.
type path []byte

// to draws a line to a point, or starts there if the path is empty.
func (p *path) to(x, y float64) {
	if len(*p) == 0 {
		p.step('M', x, y)
		return
	}
	p.step('L', x, y)
}

func (p *path) step(command byte, x, y float64) {
	*p = append(append(append(append(*p, command), coordinate(x)...), ' '), coordinate(y)...)
}

// coordinate rounds to a tenth of a unit, which is finer than a screen shows.
func coordinate(v float64) string {
	tenths := math.Round(v * 10)
	if tenths == 0 {
		return "0" // and not -0
	}
	return strconv.FormatFloat(tenths/10, 'f', -1, 64)
}

func escape(s string) string { return html.EscapeString(Plain(s, maxTextLength)) }
