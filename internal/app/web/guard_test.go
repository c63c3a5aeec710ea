package web

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/tsdb"
)

const (
	testToken = "a-token-for-this-test"
	asForm    = "Content-Type: application/x-www-form-urlencoded"
)

// Each is refused before anything listens.
func TestBadOptionsAreMistakesThatNameTheirFlag(t *testing.T) {
	for want, o := range map[string]Options{
		"set QUAYTWIN_TOKEN": {Addr: ":0"},
		`reach "0.0.0.0:0"`:  {Addr: "0.0.0.0:0"},
		`reach ""`:           {},
		"--addr: ":           {Addr: "8080"},
		"too short":          {Token: "secret"},
		"--host: ":           {Hosts: []string{"https://twin.test"}},
		"--runs: ":           {Runs: "server.go"},
		"--influx: ":         {Influx: &tsdb.Target{URL: "no-scheme"}},
		"--influx-timezone":  {InfluxZone: "Atlantis"},
	} {
		s, err := New(o)
		if err == nil {
			_, _, err = s.Listen()
		}
		if !mistake.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want a mistake with %q", o, err, want)
		}
	}
}

func TestForeignHostsAndOtherSitesAreRefused(t *testing.T) {
	url := serve(t, newServer(t, Options{Hosts: []string{"Twin.test"}}))
	const followed = "Sec-Fetch-Site: cross-site\nSec-Fetch-Mode: navigate\nSec-Fetch-Dest: "
	for headers, status := range map[string]int{
		"Host: localhost:9": 200, "Host: [::1]:8080": 200, "Host: twin.TEST": 200,
		"Host: other.test": 421, "Host: localhost.other.test": 421, "Host: 192.0.2.1": 421,
		"Origin: " + url: 200, "Sec-Fetch-Site: same-origin": 200, "Sec-Fetch-Site: none": 200, followed + "document": 200,
		"Origin: http://other.test": 403, "Origin: null": 403, "Origin: http://127.0.0.1:1": 403,
		"Sec-Fetch-Site: cross-site": 403, "Sec-Fetch-Site: same-site": 403, followed + "iframe": 403,
	} {
		if got := request(t, "GET", url+"/results", "", strings.Split(headers, "\n")...); got.status != status {
			t.Errorf("%q: status %d, want %d", headers, got.status, status)
		}
	}
	request(t, "POST", url+"/sign-in", "", strings.Split(followed+"document", "\n")...).want(t, 403, "other sites")
}

func TestATokenGuardsEveryRoute(t *testing.T) {
	s := newServer(t, Options{Token: testToken})
	url := serve(t, s)
	for _, r := range s.routes {
		if r.path != signInPath && r.path != healthPath {
			request(t, r.method, url+r.path, "").want(t, 401)
		}
	}
	getPage(t, url+"/results").want(t, 401, `name="token"`)
	request(t, "GET", url+"/static/dashboard.css", "").want(t, 200)
	request(t, "GET", url+"/results", "", "Authorization: Bearer "+testToken).want(t, 200)
	request(t, "GET", url+"/results", "", "Authorization: Bearer "+testToken+"x").want(t, 401)
	request(t, "GET", url+"/results", "", "Cookie: quaytwin=").want(t, 401)
	if wrong := request(t, "POST", url+signInPath, "token=wrong", asForm).want(t, 401); wrong.header.Get("Set-Cookie") != "" {
		t.Error("a wrong token gets a cookie")
	}
	cookie, err := http.ParseSetCookie(request(t, "POST", url+signInPath, "token="+testToken, asForm).want(t, 303).header.Get("Set-Cookie"))
	if err != nil || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || strings.Contains(cookie.Value, testToken) {
		t.Fatalf("the cookie is %v, %v", cookie, err)
	}
	request(t, "GET", url+"/results", "", "Cookie: quaytwin="+cookie.Value).want(t, 200)
}

// handled gives a server a request from a client, with no socket between them.
func handled(ctx context.Context, s *Server, client, method, path string, body io.Reader) *httptest.ResponseRecorder {
	r, w := httptest.NewRequestWithContext(ctx, method, "http://localhost"+path, body), httptest.NewRecorder()
	r.RemoteAddr = client
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	s.ServeHTTP(w, r)
	return w
}

func TestABodyMayHaveOneMiB(t *testing.T) {
	s := newServer(t, Options{})
	for size, status := range map[int]int{1 << 20: 303, 1<<20 + 1: 413} {
		text := strings.Repeat("x", size)
		for _, body := range []io.Reader{strings.NewReader(text), io.MultiReader(strings.NewReader(text))} { // the second has no length
			if w := handled(t.Context(), s, "127.0.0.1:1", "POST", signInPath, body); w.Code != status {
				t.Errorf("%d bytes in a %T: status %d, want %d", size, body, w.Code, status)
			}
		}
	}
}

func TestEachClientHasItsOwnRate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newServer(t, Options{})
		taken := func(client string) (n int) {
			for ; ; n++ {
				if w := handled(t.Context(), s, client, "GET", "/", nil); w.Code == 429 && w.Header().Get("Retry-After") == "1" || n > 1000 {
					return n
				}
			}
		}
		burst := taken("127.0.0.1:1")
		again := taken("127.0.0.1:2")
		others := max(taken("127.0.0.2:1"), taken("127.0.0.3:1")) // One of them may share the first's limiter.
		time.Sleep(time.Second)
		if later := taken("127.0.0.1:1"); burst != 400 || again != 0 || others != 400 || later != 200 {
			t.Errorf("took %d at once, %d from another port, %d from another client and %d a second later", burst, again, others, later)
		}
	})
}

func TestOnlyFourPagesAreDrawnAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newServer(t, Options{})
		s.extend(route{"GET", "/slow", s.heavy(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })})
		slow, finish := context.WithCancel(t.Context())
		for range 4 {
			go handled(slow, s, "127.0.0.1:1", "GET", "/slow", nil)
		}
		synctest.Wait()
		busy := handled(t.Context(), s, "127.0.0.1:1", "GET", "/results", nil)
		finish()
		if free := handled(t.Context(), s, "127.0.0.1:1", "GET", "/results", nil); busy.Code != 503 || busy.Header().Get("Retry-After") == "" || free.Code != 200 {
			t.Errorf("status %d while busy and %d after", busy.Code, free.Code)
		}
	})
}

func TestWhatIsUnknownIsExplained(t *testing.T) {
	url := serve(t, newServer(t, Options{}))
	request(t, "GET", url+"/nothing", "").want(t, 404, `{"error":`)
	request(t, "DELETE", url+"/results", "").want(t, 405, "only GET")
	getPage(t, url+"/live").want(t, 404, "--live SCENARIO")
	page := getPage(t, url+"/results/0").want(t, 404, "no such result", "All results")
	if policy := page.header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
}
