package influxql

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"
)

// A Series is part of an answer: the rows of one combination of tags.
type Series struct {
	Tags    map[string]string
	Columns []string
	Values  []Row
	Partial bool
}

// A Row of a SELECT has a time.Time, and then what was selected: a float64, string or bool, or nil
// where the point lacks it.
type Row []any

// Time is the time of the row's point.
func (r Row) Time() time.Time { return Cell[time.Time](r, 0) }

// Cell gives one value of a row, or the zero value if that is of another type.
func Cell[T any](r Row, i int) (value T) {
	if i < len(r) {
		value, _ = r[i].(T)
	}
	return value
}

// ErrCut means that the server left rows out.
var ErrCut = errors.New("InfluxDB cut its answer short; ask for a shorter period, or raise its max-row-limit")

// A RefusalError is the server's refusal of a query. Its status is 200 if only the statement failed.
type RefusalError struct {
	Status int
	// Reason is in the server's words. With another status than 200 they may be a proxy's, and echo
	// the credentials, so Error leaves them out.
	Reason string
}

func (e *RefusalError) Error() string {
	switch e.Status {
	case http.StatusOK:
		return fmt.Sprintf("InfluxDB rejects the query: %.300s", e.Reason)
	case http.StatusUnauthorized, http.StatusForbidden:
		return "InfluxDB does not let us read; set INFLUX_TOKEN to a token that may"
	default:
		return fmt.Sprintf("InfluxDB answers a query with %d %s", e.Status, http.StatusText(e.Status))
	}
}

func readRefusal(response *http.Response) error {
	const longest = 64 << 10
	body, _ := io.ReadAll(io.LimitReader(response.Body, longest)) // the status will do without it
	var said struct{ Error, Message string }                      // on 1.8, and on 2.x
	if json.Unmarshal(body, &said) != nil {
		said.Error = string(body)
	}
	return &RefusalError{Status: response.StatusCode, Reason: said.Error + said.Message}
}

func readAnswer(body io.Reader) ([]Series, error) {
	var answer struct {
		Error   string
		Results [1]struct {
			Error  string
			Series []Series
		}
	}
	decoder := json.NewDecoder(body)
	decoder.UseNumber() // a float64 cannot hold a time in nanoseconds
	if err := decoder.Decode(&answer); err != nil {
		return nil, fmt.Errorf("InfluxDB's answer is damaged: %w", err)
	}
	result := answer.Results[0]
	if reason := cmp.Or(answer.Error, result.Error); reason != "" {
		return nil, &RefusalError{Status: http.StatusOK, Reason: reason}
	}
	for _, series := range result.Series {
		if series.Partial {
			return nil, ErrCut
		}
		for _, row := range series.Values {
			if err := row.convertNumbers(); err != nil {
				return nil, fmt.Errorf("InfluxDB's answer is damaged: %w", err)
			}
		}
	}
	return result.Series, nil
}

func (r Row) convertNumbers() (err error) {
	for i, value := range r {
		switch number, isNumber := value.(json.Number); {
		case isNumber && i == 0:
			var nanoseconds int64
			nanoseconds, err = number.Int64()
			r[i] = time.Unix(0, nanoseconds).UTC()
		case isNumber:
			r[i], err = number.Float64()
		}
		if err != nil {
			return err
		}
	}
	return nil
}
