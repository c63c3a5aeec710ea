package tsdb

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api"
	influxhttp "github.com/influxdata/influxdb-client-go/v2/api/http"
	"github.com/influxdata/influxdb-client-go/v2/api/write"
)

const (
	checkTimeout = 5 * time.Second
	maxAnswer    = 64 << 10
)

// Check asks whether the target would take points, and writes none. Its error is [ErrUnreachable]
// if the server is down or busy, and [ErrRefused], with the remedy, if the target is wrong.
// InfluxDB 3 creates a bucket that is missing.
// It takes at most five seconds, or the target's patience if that is shorter.
func Check(ctx context.Context, target Target) error {
	c, err := newClient(target)
	if err != nil {
		return err
	}
	defer c.close()
	// An empty write is the one probe that all versions share and that needs no more than the
	// right to write. A server that objects to the emptiness has accepted the rest.
	failed := c.write(ctx, min(checkTimeout, target.patience()), "")
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case failed == nil || failed.empty:
		return nil
	default:
		return failed
	}
}

// A client makes single attempts to write. It uses the blocking API, because the asynchronous one
// drops points after a 503 and hides some rejections.
type client struct {
	target   Target
	name     string // the server, for messages
	redactor *strings.Replacer
	http     *http.Client
	writer   api.WriteAPIBlocking
}

func newClient(target Target) (*client, error) {
	address, err := target.address()
	if err != nil {
		return nil, err
	}
	user := address.User
	address.User = nil
	c := &client{
		target:   target,
		name:     "InfluxDB at " + strings.TrimSuffix(address.String(), "/"),
		redactor: target.redactor(user),
		http: &http.Client{
			Transport: &http.Transport{Proxy: http.ProxyFromEnvironment},
			// Following a redirect can turn the write into a GET, which then seems to succeed.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}
	options := influxhttp.DefaultOptions().SetHTTPDoer(strictDoer{c.http}).SetApplicationName("quaytwin")
	service := influxhttp.NewService(address.String(), target.authorization(user), options)
	c.writer = api.NewWriteAPIBlocking(target.Org, target.Bucket, service, write.DefaultOptions())
	return c, nil
}

func (c *client) close() { c.http.CloseIdleConnections() }

// write returns nil if the server has stored every point.
func (c *client) write(ctx context.Context, timeout time.Duration, points ...string) *failure {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	err := c.writer.WriteRecord(ctx, points...)
	if err == nil {
		return nil
	}
	if a, ok := errors.AsType[*answer](err); ok {
		return c.explainAnswer(a)
	}
	return c.explainNoResponse(err, timeout)
}

// An answer is any response but InfluxDB's 204.
type answer struct {
	status     int
	message    string
	retryAfter time.Duration
}

func (a *answer) Error() string {
	return strings.TrimSpace(strconv.Itoa(a.status) + " " + http.StatusText(a.status))
}

// strictDoer turns every response but 204 into an *answer. Left to itself, the library takes the
// 200 of any web page for success, reads errors without limit, and loses those of InfluxDB 3.
type strictDoer struct{ http *http.Client }

func (d strictDoer) Do(request *http.Request) (*http.Response, error) {
	response, err := d.http.Do(request)
	if err != nil || response.StatusCode == http.StatusNoContent {
		return response, err
	}
	defer response.Body.Close()
	return nil, &answer{
		status:     response.StatusCode,
		message:    readMessage(response),
		retryAfter: parseRetryAfter(response.Header.Get("Retry-After")),
	}
}

func readMessage(response *http.Response) string {
	if strings.HasPrefix(response.Header.Get("Content-Type"), "text/html") {
		return ""
	}
	body, _ := io.ReadAll(io.LimitReader(response.Body, maxAnswer)) // the status will do without it
	var parts struct {
		Error   string          // 1.x and 3
		Message string          // 2.x
		Data    json.RawMessage // 3
	}
	if json.Unmarshal(body, &parts) != nil {
		return string(body)
	}
	return strings.Join([]string{parts.Error, parts.Message, strings.TrimPrefix(string(parts.Data), "null")}, " ")
}

func parseRetryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(header); err == nil {
		return time.Until(date)
	}
	return 0
}
