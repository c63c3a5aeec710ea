package field

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// longestText bounds ids and names, in bytes.
const longestText = 200

const mostHolds = 64

// A Terminal is what events are checked against.
type Terminal struct {
	Zone   *time.Location
	Berths []string
	// QuayM is the length of a continuous quay, LongestM that of the longest ship which has a berth,
	// and BerthM that of each berth. Each is 0 where it does not apply.
	QuayM, LongestM float64
	BerthM          map[string]float64
	Cranes          int
	// The further columns of the scenario's call log, which its rules may read.
	NumberColumns, TextColumns []string
}

// Check finds what is wrong with an event by itself. It is never compared with others, since events
// may arrive out of order. Its time may not be after latest, unless that is zero.
func (t Terminal) Check(e Event, latest time.Time) error {
	var mistakes []error
	refuse := func(wrong bool, key, format string, args ...any) {
		if wrong {
			mistakes = append(mistakes, mistake.In(key, format, args...))
		}
	}
	needs := func(key string) bool { return slices.Contains(fieldsOfType[e.Type], key) }
	refuse(needs("call") && strings.TrimSpace(e.Call) == "", "call", "is missing; set it to the id of the call")
	refuse(needs("crane") && e.Crane == 0, "crane", "is missing; set it to the crane's number")
	refuse(e.Crane > t.Cranes, "crane", "is %d, and the terminal has %d", e.Crane, t.Cranes)
	refuse(!latest.IsZero() && e.Time.After(latest), "time", "%s is still to come; check its time zone", e.Time.In(t.Zone).Format(time.RFC3339))
	refuse(e.Type == ETAChanged && e.ETA.IsZero() && !e.Retracted, "eta", "is missing; set it to the new ETA")
	refuse(e.Type == Progress && (e.Done == nil) == (e.Remaining == nil) && !e.Retracted, "remaining", "give either this or done")
	refuse(e.Berth != "" && !slices.Contains(t.Berths, e.Berth), "berth", "there is no berth %.80q; %s", e.Berth, mistake.Hint(e.Berth, t.Berths))
	refuse(t.LongestM > 0 && e.LengthM > t.LongestM, "length_m", "is %g, and there is room for at most %g m", e.LengthM, t.LongestM)
	refuse(e.PositionM != nil && t.QuayM > 0 && *e.PositionM > t.QuayM, "position_m", "is beyond the end of the quay, at %g m", t.QuayM)
	refuse(len(e.Holds) > mostHolds, "holds", "has %d, and the limit is %d", len(e.Holds), mostHolds)
	refuse(!e.Until.IsZero() && !e.Until.After(e.Time), "until", "must be after time")
	mistakes = append(mistakes, checkText("call", e.Call), checkText("source", e.Source), checkText("name", e.Name), checkText("service", e.Service))
	if e.Plan != nil {
		mistakes = append(mistakes, mistake.Under("plan", t.CheckPlan(*e.Plan)))
	}
	for _, header := range slices.Sorted(maps.Keys(e.Columns)) {
		mistakes = append(mistakes, t.checkColumn(header, e.Columns[header]))
	}
	return errors.Join(mistakes...)
}

func checkText(key, text string) error {
	switch {
	case len(text) > longestText:
		return mistake.In(key, "has %d bytes, and the limit is %d", len(text), longestText)
	case strings.ContainsFunc(text, unicode.IsControl):
		return mistake.In(key, "holds a line break or another control character")
	}
	return nil
}

func (t Terminal) checkColumn(header string, value any) error {
	key := "columns." + header
	text, isText := value.(string)
	_, isNumber := value.(float64)
	switch wantsNumber, wantsText := slices.Contains(t.NumberColumns, header), slices.Contains(t.TextColumns, header); {
	case !wantsNumber && !wantsText:
		return mistake.In(key, "is not a further column of the scenario's call log; %s", mistake.Hint(header, slices.Concat(t.NumberColumns, t.TextColumns)))
	case wantsNumber && !isNumber:
		return mistake.In(key, "expected a number")
	case wantsText && !isText:
		return mistake.In(key, "expected text in quotes")
	}
	return checkText(key, text)
}
