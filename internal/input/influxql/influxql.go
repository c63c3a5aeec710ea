// Package influxql sends queries to /query, the one read API that InfluxDB 1, 2 and 3 share.
//
// Users' text goes into a statement through [Name] or [Text]. Query parameters are never sent,
// because InfluxDB 3 ignores them before 3.7, and from then on refuses one that is not used.
package influxql

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// ErrURL means that the server's URL is not valid.
var ErrURL = errors.New("the InfluxDB URL is not valid")

// Name quotes the name of a measurement, tag or field.
func Name(name string) string { return quote(name, `"`) }

// Text quotes a string, such as a tag's value.
func Text(text string) string { return quote(text, "'") }

func quote(text, mark string) string {
	return mark + strings.NewReplacer(`\`, `\\`, mark, `\`+mark, "\n", `\n`).Replace(text) + mark
}

// A Reader queries one bucket. None of its errors has the URL, which may hold a password.
type Reader struct {
	URL, Bucket, Token string
	// Patience is how long one request may take.
	Patience time.Duration
	// MaxBytes bounds the answer to one query, with all of its pieces.
	MaxBytes int64
}

// A redirect could carry the token elsewhere.
var client = http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// ask runs one statement, and takes the size of its answer off bytesLeft. It uses GET, for which
// InfluxDB expects a query that changes nothing.
func (r Reader) ask(ctx context.Context, statement string, bytesLeft *int64) ([]Series, error) {
	ctx, cancel := context.WithTimeout(ctx, r.Patience)
	defer cancel()
	database, retention, _ := strings.Cut(r.Bucket, "/")
	query := url.Values{"db": {database}, "epoch": {"ns"}, "q": {statement}}
	if retention != "" {
		query.Set("rp", retention)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.TrimSuffix(r.URL, "/")+"/query?"+query.Encode(), nil)
	if err != nil {
		return nil, ErrURL
	}
	if token := strings.TrimSpace(r.Token); token != "" {
		request.Header.Set("Authorization", "Token "+token)
	}
	response, err := client.Do(request)
	if err != nil {
		return nil, fmt.Errorf("InfluxDB does not answer: %w", errors.Unwrap(err))
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, readRefusal(response)
	}
	body := &io.LimitedReader{R: response.Body, N: *bytesLeft}
	series, err := readAnswer(body)
	if *bytesLeft = body.N; err != nil && body.N == 0 {
		return nil, fmt.Errorf("InfluxDB's answer is over %d MiB; ask for a shorter period", r.MaxBytes>>20)
	}
	return series, err
}
