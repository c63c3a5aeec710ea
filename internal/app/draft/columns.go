package draft

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// mostRows is how many rows the columns are judged by. They are the first, so that stays that follow each other are all there.
const mostRows = 3000

// A column is one of the export's, or a date and a time of day together.
type column struct {
	headers []string
	texts   []string
	// values are hours since 1970 in a column of times, and NaN in an empty cell. They are nil in a column of text.
	values []float64
	isTime bool
	// counts has how often each text occurs, and filled their sum.
	counts map[string]int
	filled int
	taken  bool
}

// open reads the table. Where no cell settles how dates or numbers are written, it takes the commonest way that fits.
func (d *Draft) open(source table.Source) (t *table.Table, err error) {
	for _, order := range []string{"", "dmy", "mdy", "ymd"} {
		d.options.DateOrder = order
		if t, err = table.Read(source.Name, source.Data, d.options); err != nil {
			return nil, err
		}
		if !failsForAny(t, looksLikeDate(), t.Times) {
			break
		}
	}
	if !failsForAny(t, looksLikeNumber(), t.Numbers) {
		return t, nil
	}
	d.options.Decimal = "point"
	return table.Read(source.Name, source.Data, d.options)
}

// failsForAny reports whether there is a column of some form that cannot be read.
func failsForAny[T any](t *table.Table, form *regexp.Regexp, read func(column int) (T, error)) bool {
	for i := range t.Header {
		if mostly(t, i, form.MatchString) {
			if _, err := read(i); err != nil {
				return true
			}
		}
	}
	return false
}

func (d *Draft) readColumns(source table.Source) error {
	t, err := d.open(source)
	if err != nil {
		return err
	}
	t.Keep(func(row *table.Row) bool {
		if row.Fault != "" || d.rows == mostRows {
			return false
		}
		d.rows++
		return true
	})
	for i := range t.Header {
		c := readColumn(t, i)
		if other := slices.IndexFunc(d.columns, c.repeats); other < 0 && c.filled > 0 {
			d.columns = append(d.columns, c)
		} else if other >= 0 && c.isTime && strings.Contains(strings.ToUpper(d.columns[other].headers[0]), "UTC") {
			d.columns[other] = c // the other times are more likely to be local too
		}
	}
	return nil
}

// repeats reports whether a column says what another does: the same texts, or the same times in another zone.
func (c *column) repeats(other *column) bool {
	if !c.isTime || !other.isTime {
		return c.values == nil && slices.Equal(c.texts, other.texts)
	}
	offsets := known(hoursBetween(other, c))
	if len(offsets) < 10 {
		return false
	}
	// Summer time moves a zone's offset by an hour. A fixed one could as well be a set time between two events.
	isOffset := func(hours float64) bool { return hours != 0 && math.Abs(hours-math.Round(hours)) < 1e-4 }
	low, high := stats.Quantile(offsets, 0.02), stats.Quantile(offsets, 0.98)
	return share(offsets, isOffset) > 0.98 && math.Round(high-low) == 1 && math.Abs(high) <= 14
}

var (
	looksLikeDate   = lazy.Regexp(`^\d{1,2}[-/. ]\w+[-/. ]\d{2}`)
	looksLikeNumber = lazy.Regexp(`^[\d.,]+$`)
	looksLikeClock  = lazy.Regexp(`^\d{1,2}[:h]\d\d(:\d\d)?( ?[AaPp][Mm])?$`)
)

// mostly reports whether a test holds for four in five of the cells that are not empty.
func mostly(t *table.Table, column int, holds func(string) bool) bool {
	filled, passed := 0, 0
	for i := range t.Rows {
		if text := t.Rows[i].Text(column); text != "" {
			if filled++; holds(text) {
				passed++
			}
		}
	}
	return filled > 0 && 5*passed >= 4*filled
}

