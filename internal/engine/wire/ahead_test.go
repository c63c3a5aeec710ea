package wire

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

var tide = Topics([]string{"acme.Tide"}, nil)

func stepWithSamples() *core.Output {
	out := &core.Output{Next: core.Never, Messages: []core.Message{{Topic: "acme.Tide", Body: []byte{1}}}}
	out.Sample("ship", "海", core.Float("a", 0.1), core.Int("b", math.MinInt64), core.Text("c", "moored"), core.Bool("d", true))
	out.Sample("ship", "", core.Float("a", 0), core.Int("b", 0), core.Text("c", ""), core.Bool("d", false))
	out.Sample("ship", "moored", core.Int("a", 1))
	out.Sample("berth", "海", core.Int("a", 2))
	return out
}

func readStep(ahead *pb.Ahead) (*core.Output, error) {
	out := &core.Output{Next: core.Never}
	r, err := ReadAhead(ahead, [][]Topic{tide}, 0, core.Never)
	if err != nil {
		return nil, err
	}
	return out, r.Next(0, 0, out)
}

// A release that knows no columns sends and expects the other form.
func TestStepsAheadSurviveInBothForms(t *testing.T) {
	for _, columns := range []bool{false, true} {
		w := NewAheadWriter(columns)
		for batch := range 2 {
			w.Clear()
			faulty := stepWithSamples()
			faulty.Sample("ship", "1", core.Text("name", "\xff"))
			if _, err := w.Add(0, tide, 0, faulty); err == nil || !strings.Contains(err.Error(), `field "name" is not UTF-8`) {
				t.Errorf("columns %v: a faulty sample gives %v", columns, err)
			}
			if _, err := w.Add(0, tide, 0, stepWithSamples()); err != nil || (len(w.Samples) == 0) != columns {
				t.Fatalf("columns %v: got %v and %v", columns, w.Ahead, err)
			}
			if got, err := readStep(sent(t, w.Ahead)); err != nil || !reflect.DeepEqual(got.Samples, stepWithSamples().Samples) || len(got.Messages) != 1 {
				t.Errorf("columns %v, batch %d: got %+v and %v", columns, batch, got, err)
			}
		}
	}
}

func TestGarbledColumnsAreRefused(t *testing.T) {
	for name, garble := range map[string]func(*pb.SampleColumns){
		"unknown layout":  func(c *pb.SampleColumns) { c.SampleLayouts[0] = 9 },
		"unknown id":      func(c *pb.SampleColumns) { c.SampleIds[0] = 9 },
		"unknown text":    func(c *pb.SampleColumns) { c.Values[2*valueSize] = 9 },
		"too few values":  func(c *pb.SampleColumns) { c.Values = c.Values[1:] },
		"too few ids":     func(c *pb.SampleColumns) { c.SampleIds = c.SampleIds[1:] },
		"too few layouts": func(c *pb.SampleColumns) { c.SampleLayouts = c.SampleLayouts[1:] },
		"no type":         func(c *pb.SampleColumns) { c.Layouts[0].Fields[0].Value = nil },
	} {
		w := NewAheadWriter(true)
		if _, err := w.Add(0, tide, 0, stepWithSamples()); err != nil {
			t.Fatal(err)
		}
		garble(w.SampleColumns)
		if got, err := readStep(w.Ahead); err == nil {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}
