package chart

import (
	"slices"
	"strings"
)

// sharedWord is the first word of every ship's name, such as "MV", with its space, or empty.
func sharedWord(ships []Visit) string {
	if len(ships) < 2 {
		return ""
	}
	word, _, _ := strings.Cut(ships[0].Name, " ")
	if slices.ContainsFunc(ships, func(s Visit) bool { return !strings.HasPrefix(s.Name, word+" ") }) {
		return ""
	}
	return word + " "
}

// drawShipName writes across the block, or up its side if more of the name fits there. A name that
// is too long first loses the word that tells no ship from another.
func (s *quayStrip) drawShipName(name, shared string, block box) {
	if textWidth(name) > block.width()-padding {
		name = strings.TrimPrefix(name, shared)
	}
	across, up := fit(name, block.width()-padding), fit(name, block.height()-padding)
	switch {
	case len(up) > len(across) && across != Plain(name, maxTextLength) && block.width() >= fontSize:
		s.printf(`<text class="name ship" transform="translate(%v %v) rotate(-90)">%s</text>`, block.left+fontSize-1, block.bottom-3, up)
	case block.height() >= fontSize:
		s.text("name ship", block.left+3, s.clearBaseline(block), across)
	}
}

// clearBaseline is the highest in a block at which a name hides no crane's work, or else the highest.
func (s *quayStrip) clearBaseline(block box) float64 {
	near := slices.DeleteFunc(slices.Clone(s.spells), func(b box) bool { return b.right <= block.left || b.left >= block.right })
	for y := block.top + fontSize; y <= block.bottom-2; y += 2 {
		if !slices.ContainsFunc(near, func(b box) bool { return b.top < y+padding && b.bottom > y-fontSize }) {
			return y
		}
	}
	return block.top + fontSize
}
