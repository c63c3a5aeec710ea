package playback

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A Client talks to the dashboard at a URL.
type Client struct {
	URL, Token string
	// Warn, unless it is nil, is told the shadow's troubles after each event.
	Warn func(trouble string)
}

// A redirect could carry the events, and the token, elsewhere.
var web = http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// Check makes sure that events would be written into neither a working terminal nor another playback.
func (c Client) Check(ctx context.Context, events []field.Event) error {
	if u, err := url.Parse(c.URL); err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Host == "" {
		return mistake.At("--to", 0, "is not the URL of a dashboard; write it like http://127.0.0.1:8080")
	}
	view, err := c.View(ctx)
	switch {
	case err != nil:
		return err
	case view.Clock != live.EventClock:
		return mistake.At("--to", 0, "that shadow runs on the wall clock; start one for a playback with --clock events")
	case slices.ContainsFunc(events, func(e field.Event) bool { return e.Type == field.Arrived && !e.Time.After(view.Now) }):
		return mistake.At("--to", 0, "that shadow has been played to %s; go on from there with --from, or start it with a new --store", view.Now.Format(time.RFC3339))
	}
	return nil
}

// View fetches the shadow's latest view.
func (c Client) View(ctx context.Context) (view live.View, err error) {
	err = c.ask(ctx, http.MethodGet, "/api/live", nil, &view)
	return view, err
}

// Send posts events, and waits for the forecast that follows.
func (c Client) Send(ctx context.Context, events []field.Event) error {
	var receipt struct{ Troubles []string }
	body, err := json.Marshal(events)
	if err == nil {
		err = c.ask(ctx, http.MethodPost, "/api/events?wait=true", body, &receipt)
	}
	for _, trouble := range receipt.Troubles {
		if c.Warn != nil {
			c.Warn(trouble)
		}
	}
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("the events of %s: %w", events[0].Time.Format(time.RFC3339), err)
	}
	return cmp.Or(context.Cause(ctx), err)
}

func (c Client) ask(ctx context.Context, method, path string, body []byte, answer any) error {
	request, err := http.NewRequestWithContext(ctx, method, strings.TrimSuffix(c.URL, "/")+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	if request.Header.Set("Content-Type", "application/json"); c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	response, err := web.Do(request)
	if err != nil {
		return fmt.Errorf("%w; is \"quaytwin serve --live SCENARIO --clock events\" running there?", err)
	}
	defer response.Body.Close()
	decoder := json.NewDecoder(io.LimitReader(response.Body, 256<<20))
	switch response.StatusCode {
	case http.StatusOK:
		return decoder.Decode(answer)
	case http.StatusTooManyRequests:
		if err := sleep(ctx, time.Second); err != nil {
			return err
		}
		return c.ask(ctx, method, path, body, answer)
	}
	var refusal struct{ Error string }
	_ = decoder.Decode(&refusal) // the status says enough where there is no more
	return fmt.Errorf("the dashboard answered %s: %s", response.Status, refusal.Error)
}
