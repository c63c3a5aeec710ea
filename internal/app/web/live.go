package web

import (
	"html/template"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
)

const (
	// maxStreams live pages can be open at once.
	maxStreams = 100
	// A page is updated no sooner than updatePause after its last update, and hears something at
	// least every heartbeat, by which it knows that it is not showing stale news.
	updatePause, heartbeat = 500 * time.Millisecond, 15 * time.Second
)

// livePages are the routes of a live shadow.
type livePages struct {
	*Server
	shadow  *live.Shadow
	streams chan struct{}
	whatIfs whatIfs

	// All pages share one drawing of each view.
	mu     sync.Mutex
	drawn  *live.View
	markup template.HTML
}

// AddLive adds the pages and the interface of a live shadow, before the server starts.
func (s *Server) AddLive(shadow *live.Shadow) {
	l := &livePages{Server: s, shadow: shadow, streams: make(chan struct{}, maxStreams)}
	s.live = shadow
	s.registry.MustRegister(liveMetrics{shadow})
	s.extend([]route{
		{"GET", livePath, l.board},
		{"GET", "/live/updates", l.updates},
		{"GET", "/live/forecast.csv", l.forecastCSV},
		{"GET", "/live/call", s.heavy(l.callPage)},
		{"GET", "/live/what-if", l.whatIfPage},
		{"POST", "/live/what-if", l.submitWhatIf},
		{"GET", "/live/what-if/{id}/plan.csv", l.planCSV},
		{"POST", "/live/what-if/{id}/save", l.submitSave},
		{"POST", "/events", l.postDCSA},
		{"POST", "/api/events", l.postEvents},
		{"GET", "/api/state", l.getState},
		{"GET", "/api/live", l.getView},
		{"GET", "/api/call", s.heavy(l.getCall)},
		{"GET", "/api/backup", s.heavy(l.backup)},
		{"POST", "/api/what-if", l.postWhatIf},
		{"POST", "/api/what-if/{id}/save", l.postSave},
	}...)
}

func (l *livePages) draw(v *live.View) (markup template.HTML, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.drawn != v {
		if markup, err = render("live-parts", boardOf(v, l.shadow)); err != nil {
			return "", err
		}
		l.drawn, l.markup = v, markup
	}
	return l.markup, nil
}

func (l *livePages) board(w http.ResponseWriter, r *http.Request) {
	v, _ := l.shadow.View()
	markup, err := l.draw(v)
	if err != nil {
		writeHTML(w, 0, "", err)
		return
	}
	l.page(w, r, http.StatusOK, view{Title: l.shadow.Scenario.Name, Template: "live", Data: markup, Styles: []string{"live.css"}, Scripts: []string{"live.js"}})
}

// updates sends a page each new view. A slow reader skips views, so nothing queues up for it.
func (l *livePages) updates(w http.ResponseWriter, r *http.Request) {
	select {
	case l.streams <- struct{}{}:
		defer func() { <-l.streams }()
	default:
		w.Header().Set("Retry-After", "30")
		l.fail(w, r, http.StatusServiceUnavailable, "Too many live pages are open.")
		return
	}
	send := eventStream(w)
	for sent := (*live.View)(nil); ; {
		v, replaced := l.shadow.View()
		if send("beat", strconv.FormatInt(time.Now().UnixMilli(), 10)) != nil { // the page counts ages by our clock
			return
		}
		if v != sent {
			sent = v
			if markup, err := l.draw(v); err != nil || send("view", string(markup)) != nil {
				return
			}
		}
		pause := time.After(updatePause)
		select {
		case <-r.Context().Done():
			return
		case <-time.After(heartbeat):
		case <-replaced:
			<-pause
		}
	}
}
