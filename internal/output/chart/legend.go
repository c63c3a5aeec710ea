package chart

import "html/template"

// A key is an entry of a legend. It draws its sample with the chart's own marks.
type key struct {
	label string
	draw  func(c *canvas, b box)
}

func blockKey(label, class string) key {
	return key{label, func(c *canvas, b box) { c.rect(class, b) }}
}

// legend is HTML rather than SVG, so that it wraps and serves several panels.
func legend(keys []key) template.HTML {
	var c canvas
	c.WriteString(`<ul class="legend">`)
	for _, k := range keys {
		c.WriteString(`<li><svg viewBox="0 0 24 14" aria-hidden="true">`)
		k.draw(&c, box{1, 1, 23, 13})
		c.printf(`</svg>%s</li>`, k.label)
	}
	c.WriteString("</ul>")
	return c.markup()
}
