package web

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func wantFolders(t *testing.T, url string, want ...string) {
	t.Helper()
	if got := getPage(t, url).want(t, 200).texts(t, "content", "code")[1:]; !slices.Equal(got, want) {
		t.Errorf("%s lists %q, want %q", url, got, want)
	}
}

func summaryMadeAt(minute int) string {
	return fmt.Sprintf(`{"format": 1, "run": "port-20250101-10%02d00-abcd", "status": "complete", "scenario": "Port"}`, minute)
}

func TestTheListIsSearchedByEveryWord(t *testing.T) {
	url := serve(t, newServer(t, Options{Runs: harbourRuns(t)})) + "/results"
	getPage(t, url).want(t, 200, "Harbour &lt;b&gt;", "Mean wait 2.67 h", "Departure error 2.67 h", "1 Mar 2025 – 3 Mar 2025")
	wantFolders(t, url+"?q=HARBOUR+more/", "more/two")
	wantFolders(t, url+"?kind=validation", "checked")
	getPage(t, url+"?q=harbour+atlantis").want(t, 200, "No result matches")
	request(t, "GET", url+"?page=0", "").want(t, 400, `"field":"page"`)
}

func TestTheListIsPagedNewestFirst(t *testing.T) {
	runs := filepath.Join(t.TempDir(), "not-yet")
	url := serve(t, newServer(t, Options{Runs: runs})) + "/results"
	getPage(t, url).want(t, 200, "no results yet", "quaytwin run")
	for i := range 52 {
		putFile(t, runs, fmt.Sprintf("r%d/summary.json", i), summaryMadeAt(59-i))
	}
	getPage(t, url).want(t, 200, "1–50 of 52", `href="/results?page=2"`)
	wantFolders(t, url+"?page=2", "r50", "r51")
	wantFolders(t, url+"?page=9223372036854775807", "r50", "r51")
}

func TestDamagedAndUnfinishedFoldersAreShownAsSuch(t *testing.T) {
	runs := t.TempDir()
	url := serve(t, newServer(t, Options{Runs: runs}))
	for file, c := range map[string]struct {
		text, listed string
		status       int
		shown        string
	}{
		"torn/summary.json":      {`{"format": 1,`, "damaged", 409, "torn/summary.json: is damaged"},
		"later/summary.json":     {`{"format": 9}`, "damaged", 409, "has format 9"},
		"bare/summary.json":      {summaryMadeAt(0), "complete", 409, "bare/calls.csv"},
		"running/summary.json":   {`{"format": 1, "status": "incomplete", "error": "under way"}`, "incomplete", 200, "under way"},
		"starting/inputs/a.toml": {"", "incomplete", 409, "no result yet"},
		"study/comparison.json":  {`{"format": 1, "status": "incomplete"}`, "incomplete", 200, "--resume"},
		"hollow/comparison.json": {`{"format": 1, "status": "complete"}`, "complete", 409, "lacks a result"},
		"impossible/plan.json":   {`{"format": 1, "status": "infeasible", "reason": "too long"}`, "infeasible", 200, "No plan exists: too long"},
	} {
		putFile(t, runs, file, c.text)
		dir, _, _ := strings.Cut(file, "/")
		getPage(t, url+"/results?q="+dir).want(t, 200, ">"+c.listed+"</span>")
		getPage(t, url+pageOf(dir)).want(t, c.status, c.shown)
	}
	putFile(t, runs, "running/summary.json", summaryMadeAt(1))
	wantFolders(t, url+"/results?q=running+incomplete")
	noError(t, os.RemoveAll(filepath.Join(runs, "running")))
	getPage(t, url+pageOf("running")).want(t, 404)
}

func TestNothingOutsideTheRunsFolderIsRead(t *testing.T) {
	runs, outside := harbourRuns(t), t.TempDir()
	putFile(t, outside, "summary.json", `{"format": 1, "scenario": "private"}`)
	putFile(t, outside, "calls.csv", "id,name\n1,private\n")
	noError(t, os.Remove(filepath.Join(runs, "one/calls.csv")))
	noError(t, os.Mkdir(filepath.Join(runs, "linked-file"), 0o755))
	for link, to := range map[string]string{"linked-folder": "", "one/calls.csv": "calls.csv", "linked-file/summary.json": "summary.json"} {
		if err := os.Symlink(filepath.Join(outside, to), filepath.Join(runs, link)); err != nil {
			t.Skip("needs symbolic links:", err)
		}
	}
	url, up := serve(t, newServer(t, Options{Runs: runs})), "..%2F"+filepath.Base(outside)
	for path, status := range map[string]int{
		"/results": 200, pageOf("linked-folder"): 404, pageOf("linked-file"): 409, pageOf("one"): 409, pageOf("one") + "/calls.csv": 404,
		"/results/" + up: 404, pageOf("checked") + "/..%2F" + up + "%2Fcalls.csv": 404, "/static/" + up: 404, "/compare?run=" + up: 404,
		pageOf("checked") + "/inputs%2Fscenario.toml": 404,
	} {
		if got := getPage(t, url+path); got.status != status || strings.Contains(got.body, "private") {
			t.Errorf("%s: status %d, want %d: %s", path, got.status, status, got.body)
		}
	}
}
