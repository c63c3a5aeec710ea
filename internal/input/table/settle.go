package table

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// ways is a set of ways to read a cell, one to a bit. A number has two (decimal point or comma), and
// a date has three (day, month or year first).
type ways uint8

const (
	wayCount      = 3
	anyWay   ways = 1<<wayCount - 1
)

func (w ways) has(way int) bool { return w&(1<<way) != 0 }
func (w ways) first() int       { return bits.TrailingZeros8(uint8(w)) }

// readings are what one cell means in each way that it can be read.
type readings[T comparable] struct {
	as       [wayCount]T
	possible ways // empty for a cell that is blank or unreadable
}

// certain is a cell that means the same in every way.
func certain[T comparable](value T) readings[T] {
	return readings[T]{as: [wayCount]T{value, value, value}, possible: anyWay}
}

func (r *readings[T]) set(way int, value T) {
	r.as[way] = value
	r.possible |= 1 << way
}

// inDoubt reports whether the open ways give the cell more than one meaning.
func (r *readings[T]) inDoubt(open ways) bool {
	open &= r.possible
	for way := range wayCount {
		if open.has(way) && r.as[way] != r.as[open.first()] {
			return true
		}
	}
	return false
}

// pick gives the cell's meaning once the open ways leave no doubt.
func (r *readings[T]) pick(open ways) (value T, ok bool) {
	if open &= r.possible; open == 0 {
		return value, false
	}
	return r.as[open.first()], true
}

// An ambiguity is a choice that must be made before a column can be read, such as whether 03/04/2024
// has the day or the month first.
type ambiguity[T comparable] struct {
	topic   string   // for notes
	key     string   // the setting that answers it
	set     string   // the value of that setting
	answers []string // the setting's value for each way
	read    func(rows []Row, column int) []readings[T]
	show    func(T) string
}

// settle finds the ways to read a column under which each cell has one meaning. It goes by the
// setting if there is one, then by the column's own cells, then by the rest of the file.
func (q *ambiguity[T]) settle(t *Table, column int, cells []readings[T]) (ways, error) {
	own := commonWays(cells)
	if q.set != "" {
		return q.useSetting(t, column, cells, own)
	}
	open := own
	if own == 0 {
		open = anyWay // the cells contradict each other, which is harmless while each is clear
	}
	if firstInDoubt(cells, open) < 0 {
		switch bits.OnesCount8(uint8(own)) {
		case 0:
			t.Note("%s of %s: mixed, and each value is read in the only way that fits it", q.topic, Quote(t.Header[column]))
		case 1:
			t.Note("%s: %s, as the values show", q.topic, q.answers[own.first()])
		}
		return open, nil
	}
	file := q.fileEvidence(t)
	if narrowed := own & file.ways; narrowed != 0 && firstInDoubt(cells, narrowed) < 0 {
		t.Note("%s of %s: %s, as in %s", q.topic, Quote(t.Header[column]), q.answers[narrowed.first()], Quote(t.Header[file.column]))
		return narrowed, nil
	}
	return 0, q.ambiguousError(t, column, cells, open)
}

// useSetting follows the setting, unless the column's cells agree on another way. That is an error,
// because the cells that happen to fit would be misread and the others skipped as bad.
func (q *ambiguity[T]) useSetting(t *Table, column int, cells []readings[T], own ways) (ways, error) {
	way := slices.Index(q.answers, q.set)
	if own != 0 && !own.has(way) {
		row := &t.Rows[firstAgainst(cells, way)]
		return 0, mistake.In(q.key, "%s does not fit %s on line %d of %s", Quote(q.set), t.describe(row, column), row.Line, cmp.Or(row.File, t.File))
	}
	t.Note("%s: %s, as set", q.topic, q.set)
	return 1 << way, nil
}

// evidence is the ways that a file's columns agree on, and the last column that narrowed them.
type evidence struct {
	ways   ways
	column int
}

func (q *ambiguity[T]) fileEvidence(t *Table) evidence {
	if known, ok := t.shown[q.key]; ok {
		return known
	}
	file := evidence{ways: anyWay}
	sound := slices.DeleteFunc(slices.Clone(t.allRows), func(row Row) bool { return row.Fault != "" })
	for column := range t.Header {
		cells := q.read(sound, column)
		if own := commonWays(cells); own != 0 && file.ways&own != file.ways && mostlyReadable(sound, column, cells) {
			file = evidence{ways: file.ways & own, column: column}
		}
	}
	t.shown[q.key] = file
	return file
}

// mostlyReadable keeps a column of remarks or codes from counting as evidence.
func mostlyReadable[T comparable](rows []Row, column int, cells []readings[T]) bool {
	readable, filled := 0, 0
	for i := range rows {
		if cell := rows[i].cell(column); cell != "" && !meansNothing(cell) {
			filled++
		}
		if cells[i].possible != 0 {
			readable++
		}
	}
	return 4*readable >= 3*filled
}

func (q *ambiguity[T]) ambiguousError(t *Table, column int, cells []readings[T], open ways) error {
	at := firstInDoubt(cells, open)
	var meanings, answers, against []string
	for way, answer := range q.answers {
		if !(open & cells[at].possible).has(way) {
			continue
		}
		meanings, answers = append(meanings, q.show(cells[at].as[way])), append(answers, Quote(answer))
		if i := firstAgainst(cells, way); i >= 0 {
			against = append(against, Quote(t.Rows[i].cell(column))+" on "+t.Rows[i].Remark("").Place())
		}
	}
	conflict := ""
	if len(against) > 0 {
		conflict = ", and the column has both " + strings.Join(slices.Compact(against), " and ")
	}
	return mistake.At(cmp.Or(t.Rows[at].File, t.File), t.Rows[at].Line, "%s could be %s%s; set %s to %s", t.describe(&t.Rows[at], column),
		strings.Join(slices.Compact(meanings), " or "), conflict, t.options.setting(q.key), strings.Join(answers, " or "))
}

// commonWays is the ways that fit every readable cell.
func commonWays[T comparable](cells []readings[T]) ways {
	common := anyWay
	for i := range cells {
		if cells[i].possible != 0 {
			common &= cells[i].possible
		}
	}
	return common
}

func firstInDoubt[T comparable](cells []readings[T], open ways) int {
	return slices.IndexFunc(cells, func(cell readings[T]) bool { return cell.inDoubt(open) })
}

func firstAgainst[T comparable](cells []readings[T], way int) int {
	return slices.IndexFunc(cells, func(cell readings[T]) bool { return cell.possible != 0 && !cell.possible.has(way) })
}
