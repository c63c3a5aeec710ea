package draft

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// What is assumed where a log cannot tell.
const (
	cranesPerShip = 3
	usualRate     = 25.0 // moves in a crane's hour
	loadPerMetre  = 4
	usualLoad     = 800
)

// quoted writes a TOML string, which is safe in a comment too.
func quoted(text string) string {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always encodes
	return strings.ReplaceAll(strings.TrimSpace(out.String()), "\x7f", `\u007f`)
}

func list(texts []string) string {
	var all []string
	for _, text := range texts {
		all = append(all, quoted(text))
	}
	return "[" + strings.Join(all, ", ") + "]"
}

func headers(texts []string) string {
	if len(texts) == 1 {
		return quoted(texts[0])
	}
	return list(texts)
}

type page struct{ strings.Builder }

func (p *page) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// Guesses lists what the export cannot tell, and a user should check.
func (d *Draft) Guesses() []string {
	guesses := []string{
		"timezone: the file's times are taken as UTC; give the terminal's zone, such as \"Europe/Madrid\"",
		fmt.Sprintf("crane.count: %d for each berth is a guess", cranesPerShip),
	}
	if d.options.DateOrder != "" {
		guesses = append(guesses, "calls.date_order: no date in the file shows whether the day, the month or the year comes first")
	}
	if d.options.Decimal != "" {
		guesses = append(guesses, "calls.decimal: the file does not show whether 1.234 is a little over one, or over a thousand")
	}
	if d.load == nil {
		guesses = append(guesses, "calls.derive.load: no column looks like a load, so it is estimated")
	}
	if d.berth == nil {
		guesses = append(guesses, "berth.count: no column looks like a berth")
	}
	return guesses
}

// Scenario writes the draft as TOML. file is the way from there to the export.
func (d *Draft) Scenario(file string) []byte {
	var p page
	p.line("# A draft, made from the first %d rows of %s.\n#\n# CHECK THESE, which the file cannot tell:", d.rows, quoted(file))
	for _, guess := range d.Guesses() {
		p.line("# - %s", guess)
	}
	p.line("format = 1\ntimezone = \"UTC\"\n\n[calls]\nfile = %s", quoted(file))
	o := d.options
	for _, setting := range [][2]string{
		{"sheet", o.Sheet}, {"records", o.Records}, {"encoding", o.Encoding}, {"date_order", o.DateOrder}, {"decimal", o.Decimal},
	} {
		if setting[1] != "" {
			p.line("%s = %s", setting[0], quoted(setting[1]))
		}
	}
	p.line("on_bad_row = \"skip\" # such as cancelled calls; quaytwin check lists them")
	if d.load != nil && slices.Contains(d.load.values, 0) {
		p.line("where = \"call.load > 0\" # some ships handled nothing")
	}
	d.writeColumns(&p)
	d.writeTerminal(&p)
	return []byte(p.String())
}

func (d *Draft) writeColumns(p *page) {
	p.line("\n[calls.columns]")
	for _, choice := range d.Choices {
		p.line("# %s%s.\n%s = %s", strings.ToUpper(choice.Why[:1]), choice.Why[1:], choice.Field, headers(choice.Headers))
		for _, other := range choice.Others {
			p.line("# %s = %s", choice.Field, headers(other))
		}
		p.line("")
	}
	for _, c := range d.columns {
		// The reader would take a column that happens to bear one of our names.
		if field := strings.ToLower(c.headers[0]); slices.Contains([]string{"eta", "id", "load", "berth", "length"}, field) && !d.has(field) && d.distrusts(field, c) {
			p.line("# %s is not read.\n%s = \"\"\n", d.reasonAgainst(field), field)
		}
	}
	switch {
	case d.load != nil:
	case d.length != nil:
		p.line("[calls.derive]\nload = \"call.length * %d\" # moves for each metre of ship\n", loadPerMetre)
	default:
		p.line("[calls.derive]\nload = \"%d\"\n", usualLoad)
	}
}

func (d *Draft) has(field string) bool {
	return slices.ContainsFunc(d.Choices, func(c Choice) bool { return c.Field == field })
}

func (d *Draft) distrusts(field string, c *column) bool {
	return field != "id" || len(c.counts) < c.filled
}

func (*Draft) reasonAgainst(field string) string {
	switch field {
	case "eta":
		return "Exports often overwrite an estimate with what happened, so the column of that name"
	case "id":
		return "Ids repeat. If the rows are reports or stops of one call, remove this and set calls.repeats. Until then the id"
	}
	return "The column of that name does not look like one, and"
}

func (d *Draft) writeTerminal(p *page) {
	var berths int
	if d.berth != nil {
		names := slices.SortedFunc(maps.Keys(d.berth.counts), table.CompareNames)
		berths = len(names)
		p.line("[berth]\nnames = %s", list(names))
	} else {
		berths = d.mostAlongside()
		p.line("[berth]\ncount = %d", berths)
	}
	p.line("\n[crane]\ncount = %d\nmax_cranes = %d", cranesPerShip*berths, cranesPerShip)
	if rate := d.shipRate(); rate > 0 {
		p.line("# Ships handled a median of %.1f for each hour at the berth. quaytwin calibrate fits this better.", rate)
		p.line("rate_per_hour = %.3g", rate/cranesPerShip)
	} else {
		p.line("rate_per_hour = %g # a usual rate", usualRate)
	}
}

// mostAlongside is the number of berths that would do for 19 berthings in 20.
func (d *Draft) mostAlongside() int {
	if d.berthed == nil {
		return 2
	}
	var counts []float64
	for _, at := range known(d.berthed.values) {
		count := 0.0
		for i, from := range d.berthed.values {
			if from <= at && at < d.departed.values[i] {
				count++
			}
		}
		counts = append(counts, count)
	}
	return max(1, int(math.Ceil(stats.Quantile(known(counts), 0.95))))
}

// shipRate is the median load for each hour of a stay, or 0.
func (d *Draft) shipRate() float64 {
	if d.berthed == nil || d.load == nil {
		return 0
	}
	var rates []float64
	for i, hours := range hoursBetween(d.berthed, d.departed) {
		if hours > 0 && d.load.values[i] > 0 {
			rates = append(rates, d.load.values[i]/hours)
		}
	}
	if len(rates) == 0 {
		return 0
	}
	return stats.Median(rates)
}
