package calllog

import (
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// addOtherColumns gives the calls the columns that no field reads. The table has a row for each call.
func (l *Log) addOtherColumns(t *table.Table, columns mapping) {
	for column, header := range t.Header {
		if !isOther(t, columns, column) {
			continue
		}
		if values := t.OnlyNumbers(column); values != nil {
			l.NumberColumns = append(l.NumberColumns, header)
			for i, value := range values {
				if value.Present {
					put(&l.Calls[i].Numbers, header, value.V)
				}
			}
			continue
		}
		l.TextColumns = append(l.TextColumns, header)
		for i := range t.Rows {
			if text := t.Rows[i].Text(column); text != "" {
				put(&l.Calls[i].Texts, header, text)
			}
		}
	}
}

// isOther reports whether a column may be shown to policies. One that repeats a field's column,
// or bears a field's name, could tell them what was recorded.
func isOther(t *table.Table, columns mapping, column int) bool {
	if columns.uses(column) {
		return false
	}
	if slices.ContainsFunc(t.FindAll(t.Written(column)), func(repeat int) bool {
		return (repeat < column && t.Written(repeat) == t.Written(column) || columns.uses(repeat)) && t.Same(repeat, column)
	}) {
		return false
	}
	if name := fieldLike(t.Written(column)); name != "" {
		t.Note("%s is not read: it has the name of %s, but is not where %[2]s is read from", table.Quote(t.Header[column]), name)
		return false
	}
	return true
}

func put[V any](m *map[string]V, key string, value V) {
	if *m == nil {
		*m = map[string]V{}
	}
	(*m)[key] = value
}
