package web

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
)

// newServer makes a dashboard for a free port of loopback, with an empty folder unless o names one.
func newServer(t testing.TB, o Options) *Server {
	t.Helper()
	if o.Addr = "127.0.0.1:0"; o.Runs == "" {
		o.Runs = t.TempDir()
	}
	s, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// serve runs a dashboard until the test ends, and gives its URL.
func serve(t testing.TB, s *Server) string {
	t.Helper()
	listener, url, err := s.Listen()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- s.Serve(ctx, listener) }()
	t.Cleanup(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return url
}

// An answer is a response that has been read.
type answer struct {
	status int
	header http.Header
	body   string
}

// request follows no redirect. Headers are written as "Name: value".
func request(t testing.TB, method, url, body string, headers ...string) answer {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		if r.Header.Set(name, value); name == "Host" {
			r.Host = value
		}
	}
	response, err := http.DefaultTransport.RoundTrip(r)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return answer{response.StatusCode, response.Header, string(text)}
}

// want checks the status, and that the body has each of the texts.
func (a answer) want(t testing.TB, status int, texts ...string) answer {
	t.Helper()
	if a.status != status {
		t.Fatalf("status %d, want %d: %.600s", a.status, status, a.body)
	}
	for _, text := range texts {
		if !strings.Contains(a.body, text) {
			t.Errorf("the answer lacks %q: %.600s", text, a.body)
		}
	}
	return a
}

func TestOpenAPIDescribesExactlyTheRoutes(t *testing.T) {
	s := newServer(t, Options{})
	s.AddLive(nil)
	served := request(t, "GET", serve(t, s)+"/openapi.yaml", "").want(t, 200)
	description, err := openapi3.NewLoader().LoadFromData([]byte(served.body))
	if err == nil {
		err = description.Validate(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	var described, routes []string
	for path, item := range description.Paths.Map() {
		for method := range item.Operations() {
			described = append(described, method+" "+path)
		}
	}
	for _, r := range s.routes {
		routes = append(routes, r.method+" "+r.path)
	}
	slices.Sort(described)
	if slices.Sort(routes); !slices.Equal(described, routes) {
		t.Errorf("openapi.yaml has\n%q\nand the table\n%q", described, routes)
	}
}

func TestAStreamSendsEachEventAtOnce(t *testing.T) {
	s := newServer(t, Options{})
	s.extend(route{"GET", "/stream", func(w http.ResponseWriter, r *http.Request) {
		_ = eventStream(w)("news", "two\nlines")
		<-r.Context().Done()
	}})
	response, err := http.Get(serve(t, s) + "/stream")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	const want = "event: news\ndata: two\ndata: lines\n\n"
	got := make([]byte, len(want))
	if _, err := io.ReadFull(response.Body, got); err != nil || string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
}
