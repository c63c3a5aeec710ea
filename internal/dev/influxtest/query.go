package influxtest

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/vmihailenco/msgpack/v5"
)

// Series is one table in the answer to a query. Its values are int64, float64, string, bool or
// nil, and its times are nanoseconds since the Unix epoch.
type Series struct {
	Name    string            `json:"name,omitempty" msgpack:"name"`
	Tags    map[string]string `json:"tags,omitempty" msgpack:"tags"`
	Columns []string          `json:"columns,omitempty" msgpack:"columns"`
	Values  [][]any           `json:"values,omitempty" msgpack:"values"`
}

// A Query is InfluxQL, with what it needs to run.
type Query struct {
	Bucket, Token, Text string
	// Params are the values of the $names in Text.
	Params map[string]any
}

var queryClient = &http.Client{Timeout: time.Minute, Transport: &http.Transport{DisableKeepAlives: true}}

// Query runs q. It asks for MessagePack, because JSON would blur integers with floats and
// replace invalid UTF-8.
func (d *Daemon) Query(q Query) ([]Series, error) {
	params, err := json.Marshal(q.Params)
	if err != nil {
		return nil, err
	}
	form := url.Values{"db": {q.Bucket}, "q": {q.Text}, "params": {string(params)}, "epoch": {"ns"}}
	request, err := http.NewRequest(http.MethodPost, d.URL()+"/query", strings.NewReader(form.Encode()))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Accept", "application/x-msgpack")
	if q.Token != "" {
		request.Header.Set("Authorization", "Token "+q.Token)
	}
	response, err := queryClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s: %s", q.Text, cmp.Or(response.Header.Get("X-Influxdb-Error"), response.Status))
	}
	series, err := decodeAnswer(msgpack.NewDecoder(response.Body))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", q.Text, err)
	}
	return series, nil
}

func decodeAnswer(decoder *msgpack.Decoder) ([]Series, error) {
	var answer struct {
		Results []struct {
			Error  string   `msgpack:"error"`
			Series []Series `msgpack:"series"`
		} `msgpack:"results"`
	}
	decoder.UseLooseInterfaceDecoding(true) // int64, however few bytes it took
	if err := decoder.Decode(&answer); err != nil {
		return nil, err
	}
	var series []Series
	for _, result := range answer.Results {
		if result.Error != "" {
			return nil, errors.New(result.Error)
		}
		series = append(series, result.Series...)
	}
	return series, nil
}
