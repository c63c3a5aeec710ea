package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// valueSize is the size of one field's value in SampleColumns.
const valueSize = 8

// A columnWriter puts the samples of one batch in columns.
type columnWriter struct {
	*pb.SampleColumns
	// layouts are the Layouts in the clock's form, and places has the place of each of the Texts.
	layouts []core.Sample
	places  map[string]uint32
}

// reset empties the columns and keeps their storage.
func (w *columnWriter) reset() {
	w.Texts, w.Layouts, w.layouts = w.Texts[:0], w.Layouts[:0], w.layouts[:0]
	w.SampleLayouts, w.SampleIds, w.Values = w.SampleLayouts[:0], w.SampleIds[:0], w.Values[:0]
	clear(w.places)
}

// add appends all of the samples, or none.
func (w *columnWriter) add(samples []core.Sample) error {
	count, size := len(w.SampleIds), len(w.Values)
	for i := range samples {
		if !w.addOne(&samples[i]) {
			w.SampleLayouts, w.SampleIds, w.Values = w.SampleLayouts[:count], w.SampleIds[:count], w.Values[:size]
			_, err := encodeSamples(nil, samples) // which words the fault
			return err
		}
	}
	return nil
}

func (w *columnWriter) addOne(sample *core.Sample) bool {
	layout, layoutOK := w.layoutOf(sample)
	id, ok := w.placeOf(sample.ID)
	w.SampleLayouts, w.SampleIds = append(w.SampleLayouts, layout), append(w.SampleIds, id)
	for i := 0; ok && i < len(sample.Fields); i++ {
		var value uint64
		switch f := &sample.Fields[i]; f.Type {
		case core.FloatField:
			value = math.Float64bits(f.Float)
		case core.IntField:
			value = uint64(f.Int)
		case core.TextField:
			var place uint32
			place, ok = w.placeOf(f.Text)
			value = uint64(place)
		case core.BoolField:
			if f.Bool {
				value = 1
			}
		}
		w.Values = binary.LittleEndian.AppendUint64(w.Values, value)
	}
	return ok && layoutOK
}

func (w *columnWriter) placeOf(text string) (place uint32, ok bool) {
	if place, ok = w.places[text]; ok || !utf8.ValidString(text) {
		return place, ok
	}
	place = uint32(len(w.Texts))
	w.places[text], w.Texts = place, append(w.Texts, text)
	return place, true
}

func (w *columnWriter) layoutOf(sample *core.Sample) (place uint32, ok bool) {
	for i := range w.layouts { // there are few
		if sameLayout(&w.layouts[i], sample) {
			return uint32(i), true
		}
	}
	layout := core.Sample{Kind: sample.Kind, Fields: make([]core.Field, len(sample.Fields))}
	for i, f := range sample.Fields {
		layout.Fields[i] = core.Field{Key: f.Key, Type: f.Type}
	}
	encoded, err := encodeSample(layout)
	if err != nil {
		return 0, false
	}
	w.layouts, w.Layouts = append(w.layouts, layout), append(w.Layouts, encoded)
	return uint32(len(w.layouts) - 1), true
}

func sameLayout(a, b *core.Sample) bool {
	if len(a.Fields) != len(b.Fields) || a.Kind != b.Kind {
		return false
	}
	for i := range a.Fields {
		if a.Fields[i].Type != b.Fields[i].Type || a.Fields[i].Key != b.Fields[i].Key {
			return false
		}
	}
	return true
}

// A columnReader gives the samples of one batch back, in order.
type columnReader struct {
	columns *pb.SampleColumns
	layouts []core.Sample
	next    int
	values  []byte       // of the samples not yet read
	fields  []core.Field // room for their fields
}

// readColumns makes sure that the columns fit together.
func readColumns(columns *pb.SampleColumns) (columnReader, error) {
	var layouts core.Output
	if err := decodeSamples(columns.Layouts, &layouts); err != nil {
		return columnReader{}, err
	}
	fields := 0
	for _, layout := range columns.SampleLayouts {
		if int(layout) >= len(layouts.Samples) {
			return columnReader{}, fmt.Errorf("a sample has layout %d of %d", layout, len(layouts.Samples))
		}
		fields += len(layouts.Samples[layout].Fields)
	}
	if len(columns.SampleIds) != len(columns.SampleLayouts) || len(columns.Values) != valueSize*fields {
		return columnReader{}, errors.New("the columns of its samples differ in length")
	}
	if len(columns.SampleIds) > 0 && int(slices.Max(columns.SampleIds)) >= len(columns.Texts) {
		return columnReader{}, errors.New("the id of a sample is not among its texts")
	}
	return columnReader{columns: columns, layouts: layouts.Samples, values: columns.Values, fields: make([]core.Field, fields)}, nil
}

// read adds the next samples to out.
func (r *columnReader) read(count int, out *core.Output) error {
	texts := r.columns.Texts
	for range count {
		layout, id := &r.layouts[r.columns.SampleLayouts[r.next]], texts[r.columns.SampleIds[r.next]]
		n := len(layout.Fields)
		fields := r.fields[:n:n]
		for i := range fields {
			f, value := &fields[i], binary.LittleEndian.Uint64(r.values[valueSize*i:])
			switch f.Key, f.Type = layout.Fields[i].Key, layout.Fields[i].Type; f.Type {
			case core.FloatField:
				f.Float = math.Float64frombits(value)
			case core.IntField:
				f.Int = int64(value)
			case core.TextField:
				if value >= uint64(len(texts)) {
					return fmt.Errorf("cannot decode the sample of %q %q: field %q is not among its texts", layout.Kind, id, f.Key)
				}
				f.Text = texts[value]
			case core.BoolField:
				f.Bool = value != 0
			}
		}
		out.Sample(layout.Kind, id, fields...)
		r.next, r.values, r.fields = r.next+1, r.values[valueSize*n:], r.fields[n:]
	}
	return nil
}
