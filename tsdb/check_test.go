package tsdb_test

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/tsdb"
)

func TestCheckAgainstARealServer(t *testing.T) {
	server := influxtest.NewWithAuth(t)
	server.Query("", "CREATE USER visitor WITH PASSWORD 'looking'")
	check := func(url, bucket, token string) error {
		return tsdb.Check(t.Context(), tsdb.Target{URL: url, Bucket: bucket, Token: token})
	}
	must(t, check(server.URL, "quaytwin", server.Token))
	must(t, check(server.URL+"/", "quaytwin/autogen", server.Token+"\n"))
	must(t, check(strings.Replace(server.URL, "//", "//"+server.Token+"@", 1), "quaytwin", ""))
	if junk := server.Query("quaytwin", "SHOW SERIES"); len(junk) > 0 {
		t.Errorf("Check wrote %v", junk)
	}

	for _, token := range []string{"", "nonsense", "harbourmaster:wrong", "visitor:looking"} {
		wantError(t, check(server.URL, "quaytwin", token), tsdb.ErrRefused, "INFLUX_TOKEN")
	}
	wantError(t, check(server.URL, "absent", server.Token), tsdb.ErrRefused, `no bucket "absent"`, `CREATE DATABASE "absent"`)
	wantError(t, check(server.URL, "a'; b", server.Token), tsdb.ErrRefused, `CREATE DATABASE "NAME"`)
	wantError(t, check(server.URL, "quaytwin/absent", server.Token), tsdb.ErrRefused, "retention policy not found")
	wantError(t, check(server.URL+"/api/v2", "quaytwin", server.Token), tsdb.ErrRefused, "check the URL")
	wantError(t, check(strings.Replace(server.URL, "http", "https", 1), "quaytwin", ""), tsdb.ErrRefused, "http://")

	server.Stop()
	wantError(t, check(server.URL, "quaytwin", server.Token), tsdb.ErrUnreachable, server.URL)
}

// The answers of 2.x and 3 are imitated: neither builds with Go alone.
func TestCheckUnderstandsOtherServers(t *testing.T) {
	for _, c := range []struct {
		status int
		body   string
		cause  error
		says   string
	}{
		{400, `{"code":"invalid","message":"writing requires points"}`, nil, ""},
		{400, `incoming write was empty`, nil, ""},
		{400, `{"code":"invalid","message":"Please provide either orgID or org"}`, tsdb.ErrRefused, "--org"},
		{404, `{"code":"not found","message":"organization name \"port\" not found"}`, tsdb.ErrRefused, "--org"},
		{404, `{"code":"not found","message":"bucket \"quaytwin\" not found"}`, tsdb.ErrRefused, "influx bucket create --name quaytwin"},
		{401, `{"code":"unauthorized","message":"unauthorized access"}`, tsdb.ErrRefused, "INFLUX_TOKEN"},
		{400, `{"error":"parsing failed","data":{"error_message":"bad line"}}`, tsdb.ErrRefused, "bad line"},
		{200, `<html>Please log in</html>`, tsdb.ErrRefused, "check the URL"},
		{302, ``, tsdb.ErrRefused, "redirect"},
		{429, ``, tsdb.ErrUnreachable, "busy"},
		{503, "no\x1b\nroom", tsdb.ErrUnreachable, "no room"},
	} {
		server := standIn(t, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
			w.Header().Set("Location", "/login")
			w.WriteHeader(c.status)
			_, _ = io.WriteString(w, c.body)
		})
		if err := tsdb.Check(t.Context(), target(server.URL, ample)); c.cause == nil {
			must(t, err)
		} else {
			wantError(t, err, c.cause, c.says)
		}
	}
	wantError(t, tsdb.Check(t.Context(), target(standIn(t, influxtest.Hang).URL, brief)), tsdb.ErrUnreachable, "within 300ms")

	selfSigned := httptest.NewUnstartedServer(http.NotFoundHandler())
	selfSigned.Config.ErrorLog = log.New(io.Discard, "", 0)
	selfSigned.StartTLS()
	defer selfSigned.Close()
	wantError(t, tsdb.Check(t.Context(), target(selfSigned.URL, ample)), tsdb.ErrRefused, "certificate")
}

func TestErrorsHoldNoSecrets(t *testing.T) {
	echo := standIn(t, func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		user, password, _ := r.BasicAuth()
		http.Error(w, "who is "+r.Header.Get("Authorization")+user+password, http.StatusUnauthorized)
	})
	host, down := strings.TrimPrefix(echo.URL, "http://"), strings.TrimPrefix(standIn(t, influxtest.Down).URL, "http://")
	path := writeFile(t, []byte("a n=1 1\n"))
	for _, wrong := range []tsdb.Target{
		{URL: echo.URL, Token: "s3cret"},
		{URL: echo.URL, Token: "s3cret\nmore"},
		{URL: echo.URL + "?p=s3cret"},
		{URL: "http://s3cret-user:s3cret@" + host},
		{URL: "http://s3cret-user:s3cret@" + down},
		{URL: "http://me:s3cret%zz@" + host},
		{URL: "me:s3cret@" + host},
		{URL: echo.URL + "/s3cret@" + host},
	} {
		wrong.Bucket, wrong.Patience = "quaytwin", brief
		delivery, pushed := tsdb.Push(t.Context(), wrong, path)
		wantDelivery(t, delivery, 0, 1)
		for _, err := range []error{tsdb.Check(t.Context(), wrong), pushed} {
			if err == nil || strings.Contains(err.Error(), "s3cret") || strings.Contains(err.Error(), "czNjcmV0") {
				t.Errorf("%+v gave %v", wrong, err)
			}
		}
	}
}

func TestCheckRefusesATargetThatCannotWork(t *testing.T) {
	for _, url := range []string{"", "127.0.0.1:8086", "ftp://127.0.0.1", "http://", "http://127.0.0.1:99999"} {
		wantError(t, tsdb.Check(t.Context(), target(url, brief)), tsdb.ErrRefused, "URL is not valid")
	}
	wantError(t, tsdb.Check(t.Context(), tsdb.Target{URL: standIn(t, accept).URL}), tsdb.ErrRefused, "--bucket")
}
