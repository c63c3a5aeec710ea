package influxtest

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"
)

// The imitation must have the faults of the original, or the tests that use it would show nothing.
func TestTheImitationDiffersFrom18AsInfluxDB3Does(t *testing.T) {
	server := New(t)
	post := func(address, body string) string {
		response, err := http.Post(address, "text/plain", strings.NewReader(body))
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		answer, _ := io.ReadAll(response.Body)
		return response.Status + " " + string(answer)
	}
	var lines strings.Builder
	for i := range 433 {
		fmt.Fprintln(&lines, "queue,run=old waiting=7", int64(i)*int64(10*time.Minute))
	}
	fmt.Fprintln(&lines, "queue,run=new waiting=1", time.Now().UnixNano())
	if got := post(server.AsThree(Three{Minor: 10, Retention: time.Hour}).URL+"/api/v2/write?bucket=missing", lines.String()); !strings.HasPrefix(got, "204") {
		t.Fatalf("old points for a missing database got %s", got)
	}

	const runs, count, old = `SHOW TAG VALUES FROM queue WITH KEY = run`, `SELECT count(waiting) FROM queue`, `{"run": "old"}`
	for _, c := range []struct {
		three               Three
		query, params, want string
	}{
		{Three{Minor: 7}, runs, old, "$run is not used"},
		{Three{Minor: 6}, runs, old, `"values":[["run","new"]]`},
		{Three{Minor: 6}, count + " WHERE run = $run", old, "missing parameter"},
		{Three{Minor: 7, FileLimit: 434}, count + " WHERE run = $run", old, ",433]"},
		{Three{Minor: 10, FileLimit: 434}, runs + " WHERE time >= 0", "", `[["run","new"],["run","old"]]`},
		{Three{Minor: 10}, runs + " WHERE time >= 0", "", "exceeding the file limit"},
		{Three{Minor: 10}, count + " WHERE time < 72h", "", ",432]"},
		{Three{Minor: 6}, count + " WHERE time <= 72h", "", "500 Internal Server Error query would exceed file limit"},
		{Three{Minor: 10, Retention: time.Hour}, count, "", ",1]"},
	} {
		query := url.Values{"db": {"missing"}, "q": {c.query}, "params": {c.params}}
		if got := post(server.AsThree(c.three).URL+"/query?"+query.Encode(), ""); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