func readColumn(t *table.Table, i int) *column {
	c := &column{headers: []string{t.Header[i]}, counts: map[string]int{}}
	if len(t.FindAll(t.Header[i])) > 1 {
		c.headers[0] += "#1"
	}
	for row := range t.Rows {
		text := t.Rows[row].Text(i)
		if c.texts = append(c.texts, text); text != "" {
			c.counts[text]++
			c.filled++
		}
	}
	times, _ := t.Times(i) // with an error there are none
	if i+1 < len(t.Header) && mostly(t, i+1, looksLikeClock().MatchString) && !slices.ContainsFunc(times, hasClock) {
		times, _ = t.SplitTimes(i, i+1)
		c.headers = append(c.headers, t.Header[i+1])
	}
	// A count of five digits would pass for a spreadsheet's date, but it has no time of day.
	isCount := mostly(t, i, looksLikeNumber().MatchString) && !slices.ContainsFunc(times, hasClock)
	if c.values = valuesOf(times, c.filled, func(at time.Time) float64 { return float64(at.Unix()) / 3600 }); c.values != nil && !isCount {
		c.isTime = true
		return c
	}
	numbers, _ := t.Numbers(i)
	c.headers, c.values = c.headers[:1], valuesOf(numbers, c.filled, func(x float64) float64 { return x })
	return c
}

func hasClock(at table.Value[time.Time]) bool { return at.Present && at.V.Hour()+at.V.Minute() > 0 }

// valuesOf gives nil unless most of the cells that are filled could be read.
func valuesOf[T any](cells []table.Value[T], filled int, value func(T) float64) []float64 {
	values, read := make([]float64, len(cells)), 0
	for i, cell := range cells {
		if values[i] = math.NaN(); cell.Present {
			values[i] = value(cell.V)
			read++
		}
	}
	if read == 0 || 10*read < 7*filled {
		return nil
	}
	return values
}

// known gives the values that are not NaN, in order of size.
func known(values []float64) []float64 {
	return slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(values), math.IsNaN)))
}

// share is that of some values for which a test holds.
func share(values []float64, holds func(float64) bool) float64 {
	count := 0
	for _, x := range values {
		if holds(x) {
			count++
		}
	}
	return float64(count) / float64(max(len(values), 1))
}

// hints are the starts of words that headers have for each of our columns, and for times that are not actual ones.
var hints = map[string]string{
	"arrival":  "arriv ata anchor chegada llegada arribada ankunft aankomst kedatangan прибыт приход 到港 抵港 入港 입항",
	"berthed":  "berthed berthing atb alongside moor atracac atraque atracad anleg accost sandar швартов 靠泊 着岸 접안",
	"departed": "depart atd sail unberth unmoor desatra saida salida sortida zarpe abfahrt ableg vertrek berangkat отход отшварт 离泊 離岸 出港 출항 이안",
	"berth":    "berth quay pier berco muelle moll liegeplatz quai poste dermaga причал 泊位 バース 선석",
	"load":     "load mov teu box container contenedor volume cargo 箱量 물량",
	"length":   "length loa comprimento eslora lange longueur длина 船长 全長",
	"name":     "name vessel ship navio buque vaixellnom schiff navire kapal судно 船名 선명",
	"service":  "service servic linha linea line dienst сервис 航线 항로",
	"planned":  "eta etb etd estim plan expect sched previs deadline cutoff 预计 예정",
}

// hint is 1 if a word of the header is one that suits the field. It is a little less for a longer header.
func (c *column) hint(field string) float64 {
	words := strings.FieldsFunc(c.headers[0], func(r rune) bool { return strings.ContainsRune(" _-./()#", r) })
	for _, word := range words {
		word = table.Fold(word)
		for start := range strings.FieldsSeq(hints[field]) {
			isWholeScript := start[0] >= 0xe0 // these scripts put no space between words
			if start = table.Fold(start); strings.HasPrefix(word, start) || (isWholeScript && strings.Contains(word, start)) {
				return 1 - 0.1*float64(min(len(words)-1, 4))
			}
		}
	}
	return 0
}
