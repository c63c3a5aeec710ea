package tsdb_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/tsdb"
)

func TestTheManualsQueriesFindData(t *testing.T) {
	server := influxtest.New(t)
	_, err := tsdb.Push(t.Context(), target(server.URL, ample), writeFile(t, []byte(`
berth,id=1,run=RUN,source=twin cranes=7i,remaining=820,ship="3" 1389000000000000000
cost,id=total,run=RUN,source=twin total=7500 1389000000000000000
queue,id=anchorage,run=RUN,source=twin waiting=2i 1389000000000000000
ship,id=3,run=RUN,source=twin berth="1",cranes=7i,name="Ever",state="working" 1389000000000000000
`)))
	must(t, err)
	manual, err := os.ReadFile("../docs/reference/influxdb.md")
	must(t, err)
	queries := regexp.MustCompile(`SELECT .*|SHOW .*`).FindAllString(string(manual), -1)
	if len(queries) == 0 {
		t.Fatal("the manual has no queries")
	}
	for _, query := range queries {
		if len(server.Query(influxtest.Bucket, query)) == 0 {
			t.Errorf("found nothing: %s", query)
		}
	}
}
