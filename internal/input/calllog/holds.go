package calllog

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

const mostHolds = 64

// plainNumber has no comma, which in a list could be a separator, a decimal mark or neither.
var plainNumber = lazy.Regexp(`^\d{1,12}(\.\d+)?$`)

// readHolds reads a list such as "300 0 450". It stands in for a load that is not given, and must
// agree with one that is.
func (d *draft) readHolds() error {
	words := strings.Fields(strings.NewReplacer(";", " ", "/", " ", "|", " ").Replace(d.holds))
	if len(words) > mostHolds {
		return fmt.Errorf("has %d holds, and the limit is %d", len(words), mostHolds)
	}
	sum := 0.0
	for _, word := range words {
		load, err := strconv.ParseFloat(word, 64)
		if err != nil || !plainNumber().MatchString(word) {
			return fmt.Errorf(`holds %s is not a list of loads; write one like "300 0 450.5"`, table.Quote(d.holds))
		}
		d.Holds, sum = append(d.Holds, load), sum+load
	}
	if d.Holds == nil {
		return nil
	}
	if d.hasLoad && math.Abs(sum-d.Load) > 1e-9*sum {
		return fmt.Errorf("its holds add up to %v, and its load is %v", sum, d.Load)
	}
	d.Load, d.hasLoad = sum, true
	return nil
}

func holdsText(holds []float64) string {
	words := make([]string, len(holds))
	for i, load := range holds {
		words[i] = strconv.FormatFloat(load, 'f', -1, 64)
	}
	return strings.Join(words, " ")
}
