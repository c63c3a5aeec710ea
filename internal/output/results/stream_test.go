package results

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

func pick[T any](r *rand.Rand, among ...T) T { return among[r.IntN(len(among))] }

func hostileText(r *rand.Rand) (text string) {
	for range r.IntN(4) {
		text += pick(r, "a", "V12", "é", "船", " ", "\u00a0", ",", `"`, `\`, `\.`, "\n", "\r", "\t", "\x00", "\x7f", "\xff", "\ufffd",
			"\u2028", "\u2029", "<&>", "=", "-1", "'", `"}`, "]")
	}
	return text
}

func hostileTime(r *rand.Rand) time.Time {
	zone := pick(r, time.UTC, time.FixedZone("", 0), time.FixedZone("", 19800), time.FixedZone("", -3*3600), time.FixedZone("", 1172))
	return pick(r, time.Time{}, time.Unix(r.Int64N(1<<33)-1<<32, pick(r, 0, 1, 5e8, r.Int64N(1e9))).In(zone), hour(1).In(zone))
}

func hostileInt(r *rand.Rand) int { return pick(r, 0, 7, r.IntN(1e6), r.IntN(1e6), -1, math.MaxInt) }

// hostileDecision is a dispatch, in which now and then one field is changed. It finds the fields by
// reflection, so that a new one cannot be forgotten in the encoder.
func hostileDecision(r *rand.Rand) Decision {
	d := Decision{Time: hostileTime(r), Policy: "policy.transport", Order: "dispatch", Reason: pick(r, "nearest", hostileText(r))}
	for range pick(r, 0, 1, 2, 2, 100) {
		d.Stops = append(d.Stops, Stop{Job: int64(hostileInt(r)), Vehicle: r.IntN(30), Dropoff: r.IntN(2) == 0})
	}
	if fields := reflect.ValueOf(&d).Elem(); r.IntN(2) == 0 {
		switch field := fields.Field(r.IntN(fields.NumField())); field.Kind() {
		case reflect.String:
			field.SetString(hostileText(r))
		case reflect.Int:
			field.SetInt(int64(hostileInt(r)))
		case reflect.Pointer:
			field.Set(reflect.New(field.Type().Elem()))
		case reflect.Map:
			field.Set(reflect.MakeMap(field.Type()))
			field.SetMapIndex(reflect.ValueOf(hostileText(r)), reflect.Zero(field.Type().Elem()))
		case reflect.Struct, reflect.Slice: // the time and the stops, which are set above
		default:
			panic("no value is made for a decision's field of kind " + field.Kind().String())
		}
	}
	return d
}

func expectSameLines(t *testing.T, got, want string) {
	t.Helper()
	gotLines := strings.SplitAfter(got, "\n")
	for i, line := range strings.SplitAfter(want, "\n") {
		if i >= len(gotLines) || gotLines[i] != line {
			t.Fatalf("line %d is %q, want %q", i+1, gotLines[min(i, len(gotLines)-1)], line)
		}
	}
}

func TestDecisionsAreWrittenAsEncodingJSONWould(t *testing.T) {
	var got, want bytes.Buffer
	r, stream, encoder := rand.New(rand.NewPCG(1, 2)), NewDecisionStream(&got), json.NewEncoder(&want)
	encoder.SetEscapeHTML(false)
	for range 3000 {
		d := hostileDecision(r)
		noError(t, errors.Join(stream.Write(&d), encoder.Encode(d)))
	}
	noError(t, stream.Flush())
	expectSameLines(t, got.String(), want.String())
}

func TestDecisionsAreReadAsEncodingJSONWould(t *testing.T) {
	r, byHand := rand.New(rand.NewPCG(3, 4)), 0
	var parser decisionParser
	var got, want []Decision
	for range 5000 {
		line, err := json.Marshal(hostileDecision(r))
		noError(t, err)
		if at := r.IntN(len(line)); r.IntN(2) == 0 {
			line = pick(r, line[:at], []byte(string(line[:at])+pick(r, "0", "", hostileText(r))+string(line[at+r.IntN(2):])))
		}
		var theirs Decision
		wantErr := json.Unmarshal(line, &theirs)
		ours, err := parser.parse(line)
		if (err == nil) != (wantErr == nil) {
			t.Fatalf("%s gives %v, want %v", line, err, wantErr)
		}
		got, want = append(got, ours), append(want, theirs)
		if _, usual := parser.dispatch(line); usual {
			byHand++
		}
	}
	for i := range want { // only now, since later lines must not change earlier decisions
		if !reflect.DeepEqual(got[i], want[i]) {
			t.Fatalf("got %+v, want %+v", got[i], want[i])
		}
	}
	if byHand < 200 {
		t.Errorf("only %d lines were read by hand", byHand)
	}
}

func TestMovesAreWrittenAsEncodingCSVWould(t *testing.T) {
	var got, want bytes.Buffer
	r, stream, writer := rand.New(rand.NewPCG(5, 6)), NewMovesCSV(&got), csv.NewWriter(&want)
	noError(t, writer.Write(strings.Fields("job ship number kind crane stack vehicle at_quay at_stack crane_wait_s")))
	for range 3000 {
		m := Move{
			Job: hostileInt(r), Ship: hostileText(r), Number: hostileInt(r), Kind: hostileText(r), Crane: hostileInt(r), Stack: hostileInt(r),
			Vehicle: hostileInt(r), AtQuay: hostileTime(r), AtStack: hostileTime(r), CraneWaitS: pick(r, 0, 1e-9, 1e22, r.NormFloat64()),
		}
		noError(t, errors.Join(stream.Write(&m), writer.Write([]string{
			strconv.Itoa(m.Job), table.SafeText(m.Ship), strconv.Itoa(m.Number), table.SafeText(m.Kind), strconv.Itoa(m.Crane),
			strconv.Itoa(m.Stack), strconv.Itoa(m.Vehicle), cellText(m.AtQuay), cellText(m.AtStack), cellText(m.CraneWaitS),
		})))
	}
	writer.Flush()
	noError(t, stream.Flush())
	expectSameLines(t, got.String(), want.String())
}

func TestAStreamStopsTheRunWhenAWriteFails(t *testing.T) {
	reader, closed := io.Pipe()
	noError(t, reader.Close())
	stream := NewMovesCSV(closed)
	var err error
	for i := 0; err == nil && i < 2*fullRows; i++ {
		err = stream.Write(&Move{Job: i})
	}
	if !errors.Is(err, io.ErrClosedPipe) || !errors.Is(stream.Flush(), io.ErrClosedPipe) {
		t.Errorf("Write gave %v and Flush %v", err, stream.Flush())
	}
}

func TestADecisionThatJSONCannotHoldIsNamed(t *testing.T) {
	var file bytes.Buffer
	stream := NewDecisionStream(&file)
	noError(t, stream.Write(&Decision{Order: "remark"}))
	err := errors.Join(stream.Write(&Decision{Time: time.Unix(0, 0).UTC(), Policy: "policy.inland", Flows: &Flows{Loaded: math.NaN()}}), stream.Flush())
	if err == nil || !strings.Contains(err.Error(), "policy.inland at 1970-01-01T00:00:00Z") || strings.Count(file.String(), "\n") != 1 {
		t.Errorf("got %v after %q", err, &file)
	}
}
