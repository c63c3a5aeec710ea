package manual

import (
	"errors"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

func figures(levelName string) (string, error) {
	for _, level := range catalog.Levels {
		if level.Name() != levelName {
			continue
		}
		text := header("Figure", "Meaning", "Unit")
		for _, f := range slices.Concat(level.Figures(), declared(level)) {
			meaning := f.Doc
			if f.Unit == core.UnitPercent && strings.HasPrefix(meaning, "of the ") {
				meaning = "the share " + meaning
			}
			text += row(code(f.Key), f.Label+": "+prose(meaning), f.Unit)
		}
		// The key and the label of a family of figures have a * for each member's name.
		return strings.ReplaceAll(text, "*", "NAME"), nil
	}
	return "", errors.New("there is no such level")
}

// declared gives the figures of a level's built-in components.
func declared(level scenario.Level) (figures []core.Figure) {
	specs := builtIn()
	for _, slot := range level.Slots() {
		for _, spec := range specs[slot.Table] {
			figures = append(figures, spec.Figures...)
		}
	}
	return figures
}
